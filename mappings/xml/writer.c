#include "mappings/xml/writer.h"

#include <stdlib.h>

#include "mappings/base/text.h"

static bool is_xml_character(int32_t c)
{
    return c == '\t' || c == '\n' || c == '\r' || (c >= ' ' && c != 0xFFFE && c != 0xFFFF);
}

bool xml_can_hold(const char *text)
{
    while (*text)
        if (!is_xml_character(text_next(&text)))
            return false;
    return true;
}

static const char *replacement(int32_t c, bool in_attribute)
{
    switch (c) {
    case '<':
        return "&lt;";
    case '>':
        return "&gt;";
    case '&':
        return "&amp;";
    case '\r':
        return "&#13;";
    case '"':
        return in_attribute ? "&quot;" : NULL;
    case '\n':
        return in_attribute ? "&#10;" : NULL;
    case '\t':
        return in_attribute ? "&#9;" : NULL;
    default:
        return is_xml_character(c) ? NULL : "\xEF\xBF\xBD";
    }
}

static void add_escaped(struct buffer *out, const char *text, bool in_attribute)
{
    const char *run = text;
    while (*text) {
        if (*text > '&' && *text != '<' && *text != '>' && (unsigned char)*text < 0x80) {
            text++;
            continue;
        }
        const char *start = text;
        const char *other = replacement(text_next(&text), in_attribute);
        if (other) {
            buffer_append(out, run, (size_t)(start - run));
            buffer_add(out, other);
            run = text;
        }
    }
    buffer_append(out, run, (size_t)(text - run));
}

static void add_name(struct buffer *out, const char *prefix, const char *name)
{
    if (prefix) {
        buffer_add(out, prefix);
        buffer_add_char(out, ':');
    }
    buffer_add(out, name);
}

static void add_value(struct buffer *out, const char *value)
{
    buffer_add(out, "=\"");
    add_escaped(out, value, true);
    buffer_add_char(out, '"');
}

static void end_tag(struct xml_writer *writer)
{
    if (writer->in_tag)
        buffer_add_char(writer->out, '>');
    writer->in_tag = false;
}

static void new_line(struct xml_writer *writer)
{
    if (!writer->indent || writer->after_text || !writer->out->length)
        return;
    buffer_add_char(writer->out, '\n');
    for (unsigned i = 0; i < writer->depth; i++)
        buffer_add(writer->out, "  ");
}

void xml_write_declaration(struct xml_writer *writer)
{
    buffer_add(writer->out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>");
}

void xml_open(struct xml_writer *writer, const char *prefix, const char *name)
{
    if (writer->depth == XML_WRITER_DEPTH)
        abort(); /* the nesting is the caller's own, never the input's */
    end_tag(writer);
    new_line(writer);
    buffer_add_char(writer->out, '<');
    add_name(writer->out, prefix, name);
    writer->open[writer->depth].prefix = prefix;
    writer->open[writer->depth++].name = name;
    writer->in_tag = true;
    writer->after_text = false;
}

void xml_open_namespace(struct xml_writer *writer, const char *prefix, const char *name,
                        const char *uri)
{
    xml_open(writer, prefix, name);
    buffer_add_char(writer->out, ' ');
    add_name(writer->out, prefix ? "xmlns" : NULL, prefix ? prefix : "xmlns");
    add_value(writer->out, uri);
}

void xml_close(struct xml_writer *writer)
{
    writer->depth--;
    if (writer->in_tag) {
        buffer_add(writer->out, "/>");
    } else {
        new_line(writer);
        buffer_add(writer->out, "</");
        add_name(writer->out, writer->open[writer->depth].prefix, writer->open[writer->depth].name);
        buffer_add_char(writer->out, '>');
    }
    writer->in_tag = writer->after_text = false;
}

void xml_write_attribute(struct xml_writer *writer, const char *name, const char *value)
{
    if (!value)
        return;
    buffer_add_char(writer->out, ' ');
    buffer_add(writer->out, name);
    add_value(writer->out, value);
}

void xml_write_text(struct xml_writer *writer, const char *text)
{
    if (!text || !*text)
        return;
    end_tag(writer);
    add_escaped(writer->out, text, false);
    writer->after_text = true;
}

void xml_write_leaf(struct xml_writer *writer, const char *prefix, const char *name,
                    const char *text)
{
    if (!text)
        return;
    xml_open(writer, prefix, name);
    xml_write_text(writer, text);
    xml_close(writer);
}

void xml_write_fragment(struct xml_writer *writer, const struct buffer *fragment)
{
    end_tag(writer);
    new_line(writer);
    buffer_append(writer->out, fragment->data, fragment->length);
}

static void add_attributes(struct buffer *out, const struct xml_node *node)
{
    for (size_t i = 0; i < node->attribute_count; i++) {
        const struct xml_attribute *attribute = &node->attributes[i];
        if (text_equal(attribute->uri, "http://www.w3.org/XML/1998/namespace")) {
            buffer_printf(out, " xml:%s", attribute->name);
        } else if (*attribute->uri) {
            buffer_printf(out, " xmlns:a%zu", i);
            add_value(out, attribute->uri);
            buffer_printf(out, " a%zu:%s", i, attribute->name);
        } else {
            buffer_printf(out, " %s", attribute->name);
        }
        add_value(out, attribute->value);
    }
}

/* `uri` is the default namespace in force. */
static void add_content(struct buffer *out, const struct xml_node *node, const char *uri)
{
    size_t done = 0;
    XML_EACH (child, node) {
        add_escaped(out, arena_strndup(out->arena, node->text + done, child->offset - done), false);
        done = child->offset;
        buffer_printf(out, "<%s", child->name);
        if (!text_equal(child->uri, uri)) {
            buffer_add(out, " xmlns");
            add_value(out, child->uri);
        }
        add_attributes(out, child);
        buffer_add_char(out, '>');
        add_content(out, child, child->uri);
        buffer_printf(out, "</%s>", child->name);
    }
    add_escaped(out, node->text + done, false);
}

const char *xml_inner_text(struct arena *arena, const struct xml_node *node)
{
    if (!node->children)
        return node->text;
    struct buffer out = {.arena = arena};
    add_content(&out, node, "");
    return out.data;
}
