#include "mappings/formats/xml_table.h"

#include <strings.h>

#include "mappings/base/text.h"

bool xml_named(const struct xml_node *node, const char *name)
{
    /* The first test spares most calls; a letter's case is in its 0x20 bit. */
    return ((*node->name ^ *name) & ~0x20) == 0 && strcasecmp(node->name, name) == 0;
}

const struct xml_node *xml_find(const struct xml_node *node, const char *name)
{
    const struct xml_node *child = node ? node->children : NULL;
    while (child && !xml_named(child, name))
        child = child->next;
    return child;
}

static const char *token(struct draft *draft, const char *text)
{
    return text && !text_is_blank(text) ? text_collapse(draft->arena, text) : NULL;
}

const char *xml_value(struct draft *draft, const struct xml_node *node)
{
    if (!node)
        return NULL;
    draft->line = node->line;
    if (node->children)
        xml_fail(&draft->fault, node, RESULT_SYNTAX, "expected text, and no elements");
    return token(draft, node->text);
}

const char *xml_option(struct draft *draft, const struct xml_node *node, const char *name)
{
    for (size_t i = 0; node && i < node->attribute_count; i++)
        if (strcasecmp(node->attributes[i].name, name) == 0)
            return token(draft, node->attributes[i].value);
    return NULL;
}

void xml_lose(struct reading *reading, const struct xml_node *node)
{
    if (node->parent && node->parent->parent)
        reading_lose(reading, node->line, "<%s> in <%s>", xml_label(&reading->arena, node),
                     xml_label(&reading->arena, node->parent));
    else
        reading_lose(reading, node->line, "<%s>", xml_label(&reading->arena, node));
}

static void store(struct draft *draft, const struct xml_node *node, const char **slot,
                  const char *value, bool repeats)
{
    if (!*slot)
        *slot = value;
    else if (!value || text_equal(*slot, value))
        return;
    else if (repeats)
        reading_lose(draft->reading, node->line, "a second <%s>", xml_label(draft->arena, node));
    else
        xml_fail(&draft->fault, node, RESULT_SYNTAX, "it is given twice");
}

static void refuse_text(struct draft *draft, const struct xml_node *node)
{
    if (!text_is_blank(node->text))
        xml_fail(&draft->fault, node, RESULT_SYNTAX, "expected elements, and no text");
}

static void read_child(struct draft *draft, const struct xml_node *node, const struct xml_row *row)
{
    while (row->name ? !xml_named(node, row->name) : row->more != NULL)
        row = row->name ? row + 1 : row->more;
    draft->line = node->line;
    if (row->read) {
        row->read(draft, node);
    } else if (row->text || row->date) {
        const char *value = xml_value(draft, node);
        if (row->date)
            draft_set_date(draft, &value, value);
        store(draft, node, (const char **)((char *)draft + row->text + row->date), value,
              row->repeats);
    } else if (row->closed) {
        xml_fail(&draft->fault, node, RESULT_SYNTAX, "unknown element");
    } else if (!row->name) {
        xml_lose(draft->reading, node);
    }
}

void xml_table_read(struct draft *draft, const struct xml_node *parent, const struct xml_row *rows)
{
    refuse_text(draft, parent);
    for (const struct xml_node *node = parent->children; node && draft_ok(draft); node = node->next)
        read_child(draft, node, rows);
}

bool xml_values_read(struct draft *draft, const struct xml_node *parent, const char *const names[],
                     const char *values[], const char *other)
{
    refuse_text(draft, parent);
    XML_EACH (node, parent) {
        size_t i = 0;
        while (names[i] && !xml_named(node, names[i]))
            i++;
        if (names[i])
            store(draft, node, &values[i], xml_value(draft, node), false);
        else if (!other || !xml_named(node, other))
            xml_fail(&draft->fault, node, RESULT_SYNTAX, "unknown element");
    }
    draft->line = parent->line;
    return draft_ok(draft);
}
