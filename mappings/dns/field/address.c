/* Fields that point somewhere: addresses and names. */
#include "mappings/dns/address.h"

#include <stdlib.h>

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

const struct dns_kind DNS_KIND_NAME = {
    .expected = "a domain name", .may_be_empty = true, NAME_FUNCTIONS};
const struct dns_kind DNS_KIND_HOST = {.expected = "the name of a host", NAME_FUNCTIONS};

/* IPSECKEY's gateway has the form that its type gives (RFC 4025 §2.5). */

static bool no_gateway_encode(struct dns_scope *scope, const char *text, struct buffer *wire)
{
    (void)scope;
    (void)wire;
    return text_equal(text, ".");
}

static const char *no_gateway_decode(struct dns_scope *scope, struct dns_octets *wire)
{
    (void)scope;
    (void)wire;
    return ".";
}

static unsigned long number_of(const char *field)
{
    return field ? strtoul(field, NULL, 10) : 0;
}

static const struct dns_kind *gateway_choose(const char *const *fields)
{
    static const struct dns_kind NONE = {.expected = "a dot, for gateway type 0",
                                         .encode = no_gateway_encode,
                                         .decode = no_gateway_decode};
    static const struct dns_kind *const KINDS[] = {&NONE, &DNS_KIND_IPV4, &DNS_KIND_IPV6,
                                                   &DNS_KIND_NAME};
    unsigned long type = number_of(fields[1]);
    return type < ARRAY_COUNT(KINDS) ? KINDS[type] : &NONE;
}

const struct dns_kind DNS_KIND_GATEWAY = {.choose = gateway_choose};

/* A6 holds the bits after its prefix, and the name of the prefix if there is one (RFC 2874 §3.1).
 */

static bool prefix_is_zero(const uint8_t *address, unsigned long bits)
{
    for (unsigned long i = 0; i < bits; i++)
        if (address[i / 8] & 0x80 >> i % 8)
            return false;
    return true;
}

static bool suffix_encode(struct dns_scope *scope, const char *text, struct buffer *wire)
{
    uint8_t address[DNS_IPV6_SIZE];
    unsigned long bits = number_of(scope->fields[0]);
    if (!dns_address_parse(text, sizeof address, address) || !prefix_is_zero(address, bits))
        return false;
    buffer_append(wire, address + bits / 8, sizeof address - bits / 8);
    return true;
}

static const char *suffix_decode(struct dns_scope *scope, struct dns_octets *wire)
{
    uint8_t address[DNS_IPV6_SIZE] = {0};
    unsigned long bits = number_of(scope->fields[0]);
    struct dns_octets suffix;
    if (!dns_octets_take(wire, sizeof address - bits / 8, &suffix))
        return NULL;
    memcpy(address + bits / 8, suffix.data, suffix.length);
    return prefix_is_zero(address, bits) ? dns_address_format(scope->arena, address, sizeof address)
                                         : NULL;
}

static const struct dns_kind *suffix_choose(const char *const *fields)
{
    static const struct dns_kind SUFFIX = {.expected = "an IPv6 address whose prefix bits are zero",
                                           .encode = suffix_encode,
                                           .decode = suffix_decode};
    return number_of(fields[0]) / 8 < DNS_IPV6_SIZE ? &SUFFIX : NULL;
}

static const struct dns_kind *prefix_name_choose(const char *const *fields)
{
    return number_of(fields[0]) ? &DNS_KIND_NAME : NULL;
}

const struct dns_kind DNS_KIND_A6_SUFFIX = {.choose = suffix_choose};
const struct dns_kind DNS_KIND_A6_NAME = {.choose = prefix_name_choose};

/* APL's list of `[!]family:address/length` (RFC 3123 §4, §5). */

enum { APL_NEGATED = 0x80 };

/* 0 for a family whose addresses have no text form. */
static size_t family_size(uint64_t family)
{
    return family == 1 ? DNS_IPV4_SIZE : family == 2 ? DNS_IPV6_SIZE : 0;
}

static bool prefix_encode(char *item, struct buffer *wire)
{
    bool negated = *item == '!';
    item += negated;
    uint64_t family, bits;
    uint8_t address[DNS_IPV6_SIZE];
    if (!text_to_number(strsep(&item, ":"), &family) || !item)
        return false;
    size_t size = family_size(family);
    if (!size || !dns_address_parse(strsep(&item, "/"), size, address) || !item ||
        !text_to_number(item, &bits) || bits > 8 * size)
        return false;
    while (size && !address[size - 1])
        size--;
    dns_octets_add_number(wire, 2, family);
    dns_octets_add_number(wire, 1, bits);
    dns_octets_add_number(wire, 1, size | (negated ? APL_NEGATED : 0));
    buffer_append(wire, address, size);
    return true;
}

static bool prefixes_encode(struct dns_scope *scope, const char *text, struct buffer *wire)
{
    for (char *rest = dns_words(scope->arena, text); rest;)
        if (!prefix_encode(strsep(&rest, " "), wire))
            return false;
    return true;
}

static const char *prefixes_decode(struct dns_scope *scope, struct dns_octets *wire)
{
    struct buffer text = {.arena = scope->arena};
    while (wire->length) {
        uint64_t family, bits, flags;
        struct dns_octets part;
        if (!dns_octets_take_number(wire, 2, &family) || !dns_octets_take_number(wire, 1, &bits) ||
            !dns_octets_take_number(wire, 1, &flags) ||
            !dns_octets_take(wire, flags % APL_NEGATED, &part))
            return NULL;
        size_t size = family_size(family);
        if (!size || part.length > size || bits > 8 * size)
            return NULL;
        uint8_t address[DNS_IPV6_SIZE] = {0};
        memcpy(address, part.data, part.length);
        buffer_printf(&text, "%s%s%u:%s/%u", text.length ? " " : "", flags & APL_NEGATED ? "!" : "",
                      (unsigned)family, dns_address_format(scope->arena, address, size),
                      (unsigned)bits);
    }
    return buffer_text(&text);
}

const struct dns_kind DNS_KIND_PREFIXES = {.expected =
                                               "prefixes such as 1:192.0.2.0/24 !2:2001:db8::/32",
                                           .shape = DNS_WORDS,
                                           .encode = prefixes_encode,
                                           .decode = prefixes_decode};
