/* The host commands (RFC 5732). */
#include "mappings/epp/read/object.h"
#include "mappings/epp/read/rules.h"

static bool read_own_name(struct epp_reader *reader, const struct xml_node *node, int unused)
{
    if (!epp_read_id(reader, node, unused))
        return false;
    struct dns_record record = host_own_record(reader->arena, reader->command->object.id);
    return epp_add_record(reader, node, &record);
}

static bool read_address(struct epp_reader *reader, const struct xml_node *node, int unused)
{
    (void)unused;
    struct dns_record record;
    return epp_read_address(reader, node, reader->command->object.id, &record) &&
           epp_add_record(reader, node, &record);
}

static bool read_new_name(struct epp_reader *reader, const struct xml_node *node, int unused)
{
    (void)unused;
    reader->command->change.new_name = epp_read_name(reader, node);
    return reader->command->change.new_name;
}

/* clang-format off */
#define RULE_ADDRESSES {"addr", RULE_MANY, .read = read_address, .attributes = {"ip"}}
/* clang-format on */

static const struct epp_rule CHECK[] = {EPP_RULE_CANDIDATES("name"), {0}};
static const struct epp_rule NAME[] = {EPP_RULE_ID("name"), {0}};
static const struct epp_rule CREATE[] = {
    {"name", RULE_REQUIRED, .read = read_own_name},
    RULE_ADDRESSES,
    {0},
};
static const struct epp_rule ADD_OR_REMOVE[] = {RULE_ADDRESSES, EPP_RULE_STATUS, {0}};
static const struct epp_rule CHANGE[] = {{"name", .read = read_new_name}, {0}};
static const struct epp_rule UPDATE[] = {EPP_RULES_UPDATE("name", ADD_OR_REMOVE, CHANGE)};

const struct epp_rule *const EPP_HOST_RULES[EPP_VERBS] = {
    [EPP_CHECK] = CHECK,   [EPP_INFO] = NAME,   [EPP_CREATE] = CREATE,
    [EPP_UPDATE] = UPDATE, [EPP_DELETE] = NAME,
};
