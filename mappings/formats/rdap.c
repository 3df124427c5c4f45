#include "mappings/formats/rdap.h"

#include <strings.h>

#include "mappings/base/text.h"
#include "mappings/dns/name.h"
#include "mappings/formats/draft.h"
#include "mappings/formats/json_values.h"

/* A member that may be absent, and otherwise must be of `type`. */
static json_t *member(struct draft *draft, const json_t *object, const char *name, json_type type)
{
    json_t *value = json_object_get(object, name);
    if (value && json_typeof(value) == type)
        return value;
    if (value && !json_is_null(value))
        draft_fail(draft, "%s: expected an %s", name, type == JSON_ARRAY ? "array" : "object");
    return NULL;
}

static const char *text_of(struct draft *draft, const json_t *object, const char *name)
{
    return rpp_json_member(draft->arena, object, name);
}

static void read_ttl_list(struct draft *draft, const json_t *list)
{
    size_t i, k;
    const json_t *entry, *type;
    json_array_foreach (list, i, entry) {
        const json_t *types = member(draft, entry, "types", JSON_ARRAY);
        if (!types)
            draft_fail(draft, "a TTL needs its types");
        json_array_foreach (types, k, type)
            draft_set_ttl(draft, rpp_json_text(draft->arena, type), text_of(draft, entry, "value"));
    }
}

/* draft-brown-rdap-ttl-extension lists them; its successor in REGEXT has an object by type. */
static void read_ttls(struct draft *draft, const json_t *json)
{
    read_ttl_list(draft, member(draft, json, "ttl", JSON_ARRAY));
    const json_t *data = json_object_get(json, "ttl0_data"), *value;
    read_ttl_list(draft, data);
    json_t *values = member(draft, data, "values", JSON_OBJECT);
    if (json_is_object(data) && !values)
        draft_fail(draft, "ttl0_data needs its values");
    const char *type;
    json_object_foreach (values, type, value)
        draft_set_ttl(draft, type, rpp_json_text(draft->arena, value));
}

static const char *name_of(struct draft *draft, const json_t *json)
{
    const char *name = text_of(draft, json, "ldhName");
    return name ? name : text_of(draft, json, "unicodeName");
}

static void read_name_server(struct draft *draft, const json_t *json)
{
    static const char *const KNOWN[] = {"objectClassName", "ldhName", "unicodeName",
                                        "ipAddresses",     "ttl",     "ttl0_data",
                                        "links",           NULL};
    const char *name = draft_add_name_server(draft, name_of(draft, json));
    if (!name)
        return;
    const json_t *addresses = member(draft, json, "ipAddresses", JSON_OBJECT), *address;
    const json_t *families[] = {member(draft, addresses, "v4", JSON_ARRAY),
                                member(draft, addresses, "v6", JSON_ARRAY)};
    for (size_t family = 0, i; family < ARRAY_COUNT(families); family++)
        json_array_foreach (families[family], i, address)
            draft_add_address(draft, name, rpp_json_text(draft->arena, address));
    if (dns_name_within(name, draft->object.id))
        read_ttls(draft, json);
    else if (json_object_get(json, "ttl") || json_object_get(json, "ttl0_data"))
        draft_lose(draft, "TTL of a name server outside the domain");
    json_lose_others(draft, json, "nameservers.", KNOWN);
    json_lose_others(draft, addresses, "nameservers.ipAddresses.",
                     (const char *[]){"v4", "v6", NULL});
}

static size_t read_signers(struct draft *draft, const json_t *list, uint16_t type,
                           const char *const names[DS_FIELDS])
{
    size_t i;
    const json_t *entry;
    json_array_foreach (list, i, entry) {
        const char *fields[DS_FIELDS];
        for (size_t k = 0; k < DS_FIELDS; k++)
            fields[k] = text_of(draft, entry, names[k]);
        draft_add_record(draft, draft->object.id, type, fields);
    }
    return i;
}

static void read_secure_dns(struct draft *draft, const json_t *json)
{
    static const char *const DS[] = {"keyTag", "algorithm", "digestType", "digest"};
    static const char *const KEY[] = {"flags", "protocol", "algorithm", "publicKey"};
    static const char *const KNOWN[] = {"zoneSigned", "delegationSigned", "maxSigLife",
                                        "dsData",     "keyData",          NULL};
    json_lose_others(draft, json, "secureDNS.", KNOWN);
    size_t count = read_signers(draft, member(draft, json, "dsData", JSON_ARRAY), DNS_DS, DS);
    count += read_signers(draft, member(draft, json, "keyData", JSON_ARRAY), DNS_DNSKEY, KEY);
    const json_t *life = json_object_get(json, "maxSigLife");
    if (life && !json_is_null(life))
        draft_set_max_sig_life(draft, rpp_json_text(draft->arena, life));
    if (!count && json_is_true(json_object_get(json, "delegationSigned")))
        draft_lose(draft, "DNSSEC of a signed delegation whose DS the response does not show");
}

static void read_event(struct draft *draft, const json_t *json)
{
    struct object *object = &draft->object;
    const struct {
        const char *action, **date;
    } events[] = {{"registration", &object->provenance.created},
                  {"last changed", &object->provenance.updated},
                  {"transfer", &object->provenance.transferred},
                  {"expiration", &object->expires}};
    const char *action = text_of(draft, json, "eventAction");
    for (size_t i = 0; i < ARRAY_COUNT(events); i++) {
        if (action && strcasecmp(action, events[i].action) == 0) {
            draft_set_date(draft, events[i].date, text_of(draft, json, "eventDate"));
            return;
        }
    }
    reading_lose(draft->reading, draft->line, "event \"%s\"", action ? action : "");
}

static void read_status(struct draft *draft, const json_t *json)
{
    /* Those of RFC 9083 §10.2.2 that EPP lacks, and that say nothing of the DNS. */
    static const char *const HARMLESS[] = {"validated", "proxy",  "private", "removed",
                                           "obscured",  "locked", NULL};
    const char *text = rpp_json_text(draft->arena, json);
    if (text && text_index(text_lower(draft->arena, text), HARMLESS) >= 0)
        reading_lose(draft->reading, draft->line, "status %s", text);
    else
        draft_add_item(draft, LIST_STATUSES,
                       (struct item){.value = draft_known_status(draft, text)});
}

static void read_each(struct draft *draft, const json_t *json, const char *name,
                      void (*read)(struct draft *, const json_t *))
{
    const json_t *list = member(draft, json, name, JSON_ARRAY);
    for (size_t i = 0; i < json_array_size(list) && draft_ok(draft); i++)
        read(draft, json_array_get(list, i));
}

static void read_domain(struct reading *reading, const json_t *json, unsigned line)
{
    /* The last three are about the response, not the domain. */
    static const char *const KNOWN[] = {
        "objectClassName", "handle",  "ldhName",   "unicodeName", "nameservers",
        "secureDNS",       "ttl",     "ttl0_data", "events",      "status",
        "rdapConformance", "notices", "links",     NULL};
    struct draft draft = draft_start(reading, OBJECT_DOMAIN, line);
    if (draft_set_id(&draft, name_of(&draft, json))) {
        draft.object.unicode_name = text_of(&draft, json, "unicodeName");
        draft.object.provenance.roid = text_of(&draft, json, "handle");
        read_each(&draft, json, "nameservers", read_name_server);
        read_secure_dns(&draft, member(&draft, json, "secureDNS", JSON_OBJECT));
        read_ttls(&draft, json);
        read_each(&draft, json, "events", read_event);
        read_each(&draft, json, "status", read_status);
        json_lose_others(&draft, json, "", KNOWN);
    }
    draft_finish(&draft);
}

bool rdap_recognises(const json_t *json)
{
    static const char *const SIGNS[] = {"objectClassName", "rdapConformance", "ldhName",
                                        "domainSearchResults", "errorCode"};
    for (size_t i = 0; i < ARRAY_COUNT(SIGNS); i++)
        if (json_object_get(json, SIGNS[i]))
            return true;
    return false;
}

void rdap_read(struct reading *reading, const json_t *json, unsigned line)
{
    static const char *const OTHERS[] = {"nameserver", "entity", "autnum", "ip network", NULL};
    const json_t *results = json_object_get(json, "domainSearchResults");
    const char *class = rpp_json_member(&reading->arena, json, "objectClassName");
    class = class ? text_lower(&reading->arena, class) : NULL;
    if (json_object_get(json, "errorCode"))
        reading_bad(reading, line, "this is an RDAP error response");
    else if (text_index(class, OTHERS) >= 0)
        reading_lose(reading, line, "RDAP object of class %s", class);
    else if (class && !text_equal(class, "domain"))
        reading_bad(reading, line, "\"%s\" is no objectClassName of RDAP",
                    text_cut(&reading->arena, class, 64));
    else if (!json_is_array(results))
        read_domain(reading, json, line);
    for (size_t i = 0; i < json_array_size(results); i++)
        read_domain(reading, json_array_get(results, i), line);
}
