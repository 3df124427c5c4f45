/* DS and DNSKEY records in commands (RFC 5910). */
#include "mappings/base/text.h"
#include "mappings/dns/dnssec.h"
#include "mappings/epp/read/object.h"
#include "mappings/epp/read/rules.h"

/* A key may stand inside a DS, so each has slots of its own. */
enum { SLOT_DS = 0, SLOT_KEY = DS_FIELDS };

bool epp_use_interface(struct epp_reader *reader, const struct xml_node *node,
                       enum secdns_interface interface)
{
    enum secdns_interface offered = reader->policy->secdns;
    if (offered != SECDNS_ANY && offered != interface)
        return xml_fail(reader->fault, node, RESULT_POLICY, "this server takes <secDNS:%s> only",
                        offered == SECDNS_DS ? "dsData" : "keyData");
    reader->secdns_interfaces |= 1U << interface;
    /* RFC 5910 §4. */
    return reader->secdns_interfaces == 1U << interface ||
           xml_fail(reader->fault, node, RESULT_POLICY,
                    "expected either <secDNS:dsData> or <secDNS:keyData> throughout one command");
}

static bool read_number(struct epp_reader *reader, const struct xml_node *node, int slot)
{
    bool is_wide = slot == SLOT_DS + DS_KEY_TAG || slot == SLOT_KEY + DNSKEY_FLAGS;
    uint64_t number;
    if (!epp_read_number(reader, node, 0, is_wide ? UINT16_MAX : UINT8_MAX, &number))
        return false;
    reader->slots[slot] = text_from_number(reader->arena, number);
    return true;
}

/* The numbers have been checked, so only the last field can be at fault. */
static bool make_record(struct epp_reader *reader, const struct xml_node *node, uint16_t type,
                        struct dns_record *record)
{
    bool is_ds = type == DNS_DS;
    const char **fields = &reader->slots[is_ds ? SLOT_DS : SLOT_KEY];
    const struct xml_node *last = xml_child(node, node->uri, is_ds ? "digest" : "pubKey");
    const char *text = text_squeeze(reader->arena, last->text);
    fields[is_ds ? (int)DS_DIGEST : (int)DNSKEY_PUBLIC_KEY] = text;
    if (*text &&
        dns_record_make(record, reader->command->object.id, type, fields,
                        &(struct fault){.arena = reader->arena}) &&
        (is_ds || text_equal(text, dns_key_base64(reader->arena, record))))
        return true;
    return xml_fail(reader->fault, last, RESULT_VALUE, "expected %s",
                    is_ds ? "hexadecimal digits" : "base64, with its padding");
}

static bool read_key_fields(struct epp_reader *reader, const struct xml_node *node,
                            struct dns_record *key)
{
    static const struct epp_rule RULES[] = {
        {"flags", RULE_REQUIRED, SLOT_KEY + DNSKEY_FLAGS, .read = read_number},
        {"protocol", RULE_REQUIRED, SLOT_KEY + DNSKEY_PROTOCOL, .read = read_number},
        {"alg", RULE_REQUIRED, SLOT_KEY + DNSKEY_ALGORITHM, .read = read_number},
        {"pubKey", .flags = RULE_REQUIRED},
        {0},
    };
    return epp_read_children(reader, node, RULES) && make_record(reader, node, DNS_DNSKEY, key);
}

static bool read_key(struct epp_reader *reader, const struct xml_node *node, int unused)
{
    (void)unused;
    struct dns_record key;
    return read_key_fields(reader, node, &key) && epp_use_interface(reader, node, SECDNS_KEY) &&
           epp_add_record(reader, node, &key);
}

static bool read_nested_key(struct epp_reader *reader, const struct xml_node *node,
                            const struct dns_record *ds)
{
    struct dns_record key;
    if (!read_key_fields(reader, node, &key))
        return false;
    if (!dns_ds_matches(reader->arena, ds, &key))
        return xml_fail(reader->fault, node, RESULT_POLICY,
                        "expected the key that this <secDNS:dsData> was made from: its key tag, "
                        "algorithm or digest differs, or the digest type is unknown");
    if (reader->part == PART_ADD)
        VEC_ADD(reader->arena, reader->command->change.nested_keys, key);
    return reader->part != PART_CREATE || epp_add_record(reader, node, &key);
}

static bool read_ds(struct epp_reader *reader, const struct xml_node *node, int unused)
{
    (void)unused;
    static const struct epp_rule RULES[] = {
        {"keyTag", RULE_REQUIRED, SLOT_DS + DS_KEY_TAG, .read = read_number},
        {"alg", RULE_REQUIRED, SLOT_DS + DS_ALGORITHM, .read = read_number},
        {"digestType", RULE_REQUIRED, SLOT_DS + DS_DIGEST_TYPE, .read = read_number},
        {"digest", .flags = RULE_REQUIRED},
        {"keyData", .flags = RULE_NESTED},
        {0},
    };
    const struct xml_node *key = xml_child(node, node->uri, "keyData");
    struct dns_record ds;
    return epp_read_children(reader, node, RULES) && make_record(reader, node, DNS_DS, &ds) &&
           epp_use_interface(reader, node, SECDNS_DS) && epp_add_record(reader, node, &ds) &&
           (!key || xml_is_empty(key) || read_nested_key(reader, key, &ds));
}

static bool read_sig_life(struct epp_reader *reader, const struct xml_node *node, int in_change)
{
    const struct bounds *bounds = &reader->policy->sig_life;
    struct dns_data *controls = epp_controls(reader);
    uint64_t seconds;
    if (xml_is_empty(node)) {
        reader->command->change.clear_sig_life |= in_change;
        return true;
    }
    /* RFC 5910 §5.2.1. */
    if (!reader->policy->max_sig_life)
        return xml_fail(reader->fault, node, RESULT_NO_OPTION, "not supported by this registry");
    if (!epp_read_number(reader, node, bounds->min ? bounds->min : 1,
                         bounds->max ? bounds->max : INT32_MAX, &seconds))
        return false;
    if (controls->max_sig_life && controls->max_sig_life != seconds)
        return xml_fail(reader->fault, node, RESULT_POLICY, "given again with another value");
    controls->max_sig_life = (uint32_t)seconds;
    return true;
}

static bool read_all(struct epp_reader *reader, const struct xml_node *node, int unused)
{
    (void)unused;
    int all = epp_read_boolean(reader, node, NULL, -1);
    reader->command->change.remove_all_dnssec |= all > 0;
    return all >= 0;
}

static bool start_part(struct epp_reader *reader, const struct xml_node *node, int part)
{
    reader->part = (enum epp_part)part;
    bool has_records =
        xml_child(node, node->uri, "dsData") || xml_child(node, node->uri, "keyData");
    const struct xml_node *life = xml_child(node, node->uri, "maxSigLife");
    if (part != PART_REMOVE && !has_records && life && !xml_is_empty(life))
        return xml_fail(reader->fault, node, RESULT_MISSING,
                        "expected <secDNS:dsData> or <secDNS:keyData> beside <secDNS:maxSigLife>");
    return epp_check_choice(reader, node, "dsData", "keyData") &&
           epp_check_choice(reader, node, "dsData", "all") &&
           epp_check_choice(reader, node, "keyData", "all");
}

static bool check_urgent(struct epp_reader *reader, const struct xml_node *node, int unused)
{
    (void)unused;
    int urgent = epp_read_boolean(reader, node, "urgent", 0);
    return urgent == 0 || xml_fail(reader->fault, node, RESULT_NO_OPTION,
                                   "urgent=\"true\" is not supported: RPP cannot carry it");
}

static const struct epp_rule ADD[] = {
    {"maxSigLife", .read = read_sig_life},
    {"dsData", RULE_MANY | RULE_NESTED, .read = read_ds},
    {"keyData", RULE_MANY | RULE_NESTED, .read = read_key},
    {0},
};
static const struct epp_rule REMOVE[] = {
    {"all", .read = read_all},
    {"dsData", RULE_MANY | RULE_NESTED, .read = read_ds},
    {"keyData", RULE_MANY | RULE_NESTED, .read = read_key},
    {0},
};
static const struct epp_rule CHANGE[] = {{"maxSigLife", .argument = true, .read = read_sig_life},
                                         {0}};
static const struct epp_rule UPDATE[] = {
    {"rem", 0, PART_REMOVE, start_part, .children = REMOVE},
    {"add", 0, PART_ADD, start_part, .children = ADD},
    {"chg", .children = CHANGE},
    {0},
};

const struct epp_rule EPP_SECDNS_CREATE_RULE = {"create", 0, PART_CREATE, start_part,
                                                .children = ADD};
const struct epp_rule EPP_SECDNS_UPDATE_RULE = {"update", .read = check_urgent, .children = UPDATE,
                                                .attributes = {"urgent"}};
