#include "mappings/model/delegation.h"

#include "mappings/base/map.h"
#include "mappings/base/text.h"

static enum record_role role_of(const struct dns_record *record, const char *apex,
                                const struct map *servers)
{
    if (record->type == DNS_A || record->type == DNS_AAAA)
        return map_get(servers, record->owner) ? ROLE_GLUE : ROLE_OTHER;
    if (!text_equal(record->owner, apex))
        return ROLE_OTHER;
    switch (record->type) {
    case DNS_NS:
        return ROLE_SERVER;
    case DNS_DS:
        return ROLE_DS;
    case DNS_DNSKEY:
        return ROLE_KEY;
    default:
        return ROLE_OTHER;
    }
}

const enum record_role *domain_roles(struct arena *arena, const struct object *domain)
{
    const struct dns_records *records = &domain->dns.records;
    struct map servers = {.arena = arena};
    for (size_t i = 0; i < records->count; i++) {
        const struct dns_record *record = &records->items[i];
        if (record->type == DNS_NS && !record->defect && text_equal(record->owner, domain->id))
            map_add(&servers, record->fields[0]);
    }
    enum record_role *roles = arena_alloc(arena, records->count * sizeof *roles);
    for (size_t i = 0; i < records->count; i++)
        roles[i] = role_of(&records->items[i], domain->id, &servers);
    return roles;
}

static const struct dns_record *misplaced_record(struct arena *arena, const struct object *domain)
{
    const enum record_role *roles = domain_roles(arena, domain);
    const struct dns_record *authoritative = NULL;
    bool delegated = domain->lists[LIST_NAMESERVERS].count;
    for (size_t i = 0; i < domain->dns.records.count; i++) {
        const struct dns_record *record = &domain->dns.records.items[i];
        if (record->defect)
            continue;
        if (roles[i] != ROLE_OTHER)
            delegated = true;
        else if (!authoritative)
            authoritative = record;
    }
    return delegated ? authoritative : NULL;
}

bool domain_check_unmixed(const struct object *domain, struct fault *fault)
{
    const struct dns_record *record = misplaced_record(fault->arena, domain);
    return !record || fault_set(fault, RESULT_POLICY,
                                "%s: a delegated domain can have no authoritative data but glue",
                                dns_record_describe(fault->arena, record));
}

size_t object_size(const struct object *object)
{
    return object->dns.records.count + object->lists[LIST_NAMESERVERS].count;
}

bool object_check_size(const struct object *object, unsigned most, struct fault *fault)
{
    size_t count = object_size(object);
    return count <= most ||
           fault_set(fault, RESULT_POLICY, "the %s would have %zu records; the limit is %u",
                     OBJECT_NAMES[object->kind], count, most);
}
