#include "mappings/rpp/record.h"

#include <strings.h>

#include "mappings/base/text.h"
#include "mappings/dns/name.h"
#include "mappings/dns/table.h"

enum { QUOTED_MOST = 64 };

/* Canonical spellings are valid UTF-8, so jansson need not check them. */
static void set_text(json_t *object, const char *name, const char *text)
{
    if (text)
        json_object_set_new_nocheck(object, name, json_string_nocheck(text));
}

json_t *rpp_record_write(struct arena *arena, const struct dns_record *record, const char *apex,
                         enum rpp_dialect dialect)
{
    json_t *rdata = json_object();
    const struct dns_field *fields = dns_type_row(record->type)->fields;
    for (size_t i = 0; fields[i].kind; i++)
        set_text(rdata, fields[i].member, dns_record_field(arena, record, i, false));

    json_t *json = json_object();
    set_text(json, "@type", dialect == RPP_IETF ? "dnsRecord" : NULL);
    set_text(json, "name", dns_owner_format(arena, record->owner, apex));
    set_text(json, "type", dns_type_name(arena, record->type));
    json_object_set_new_nocheck(json, "rdata", rdata);
    return json;
}

static bool is_absent(const json_t *value)
{
    return !value || json_is_null(value);
}

static bool read_rdata(struct dns_record *record, const json_t *rdata, const char *apex,
                       struct fault *fault)
{
    if (!json_is_object(rdata))
        return fault_set(fault, RESULT_VALUE, "rdata: expected an object");
    const struct dns_field *fields = dns_type_row(record->type)->fields;
    const char *texts[DNS_FIELDS_MOST] = {NULL};
    for (size_t i = 0; fields[i].kind; i++) {
        const json_t *value = json_object_get(rdata, fields[i].member);
        if (!is_absent(value) && !(texts[i] = rpp_json_text(fault->arena, value)))
            return fault_set(fault, RESULT_VALUE, "%s: expected a string", fields[i].member);
    }
    return dns_record_make_within(record, record->owner, record->type, texts, apex, fault);
}

static bool is_class_in(struct arena *arena, const json_t *class)
{
    const char *text = is_absent(class) ? "IN" : rpp_json_text(arena, class);
    return text && (!strcasecmp(text, "IN") || !strcasecmp(text, "CLASS1") || !strcmp(text, "1"));
}

static bool read_owner(struct dns_record *record, const char *name, const char *apex,
                       struct fault *fault)
{
    const char *why = "expected a string";
    const char *owner = name ? dns_owner_parse(fault->arena, name, apex, &why) : NULL;
    if (!owner)
        return fault_set(fault, RESULT_VALUE, "name: %s", why);
    record->owner = owner;
    return dns_name_within(owner, apex) ||
           fault_set(fault, RESULT_POLICY, "its name is outside %s", apex);
}

struct dns_record rpp_record_read(struct arena *arena, const json_t *json, const char *apex)
{
    struct fault fault = {.arena = arena};
    const char *name = rpp_json_member(arena, json, "name");
    const char *type = rpp_json_member(arena, json, "type");
    struct dns_record record = {.owner = apex};

    if (!is_class_in(arena, json_object_get(json, "class")))
        fault_set(&fault, RESULT_POLICY, "its class is not IN");
    else if (!type || !(record.type = dns_type_parse(type)))
        fault_set(&fault, RESULT_VALUE, "its type is unknown");
    if (read_owner(&record, name, apex, &fault) && !fault.code)
        read_rdata(&record, json_object_get(json, "rdata"), apex, &fault);

    if (fault.code)
        record.defect = arena_printf(arena, "the record \"%s %s\": %s",
                                     name ? text_cut(arena, name, QUOTED_MOST) : "?",
                                     type ? text_cut(arena, type, QUOTED_MOST) : "?", fault.reason);
    record.origin = json;
    return record;
}
