#include "mappings/epp/read/reader.h"

#include "mappings/base/buffer.h"
#include "mappings/base/text.h"

static bool is_schema_hint(const struct xml_attribute *attribute)
{
    return text_equal(attribute->uri, XSI_URI) &&
           (text_equal(attribute->name, "schemaLocation") ||
            text_equal(attribute->name, "noNamespaceSchemaLocation"));
}

static bool check_attributes(struct epp_reader *reader, const struct xml_node *node,
                             const struct epp_rule *rule)
{
    for (size_t i = 0; i < node->attribute_count; i++) {
        const struct xml_attribute *attribute = &node->attributes[i];
        bool named = text_equal(attribute->name, rule->attributes[0]) ||
                     text_equal(attribute->name, rule->attributes[1]);
        if ((named && !*attribute->uri) || is_schema_hint(attribute))
            continue;
        if (text_equal(attribute->uri, XSI_URI))
            return xml_fail(reader->fault, node, RESULT_NO_OPTION,
                            "the attribute xsi:%s is not supported", attribute->name);
        return xml_fail(reader->fault, node, RESULT_SYNTAX, "unknown attribute %s; expected %s%s%s",
                        attribute->name, rule->attributes[0] ? rule->attributes[0] : "none",
                        rule->attributes[1] ? " or " : "",
                        rule->attributes[1] ? rule->attributes[1] : "");
    }
    return true;
}

bool epp_read_element(struct epp_reader *reader, const struct xml_node *node,
                      const struct epp_rule *rule)
{
    if (!(rule->flags & RULE_OPEN) && !check_attributes(reader, node, rule))
        return false;
    if (node->children && !(rule->flags & RULE_NESTED) && !rule->children)
        return xml_fail(reader->fault, node->children, RESULT_SYNTAX,
                        "expected no element inside <%s>", xml_label(reader->arena, node));
    return (!rule->read || rule->read(reader, node, rule->argument)) &&
           (!rule->children || epp_read_children(reader, node, rule->children));
}

/* How a child called `name` would be spelled. */
static const char *child_label(struct arena *arena, const struct xml_node *node, const char *name)
{
    return xml_label(arena, &(struct xml_node){.prefix = node->prefix, .name = name});
}

static bool refuse_unknown(struct epp_reader *reader, const struct xml_node *child,
                           const struct epp_rule rules[])
{
    const struct xml_node *node = child->parent;
    struct buffer expected = {.arena = reader->arena};
    for (const struct epp_rule *rule = rules; rule->name; rule++)
        buffer_printf(&expected, "%s%s", rule == rules ? "" : ", ", rule->name);
    if (!expected.length)
        buffer_add(&expected, "none");
    else if (!text_equal(child->uri, node->uri))
        buffer_printf(&expected, ", in the namespace %s", node->uri);
    return xml_fail(reader->fault, child, RESULT_SYNTAX, "unknown element in <%s>; expected %s",
                    xml_label(reader->arena, node), expected.data);
}

static bool apply_rule(struct epp_reader *reader, const struct xml_node *node,
                       const struct epp_rule *rule)
{
    /* A repeat is compared with the one before it: with the first, a long one would be read again
     * and again. */
    const struct xml_node *previous = NULL;
    XML_EACH (child, node) {
        if (!text_equal(child->name, rule->name))
            continue;
        if (!previous || rule->flags & RULE_MANY) {
            if (!epp_read_element(reader, child, rule))
                return false;
        } else if (!xml_equal(reader->arena, previous, child)) {
            return xml_fail(reader->fault, child, RESULT_SYNTAX,
                            "given again with another value; expected one in <%s>",
                            xml_label(reader->arena, node));
        }
        previous = child;
    }
    return previous || !(rule->flags & RULE_REQUIRED) ||
           xml_fail(reader->fault, node, RESULT_MISSING, "expected <%s>",
                    child_label(reader->arena, node, rule->name));
}

bool epp_read_children(struct epp_reader *reader, const struct xml_node *node,
                       const struct epp_rule rules[])
{
    XML_EACH (child, node) {
        const struct epp_rule *rule = rules;
        while (rule->name && !text_equal(rule->name, child->name))
            rule++;
        if (!rule->name || !text_equal(child->uri, node->uri))
            return refuse_unknown(reader, child, rules);
    }
    if (!epp_check_no_text(reader, node))
        return false;
    for (const struct epp_rule *rule = rules; rule->name; rule++)
        if (!apply_rule(reader, node, rule))
            return false;
    return true;
}

bool epp_check_no_text(struct epp_reader *reader, const struct xml_node *node)
{
    return text_is_blank(node->text) ||
           xml_fail(reader->fault, node, RESULT_SYNTAX, "expected no text directly inside");
}

bool epp_check_choice(struct epp_reader *reader, const struct xml_node *node, const char *one,
                      const char *other)
{
    const struct xml_node *second = xml_child(node, node->uri, other);
    return !second || !xml_child(node, node->uri, one) ||
           xml_fail(reader->fault, second, RESULT_SYNTAX,
                    "cannot stand beside <%s>; expected only one of the two kinds",
                    child_label(reader->arena, node, one));
}

bool epp_check_count(struct epp_reader *reader, const struct xml_node *node, const char *name,
                     unsigned most)
{
    unsigned count = 0;
    XML_EACH (child, node)
        if (text_equal(child->name, name) && ++count > most)
            return xml_fail(reader->fault, child, RESULT_SYNTAX, "expected at most %u", most);
    return true;
}

bool epp_read_part(struct epp_reader *reader, const struct xml_node *node, int part)
{
    (void)node;
    reader->part = (enum epp_part)part;
    return true;
}

bool epp_read_empty(struct epp_reader *reader, const struct xml_node *node, int unused)
{
    (void)unused;
    bool empty = xml_is_empty(node);
    for (size_t i = 0; i < node->attribute_count; i++)
        empty &= is_schema_hint(&node->attributes[i]);
    return empty || xml_fail(reader->fault, node, RESULT_VALUE,
                             "expected an empty element with no attributes");
}

bool epp_read_unsupported(struct epp_reader *reader, const struct xml_node *node, int unused)
{
    (void)unused;
    return xml_fail(reader->fault, node, RESULT_NO_OPTION, "not supported: RPP cannot carry it");
}
