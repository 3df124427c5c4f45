#include "mappings/model/object.h"

#include "mappings/base/text.h"

const char *const OBJECT_NAMES[] = {"domain", "host", "contact", NULL};

enum { DOMAINS = 1 << OBJECT_DOMAIN, HOSTS = 1 << OBJECT_HOST, CONTACTS = 1 << OBJECT_CONTACT };

/* RFC 5731 §2.3, RFC 5732 §2.3, RFC 5733 §2.2. */
static const struct {
    const char *label;
    unsigned kinds;
} STATUSES[] = {
    {"ok", DOMAINS | HOSTS | CONTACTS},
    {"inactive", DOMAINS},
    {"linked", HOSTS | CONTACTS},
    {"clientDeleteProhibited", DOMAINS | HOSTS | CONTACTS},
    {"clientHold", DOMAINS},
    {"clientRenewProhibited", DOMAINS},
    {"clientTransferProhibited", DOMAINS | CONTACTS},
    {"clientUpdateProhibited", DOMAINS | HOSTS | CONTACTS},
    {"pendingCreate", DOMAINS | HOSTS | CONTACTS},
    {"pendingDelete", DOMAINS | HOSTS | CONTACTS},
    {"pendingRenew", DOMAINS},
    {"pendingTransfer", DOMAINS | HOSTS | CONTACTS},
    {"pendingUpdate", DOMAINS | HOSTS | CONTACTS},
    {"serverDeleteProhibited", DOMAINS | HOSTS | CONTACTS},
    {"serverHold", DOMAINS},
    {"serverRenewProhibited", DOMAINS},
    {"serverTransferProhibited", DOMAINS | CONTACTS},
    {"serverUpdateProhibited", DOMAINS | HOSTS | CONTACTS},
};

bool status_is_known(enum object_kind kind, const char *label)
{
    for (size_t i = 0; i < ARRAY_COUNT(STATUSES); i++)
        if (text_equal(STATUSES[i].label, label))
            return STATUSES[i].kinds & 1U << kind;
    return false;
}

bool status_is_client(const char *label)
{
    return text_starts(label, "client");
}

const char *item_key(struct arena *arena, const struct item *item)
{
    return item->role ? text_join(arena, item->role, " ", item->value, NULL) : item->value;
}

struct map items_keys(struct arena *arena, const struct items *items)
{
    struct map keys = {.arena = arena};
    for (size_t i = 0; i < items->count; i++)
        map_add(&keys, item_key(arena, &items->items[i]));
    return keys;
}

bool object_has_status(const struct object *object, const char *label)
{
    const struct items *statuses = &object->lists[LIST_STATUSES];
    for (size_t i = 0; i < statuses->count; i++)
        if (text_equal(statuses->items[i].value, label))
            return true;
    return false;
}

struct dns_record host_own_record(struct arena *arena, const char *name)
{
    const char **fields = arena_alloc(arena, sizeof *fields);
    fields[0] = name;
    return (struct dns_record){.owner = name, .type = DNS_NS, .fields = fields};
}

const struct dns_ttl *object_ttl(const struct object *object, const char *type)
{
    for (size_t i = 0; i < object->dns.ttls.count; i++)
        if (text_equal(object->dns.ttls.items[i].type, type))
            return &object->dns.ttls.items[i];
    return NULL;
}
