/* A domain's IDN table and U-labels (draft-ietf-eppext-idnmap-02). */
#include "mappings/base/text.h"
#include "mappings/dns/name.h"
#include "mappings/epp/read/rules.h"

static bool read_table(struct epp_reader *reader, const struct xml_node *node, int unused)
{
    (void)unused;
    struct object *domain = &reader->command->object;
    const char *table = epp_token(reader, node);
    if (!*table)
        return xml_fail(reader->fault, node, RESULT_VALUE, "expected the name of an IDN table");
    if (domain->idn_table && !text_equal(domain->idn_table, table))
        return xml_fail(reader->fault, node, RESULT_POLICY, "given again with another value");
    domain->idn_table = table;
    domain->unicode_name = dns_name_unicode(reader->arena, domain->id);
    return true;
}

static bool read_unicode_name(struct epp_reader *reader, const struct xml_node *node, int unused)
{
    (void)unused;
    const char *id = reader->command->object.id;
    const char *name = xml_is_empty(node) ? id : epp_read_name(reader, node);
    return text_equal(name, id) ||
           xml_fail(reader->fault, node, RESULT_VALUE, "expected the U-labels of %s", id);
}

static const struct epp_rule DATA[] = {
    {"table", RULE_REQUIRED, .read = read_table},
    {"uname", .read = read_unicode_name},
    {0},
};

const struct epp_rule EPP_IDN_RULE = {"data", .children = DATA};
