/* Fields that point somewhere: addresses and names. */
#include "mappings/dns/address.h"

#include "mappings/base/text.h"
#include "mappings/dns/field/kind.h"
#include "mappings/dns/name.h"

static const char *address_clean(struct dns_scope *scope, const char *text)
{
    uint8_t address[DNS_IPV6_SIZE];
    if (!dns_address_parse(text_collapse(scope->arena, text), scope->kind->width, address))
        return NULL;
    return dns_address_format(scope->arena, address, scope->kind->width);
}

static bool address_encode(struct dns_scope *scope, const char *text, struct buffer *wire)
{
    uint8_t address[DNS_IPV6_SIZE];
    if (!dns_address_parse(text, scope->kind->width, address))
        return false;
    buffer_append(wire, address, scope->kind->width);
    return true;
}

static const char *address_decode(struct dns_scope *scope, struct dns_octets *wire)
{
    struct dns_octets address;
    if (!dns_octets_take(wire, scope->kind->width, &address))
        return NULL;
    return dns_address_format(scope->arena, address.data, address.length);
}

#define ADDRESS(what, size)                                                                    \
    {                                                                                          \
        .expected = (what), .width = (size), .clean = address_clean, .encode = address_encode, \
        .decode = address_decode                                                               \
    }

const struct dns_kind DNS_KIND_IPV4 = ADDRESS("an IPv4 address", DNS_IPV4_SIZE);
const struct dns_kind DNS_KIND_IPV6 = ADDRESS("an IPv6 address", DNS_IPV6_SIZE);

/* A name server's name must fit EPP's labelType (RFC 5730 §4.2), which the root does not. */
static const char *name_fit(const struct dns_scope *scope, const char *name)
{
    bool fits = name && (scope->kind->may_be_empty || (*name && strlen(name) <= UINT8_MAX));
    return fits ? name : NULL;
}

static const char *name_clean(struct dns_scope *scope, const char *text)
{
    return name_fit(scope, dns_name_read(scope->arena, text, NULL, &scope->detail));
}

static bool name_encode(struct dns_scope *scope, const char *text, struct buffer *wire)
{
    (void)scope;
    dns_name_encode(text, wire);
    return true;
}

static const char *name_decode(struct dns_scope *scope, struct dns_octets *wire)
{
    return name_fit(scope, dns_name_decode(scope->arena, wire));
}

#define NAME_FUNCTIONS \
    .shape = DNS_NAME, .clean = name_clean, .encode = name_encode, .decode = name_decode

const struct dns_kind DNS_KIND_HOST = {.expected = "the name of a host", NAME_FUNCTIONS};
