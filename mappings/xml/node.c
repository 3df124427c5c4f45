#include "mappings/xml/node.h"

#include "mappings/base/text.h"

bool xml_is(const struct xml_node *node, const char *uri, const char *name)
{
    return text_equal(node->name, name) && text_equal(node->uri, uri);
}

const struct xml_node *xml_child(const struct xml_node *node, const char *uri, const char *name)
{
    const struct xml_node *child = node ? node->children : NULL;
    while (child && !xml_is(child, uri, name))
        child = child->next;
    return child;
}

static const char *attribute_find(const struct xml_node *node, const char *uri, const char *name)
{
    for (size_t i = 0; i < node->attribute_count; i++)
        if (text_equal(node->attributes[i].name, name) && text_equal(node->attributes[i].uri, uri))
            return node->attributes[i].value;
    return NULL;
}

const char *xml_attribute(const struct xml_node *node, const char *name)
{
    return attribute_find(node, "", name);
}

bool xml_is_empty(const struct xml_node *node)
{
    return !node->children && text_is_blank(node->text);
}

bool xml_equal(struct arena *arena, const struct xml_node *a, const struct xml_node *b)
{
    if (!xml_is(a, b->uri, b->name) || a->attribute_count != b->attribute_count ||
        !text_equal(text_collapse(arena, a->text), text_collapse(arena, b->text)))
        return false;
    for (size_t i = 0; i < a->attribute_count; i++) {
        const struct xml_attribute *attribute = &a->attributes[i];
        if (!text_equal(attribute->value, attribute_find(b, attribute->uri, attribute->name)))
            return false;
    }
    for (a = a->children, b = b->children; a && b; a = a->next, b = b->next)
        if (!xml_equal(arena, a, b))
            return false;
    return !a && !b;
}

const char *xml_label(struct arena *arena, const struct xml_node *node)
{
    return node->prefix ? text_join(arena, node->prefix, ":", node->name, NULL) : node->name;
}

bool xml_fail(struct fault *fault, const struct xml_node *node, int code, const char *format, ...)
{
    if (fault->code)
        return false;
    va_list arguments;
    va_start(arguments, format);
    const char *reason = arena_vprintf(fault->arena, format, arguments);
    va_end(arguments);
    fault->element = node;
    fault->line = node->line;
    return fault_set(fault, code, "<%s>: %s", xml_label(fault->arena, node), reason);
}
