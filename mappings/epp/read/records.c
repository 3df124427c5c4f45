/* Records of any type in a domain's create or update, as dnsxml. */
#include "mappings/base/text.h"
#include "mappings/dns/name.h"
#include "mappings/epp/dnsxml.h"
#include "mappings/epp/read/object.h"
#include "mappings/epp/read/rules.h"

static bool refuse(struct epp_reader *reader, const struct dnsxml_entry *entry, const char *why)
{
    return xml_fail(reader->fault, entry->element, RESULT_POLICY, "%s: %s",
                    dns_record_describe(reader->arena, &entry->record), why);
}

/* What the policy forbids in plain EPP is forbidden here too. */
static bool check_delegation(struct epp_reader *reader, const struct dnsxml_entry *entry)
{
    uint16_t type = entry->record.type;
    if (!text_equal(entry->record.owner, reader->command->object.id))
        return true;
    if (type == DNS_NS)
        return epp_use_host_model(reader, entry->element, HOST_MODEL_ATTR);
    return (type != DNS_DS && type != DNS_DNSKEY) || reader->policy->secdns == SECDNS_ANY ||
           epp_use_interface(reader, entry->element, type == DNS_DS ? SECDNS_DS : SECDNS_KEY);
}

static bool read_entry(struct epp_reader *reader, const struct dnsxml_entry *entry)
{
    struct epp_command *command = reader->command;
    const struct dns_record *record = &entry->record;
    if (!dns_name_within(record->owner, command->object.id))
        return refuse(reader, entry,
                      text_join(reader->arena, "the owner is outside ", command->object.id, NULL));
    if (!policy_has_record_type(reader->policy, record->type))
        return refuse(reader, entry, "this registry does not offer the type");
    if (!check_delegation(reader, entry) ||
        (entry->ttl != DNS_TTL_DEFAULT &&
         !epp_set_ttl(reader, entry->element, dns_type_name(reader->arena, record->type),
                      entry->ttl)))
        return false;
    if (command->verb == EPP_UPDATE)
        VEC_ADD(reader->arena, command->change.cleared_rrsets, *record);
    command->has_dnsxml_records |= !entry->is_rrset;
    return entry->is_rrset || epp_add_record(reader, entry->element, record);
}

static bool read_records(struct epp_reader *reader, const struct xml_node *node, int unused)
{
    (void)unused;
    struct dnsxml_entries entries = {0};
    reader->part = reader->command->verb == EPP_CREATE ? PART_CREATE : PART_ADD;
    if (!dnsxml_read(node, reader->command->object.id, &entries, reader->fault))
        return false;
    for (size_t i = 0; i < entries.count; i++)
        if (!read_entry(reader, &entries.items[i]))
            return false;
    return true;
}

const struct epp_rule EPP_DNSXML_RULE = {"dnsxml", RULE_NESTED | RULE_OPEN, .read = read_records};
