/* TTLs in commands (RFC 9803). */
#include <inttypes.h>

#include "mappings/base/text.h"
#include "mappings/epp/read/object.h"
#include "mappings/epp/read/rules.h"
#include "mappings/epp/syntax.h"

static bool check_offered(struct epp_reader *reader, const struct xml_node *node, int unused)
{
    (void)unused;
    return reader->policy->ttl ||
           xml_fail(reader->fault, node, RESULT_NO_OPTION, "this registry does not take TTLs");
}

/* RFC 9803 §1.2.1.2 and §2.2. */
static bool check_policy(struct epp_reader *reader, const struct xml_node *node, const char *type,
                         int64_t seconds)
{
    const struct policy *policy = reader->policy;
    const struct ttl_rule *rule = policy_ttl_rule(policy, type);
    if (reader->command->object.kind == OBJECT_DOMAIN && policy->host_model == HOST_MODEL_OBJ &&
        ttl_type_is_address(type))
        return xml_fail(reader->fault, node, RESULT_POLICY,
                        "this server uses host objects; expected the TTL of %s on a host",
                        text_upper(reader->arena, type));
    if (policy->ttl_rule_count && !rule)
        return xml_fail(reader->fault, node, RESULT_POLICY, "the TTL of %s records cannot be set",
                        text_upper(reader->arena, type));
    return !rule || seconds == DNS_TTL_DEFAULT ||
           (seconds >= rule->bounds.min && seconds <= rule->bounds.max) ||
           xml_fail(reader->fault, node, RESULT_RANGE,
                    "expected a TTL from %" PRIu32 " to %" PRIu32 " for %s", rule->bounds.min,
                    rule->bounds.max, text_upper(reader->arena, type));
}

bool epp_set_ttl(struct epp_reader *reader, const struct xml_node *node, const char *type,
                 int64_t seconds)
{
    if (!check_offered(reader, node, 0) || !check_policy(reader, node, type, seconds))
        return false;
    int64_t *earlier = map_get(&reader->ttls, type);
    if (earlier)
        return *earlier == seconds ||
               xml_fail(reader->fault, node, RESULT_POLICY,
                        "%s records are given two TTLs; expected one for each type",
                        text_upper(reader->arena, type));
    if (reader->ttls.count == POLICY_MOST_TYPES)
        return xml_fail(reader->fault, node, RESULT_POLICY,
                        "too many: the limit is TTLs for %d types", POLICY_MOST_TYPES);
    earlier = arena_alloc(reader->arena, sizeof *earlier);
    *earlier = seconds;
    map_set(&reader->ttls, type, earlier);
    if (!seconds)
        reader->command->zero_ttl = node;
    struct dns_data *controls = epp_controls(reader);
    if (seconds != DNS_TTL_DEFAULT || reader->command->verb == EPP_UPDATE)
        VEC_ADD(reader->arena, controls->ttls, (struct dns_ttl){type, seconds});
    return true;
}

static const char *read_type(struct epp_reader *reader, const struct xml_node *node)
{
    int choice = epp_read_choice(reader, node, "for", EPP_TTL_TYPES, -1);
    if (choice < 0)
        return NULL;
    const char *custom = epp_attribute(reader, node, "custom");
    const char *type = text_lower(reader->arena, custom ? custom : EPP_TTL_TYPES[choice]);
    bool is_custom = !EPP_TTL_TYPES[choice + 1];
    if (is_custom && !custom)
        xml_fail(reader->fault, node, RESULT_MISSING, "expected the attribute custom");
    else if (custom &&
             !(ttl_type_is_valid(type) && text_equal(custom, text_upper(reader->arena, type))))
        xml_fail(reader->fault, node, RESULT_VALUE,
                 "expected the attribute custom to be a record type in upper case");
    else if (custom && (!is_custom || text_index(custom, EPP_TTL_TYPES) >= 0))
        xml_fail(reader->fault, node, RESULT_POLICY,
                 "expected the attribute custom only with for=\"custom\", and for other types "
                 "than NS, DS, DNAME, A and AAAA");
    return reader->fault->code ? NULL : type;
}

static bool read_ttl(struct epp_reader *reader, const struct xml_node *node, int unused)
{
    (void)unused;
    const char *type = read_type(reader, node);
    uint64_t seconds;
    if (!type)
        return false;
    if (xml_is_empty(node))
        return epp_set_ttl(reader, node, type, DNS_TTL_DEFAULT);
    return epp_read_number(reader, node, 0, DNS_TTL_MOST, &seconds) &&
           epp_set_ttl(reader, node, type, (int64_t)seconds);
}

static bool read_info(struct epp_reader *reader, const struct xml_node *node, int unused)
{
    int wants_policy = epp_read_boolean(reader, node, "policy", 0);
    if (wants_policy < 0 || !check_offered(reader, node, unused) ||
        !epp_check_no_text(reader, node))
        return false;
    if (wants_policy && !reader->policy->ttl_rule_count)
        return xml_fail(reader->fault, node, RESULT_NO_OPTION,
                        "policy=\"true\" is not supported: the registry's TTL policy is not known");
    if (reader->command->ttl_info != TTL_INFO_POLICY)
        reader->command->ttl_info = wants_policy ? TTL_INFO_POLICY : TTL_INFO_VALUES;
    return true;
}

static const struct epp_rule TTLS[] = {
    {"ttl", RULE_MANY, .read = read_ttl, .attributes = {"for", "custom"}},
    {0},
};

const struct epp_rule EPP_TTL_INFO_RULE = {"info", .read = read_info, .attributes = {"policy"}};
const struct epp_rule EPP_TTL_CREATE_RULE = {"create", .read = check_offered, .children = TTLS};
const struct epp_rule EPP_TTL_UPDATE_RULE = {"update", .read = check_offered, .children = TTLS};
