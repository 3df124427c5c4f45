#include "contrib/sandbox/dns/records.h"

#include "contrib/sandbox/base/syntax.h"

#include <arpa/inet.h>
#include <ldns/ldns.h>
#include <string.h>

json_t *records_json(const json_t *object)
{
    return json_object_get(json_object_get(object, "dns"), "records");
}

bool record_is(const struct record *record, const char *type)
{
    return strcmp(record->type->name, type) == 0;
}

bool records_name_is_within(const char *name, const char *apex)
{
    while (strcmp(name, apex) != 0) {
        for (; *name && *name != '.'; name++)
            name += name[0] == '\\' && name[1];
        if (!*name++)
            return false;
    }
    return true;
}

/* NULL if it is no domain name. */
static const char *name_canonical(struct call *call, const char *text)
{
    ldns_rdf *name = ldns_dname_new_frm_str(text);
    char *printed = name ? ldns_rdf2str(name) : NULL;
    char *canonical =
        printed ? syntax_fold(call_format(call, "%.*s", (int)strlen(printed) - 1, printed)) : NULL;
    free(printed);
    ldns_rdf_deep_free(name);
    return canonical;
}

/* The DNS draft, §3.1.2.1 */
static const char *owner_resolve(struct call *call, const char *text, const char *apex)
{
    if (strcmp(text, "@") == 0)
        return apex;
    if (!syntax_is_ascii_line(text) || strchr(text, ' '))
        return NULL;
    return name_canonical(
        call, ldns_dname_str_absolute(text) ? text : call_format(call, "%s.%s.", text, apex));
}

const char *record_ds_value(struct call *call, const json_t *rdata)
{
    return syntax_fold(call_dump(call, rdata, JSON_SORT_KEYS));
}

static const char *value_canonical(struct call *call, const struct record *record,
                                   const json_t *rdata)
{
    if (record_is(record, "ns"))
        return name_canonical(call, member_text(rdata, "nsdname"));
    if (record_is(record, "a"))
        return member_text(rdata, "address");
    if (record_is(record, "aaaa")) {
        struct in6_addr address;
        inet_pton(AF_INET6, member_text(rdata, "address"), &address);
        return inet_ntop(AF_INET6, &address, call_alloc(call, INET6_ADDRSTRLEN), INET6_ADDRSTRLEN);
    }
    return record_is(record, "ds") ? record_ds_value(call, rdata)
                                   : call_dump(call, rdata, JSON_SORT_KEYS);
}

static bool record_read(struct call *call, const char *apex, struct record *record)
{
    const char *name = member_text(record->json, "name"), *type = member_text(record->json, "type");
    json_t *rdata = json_object_get(record->json, "rdata");
    json_object_del(record->json, "rdlength");
    record->type = rrtype_find(type);
    if (!record->type)
        return call_refuse(call, RESULT_POLICY, record->path, "records of type %s are not offered",
                           type);
    record->owner = owner_resolve(call, name, apex);
    if (!record->owner)
        return call_refuse(call, RESULT_VALUE, record->path, "the owner %s is not a domain name",
                           name);
    if (!records_name_is_within(record->owner, apex))
        return call_refuse(call, RESULT_POLICY, record->path, "the owner %s is outside %s", name,
                           apex);
    if (!rrtype_check_rdata(call, record->type, rdata, shape_path(call, record->path, "rdata")))
        return false;
    record->value = value_canonical(call, record, rdata);
    return true;
}

bool records_read(struct call *call, const char *apex, const json_t *object,
                  struct records *records)
{
    json_t *array = records_json(object), *seen = call_keep(call, json_object());
    *records = (struct records){.apex = apex, .count = json_array_size(array)};
    records->items = (struct record *)call_alloc(call, records->count * sizeof *records->items);
    for (size_t i = 0; i < records->count; i++) {
        struct record *record = &records->items[i];
        record->json = json_array_get(array, i);
        record->path = call_format(call, "$.dns.records[%zu]", i);
        if (!record_read(call, apex, record))
            return false;
        const char *key = call_format(call, "%s %s %s", record->owner,
                                      member_text(record->json, "type"), record->value);
        if (json_object_get(seen, key))
            return call_refuse(call, RESULT_POLICY, record->path, "the record %s is there twice",
                               key);
        json_object_set_new(seen, key, json_true());
    }
    return true;
}

bool records_is_glue(const struct records *records, const struct record *record)
{
    for (size_t i = 0; record->type->role == ROLE_ADDRESS && i < records->count; i++)
        if (record_is(&records->items[i], "ns") &&
            strcmp(records->items[i].value, record->owner) == 0)
            return true;
    return false;
}

bool record_check_reachable(struct call *call, const struct record *record)
{
    unsigned char v4[4];
    struct in6_addr v6;
    bool special;
    if (inet_pton(AF_INET, record->value, v4) == 1)
        special = v4[0] == 0 || v4[0] == 127 || v4[0] >= 224 || (v4[0] == 169 && v4[1] == 254);
    else
        special = inet_pton(AF_INET6, record->value, &v6) != 1 || IN6_IS_ADDR_UNSPECIFIED(&v6) ||
                  IN6_IS_ADDR_LOOPBACK(&v6) || IN6_IS_ADDR_LINKLOCAL(&v6) ||
                  IN6_IS_ADDR_MULTICAST(&v6);
    return !special ||
           call_refuse(call, RESULT_RANGE, record->path,
                       "no name server can be reached at the address %s", record->value);
}
