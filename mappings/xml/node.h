/* An XML element, in an arena: what the readers of EPP and of the migration formats work on. */
#pragma once

#include "mappings/base/fault.h"

#define XSI_URI "http://www.w3.org/2001/XMLSchema-instance"

struct xml_attribute {
    const char *uri; /* "" without a namespace */
    const char *name, *value;
};

struct xml_node {
    const char *uri;    /* "" without a namespace */
    const char *prefix; /* as the document had it, or NULL */
    const char *name;
    const char *text; /* all character data directly inside; never NULL */
    size_t offset;    /* where in its parent's text this element stood */
    struct xml_attribute *attributes;
    size_t attribute_count;
    struct xml_node *parent, *children, *next;
    unsigned line;
};

#define XML_EACH(child, node) \
    for (const struct xml_node *(child) = (node)->children; child; (child) = (child)->next)

bool xml_is(const struct xml_node *node, const char *uri, const char *name);

/* The first child called `name` in the namespace `uri`, or NULL. `node` may be NULL. */
const struct xml_node *xml_child(const struct xml_node *node, const char *uri, const char *name);

/* The value of an attribute without a namespace, or NULL. */
const char *xml_attribute(const struct xml_node *node, const char *name);

/* Whether it has no child elements, and no text but white space. */
bool xml_is_empty(const struct xml_node *node);

/* Whether two elements say the same, prefixes and white space between words aside. */
bool xml_equal(struct arena *arena, const struct xml_node *a, const struct xml_node *b);

/* The element's name with its prefix, for messages. */
const char *xml_label(struct arena *arena, const struct xml_node *node);

/* As fault_set, blaming `node`: the reason starts with the element's name. */
bool xml_fail(struct fault *fault, const struct xml_node *node, int code, const char *format, ...)
    __attribute__((format(printf, 4, 5)));
