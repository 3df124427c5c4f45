/* Writes XML. Whatever text it is given, the result is well-formed: markup is escaped, and what
 * XML 1.0 cannot hold becomes U+FFFD. */
#pragma once

#include <stdint.h>

#include "mappings/base/buffer.h"
#include "mappings/xml/node.h"

enum { XML_WRITER_DEPTH = 16 };

/* Start one with `{.out = &buffer}`, and `.indent = true` for people to read. */
struct xml_writer {
    struct buffer *out;
    bool indent;
    bool in_tag, after_text;
    unsigned depth;
    struct {
        const char *prefix, *name;
    } open[XML_WRITER_DEPTH];
};

void xml_write_declaration(struct xml_writer *writer);

/* Starts an element; `prefix` may be NULL. Attributes follow at once. */
void xml_open(struct xml_writer *writer, const char *prefix, const char *name);
/* As xml_open, declaring `uri` for the prefix, or as the default namespace without one. */
void xml_open_namespace(struct xml_writer *writer, const char *prefix, const char *name,
                        const char *uri);
void xml_close(struct xml_writer *writer);

/* These three write nothing for a NULL value. */
void xml_write_attribute(struct xml_writer *writer, const char *name, const char *value);
void xml_write_text(struct xml_writer *writer, const char *text);
void xml_write_leaf(struct xml_writer *writer, const char *prefix, const char *name,
                    const char *text);

/* Adds the elements that another writer, started at this depth, has written. */
void xml_write_fragment(struct xml_writer *writer, const struct buffer *fragment);

/* Whether `text` would be read back unchanged: it has no character that XML 1.0 forbids. */
bool xml_can_hold(const char *text);

/* What is inside `node`: its plain text if it has no child elements, else as markup. */
const char *xml_inner_text(struct arena *arena, const struct xml_node *node);
