#include "mappings/rpp/record.h"

#include "mappings/base/text.h"
#include "mappings/dns/field/service.h"
#include "mappings/dns/name.h"
#include "mappings/dns/table.h"
#include "mappings/dns/wire.h"

enum { QUOTED_MOST = 64 };

/* Canonical spellings are valid UTF-8, so jansson need not check them. */
static void set_text(json_t *object, const char *name, const char *text)
{
    if (text)
        json_object_set_new_nocheck(object, name, json_string_nocheck(text));
}

static json_t *write_params(struct arena *arena, const char *field)
{
    json_t *params = json_object();
    for (struct dns_svc_param param; dns_svc_param_next(arena, &field, &param);)
        set_text(params, param.name, param.value);
    return params;
}

json_t *rpp_record_write(struct arena *arena, const struct dns_record *record, const char *apex,
                         enum rpp_dialect dialect)
{
    if (record->defect)
        return json_deep_copy(record->origin);
    json_t *rdata = json_object();
    const struct dns_field *fields = dns_type_row(record->type)->fields;
    for (size_t i = 0; fields[i].kind; i++) {
        const char *text = dns_record_field(arena, record, i, false);
        if (fields[i].kind == &DNS_KIND_SVC_PARAMS)
            json_object_set_new_nocheck(rdata, fields[i].member, write_params(arena, text));
        else if (!fields[i].constant)
            set_text(rdata, fields[i].member, text);
    }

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

/* As rpp_json_text, but a NUL becomes its escape: it is an octet like any other. */
static const char *read_text(struct arena *arena, const json_t *value)
{
    const char *text = json_string_value(value);
    if (!text)
        return rpp_json_text(arena, value);
    const char *end = text + json_string_length(value);
    if (text + strlen(text) == end)
        return text;
    struct buffer escaped = {.arena = arena};
    for (bool protected = false; text < end; protected = !protected && *text == '\\', text++) {
        if (*text)
            buffer_add_char(&escaped, *text);
        else
            buffer_add(&escaped, protected ? "000" : "\\000");
    }
    return escaped.data;
}

static const char *read_params(const json_t *params, struct fault *fault)
{
    struct buffer field = {.arena = fault->arena};
    const char *name;
    const json_t *value;
    json_object_foreach ((json_t *)params, name, value) {
        bool is_flag = json_is_true(value) || json_is_null(value);
        struct dns_svc_param param = {name, is_flag ? "" : read_text(fault->arena, value)};
        if (!param.value || !dns_svc_param_add(&field, param)) {
            fault_set(fault, RESULT_VALUE, "svcParams: %s is not a known key with a string",
                      text_cut(fault->arena, name, QUOTED_MOST));
            return NULL;
        }
    }
    return buffer_text(&field);
}

static bool read_rdata(struct dns_record *record, const json_t *rdata, const char *apex,
                       struct fault *fault)
{
    if (!json_is_object(rdata))
        return fault_set(fault, RESULT_VALUE, "rdata: expected an object");
    const char *generic = read_text(fault->arena, json_object_get(rdata, "data"));
    if (generic && dns_generic_is(generic))
        return dns_generic_read(record, record->owner, record->type, generic, fault);

    const struct dns_field *fields = dns_type_row(record->type)->fields;
    const char *texts[DNS_FIELDS_MOST] = {NULL};
    for (size_t i = 0; fields[i].kind; i++) {
        const json_t *value = json_object_get(rdata, fields[i].member);
        bool nested = fields[i].kind == &DNS_KIND_SVC_PARAMS && json_is_object(value);
        texts[i] = nested ? read_params(value, fault) : read_text(fault->arena, value);
        if (!texts[i] && !is_absent(value))
            return fault_set(fault, RESULT_VALUE, "%s: expected a string", fields[i].member);
    }
    return dns_record_make_within(record, record->owner, record->type, texts, apex, fault);
}

static bool is_class_in(struct arena *arena, const json_t *class)
{
    const char *text = is_absent(class) ? "IN" : rpp_json_text(arena, class);
    return text && dns_class_is_in(text);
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
    const char *name = read_text(arena, json_object_get(json, "name"));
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
