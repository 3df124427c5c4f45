#include "mappings/dns/wire.h"

#include "mappings/base/text.h"
#include "mappings/dns/table.h"

static bool length_fits(size_t length, struct fault *fault)
{
    return length <= UINT16_MAX ||
           fault_set(fault, RESULT_VALUE, "the rdata is longer than 65535 octets");
}

bool dns_wire_write(const struct dns_record *record, struct buffer *rdata, struct fault *fault)
{
    const struct dns_field *fields = dns_type_row(record->type)->fields;
    struct dns_scope scope = {.arena = fault->arena, .fields = record->fields};
    size_t start = rdata->length;
    for (size_t i = 0; fields[i].kind; i++) {
        scope.kind = dns_field_kind(&fields[i], record->fields);
        if (record->fields[i] && !scope.kind->encode(&scope, record->fields[i], rdata))
            return fault_set(fault, RESULT_VALUE, "%s is not a whole number of octets",
                             fields[i].member);
    }
    return length_fits(rdata->length - start, fault);
}

bool dns_wire_read(struct dns_record *record, const char *owner, uint16_t type,
                   struct dns_octets rdata, struct fault *fault)
{
    if (!length_fits(rdata.length, fault))
        return false;
    const struct dns_field *fields = dns_type_row(type)->fields;
    const char **texts = arena_alloc(fault->arena, DNS_FIELDS_MOST * sizeof *texts);
    struct dns_scope scope = {.arena = fault->arena, .fields = texts};
    for (size_t i = 0; fields[i].kind; i++) {
        scope.kind = dns_field_kind(&fields[i], texts);
        if (!scope.kind || (fields[i].optional && !rdata.length))
            continue;
        if (!(texts[i] = scope.kind->decode(&scope, &rdata)))
            return fault_set(fault, RESULT_VALUE, "%s: the octets are not %s%s%s", fields[i].member,
                             scope.kind->expected, scope.detail ? ": " : "",
                             scope.detail ? scope.detail : "");
    }
    if (rdata.length)
        return fault_set(fault, RESULT_VALUE, "octets are left over after the last field");
    *record = (struct dns_record){.owner = owner, .type = type, .fields = texts};
    return true;
}

bool dns_generic_is(const char *text)
{
    while (text_is_space(*text))
        text++;
    return text_starts(text, "\\#") && text_is_space(text[2]);
}

bool dns_generic_read(struct dns_record *record, const char *owner, uint16_t type, const char *text,
                      struct fault *fault)
{
    struct dns_scope scope = {.arena = fault->arena, .kind = &DNS_KIND_GENERIC};
    struct buffer rdata = {.arena = fault->arena};
    if (!scope.kind->encode(&scope, text, &rdata))
        return fault_set(fault, RESULT_VALUE, "expected %s", scope.kind->expected);
    return dns_wire_read(record, owner, type, dns_octets_of(&rdata), fault);
}
