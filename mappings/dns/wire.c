#include "mappings/dns/wire.h"

#include "mappings/dns/table.h"

bool dns_wire_write(const struct dns_record *record, struct buffer *rdata, struct fault *fault)
{
    const struct dns_field *fields = dns_type_row(record->type)->fields;
    struct dns_scope scope = {.arena = fault->arena, .fields = record->fields};
    for (size_t i = 0; (scope.kind = fields[i].kind); i++)
        if (record->fields[i] && !scope.kind->encode(&scope, record->fields[i], rdata))
            return fault_set(fault, RESULT_VALUE, "%s is not a whole number of octets",
                             fields[i].member);
    return true;
}

bool dns_wire_read(struct dns_record *record, const char *owner, uint16_t type,
                   struct dns_octets rdata, struct fault *fault)
{
    if (rdata.length > UINT16_MAX)
        return fault_set(fault, RESULT_VALUE, "the rdata is longer than 65535 octets");
    const struct dns_field *fields = dns_type_row(type)->fields;
    const char **texts = arena_alloc(fault->arena, DNS_FIELDS_MOST * sizeof *texts);
    struct dns_scope scope = {.arena = fault->arena, .fields = texts};
    for (size_t i = 0; (scope.kind = fields[i].kind); i++) {
        if ((fields[i].optional && !rdata.length) ||
            (scope.kind->is_present && !scope.kind->is_present(&scope)))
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
