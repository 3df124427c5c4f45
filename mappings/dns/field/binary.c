/* Fields of octets that are never interpreted. */
#include "mappings/base/text.h"
#include "mappings/dns/field/kind.h"

/* What fits in a DS or a DNSKEY, after the four octets of their other fields. */
enum { OCTETS_MOST = UINT16_MAX - 4 };

static bool take(const struct dns_scope *scope, struct dns_octets *wire, struct dns_octets *part)
{
    return dns_octets_take_counted(wire, scope->kind->width, part) &&
           (part->length || scope->kind->may_be_empty);
}

static bool hex_encode(struct dns_scope *scope, const char *text, struct buffer *wire)
{
    struct buffer octets = {.arena = scope->arena};
    return dns_hex_parse(text, &octets) &&
           dns_octets_add_counted(wire, scope->kind->width, dns_octets_of(&octets));
}

static const char *hex_decode(struct dns_scope *scope, struct dns_octets *wire)
{
    struct dns_octets octets;
    return take(scope, wire, &octets) ? dns_hex_format(scope->arena, octets) : NULL;
}

/* The number of digits may be odd, as in draft-simmen-rpp-dns-data-01 §11.1.1. */
static const char *digest_clean(struct dns_scope *scope, const char *text)
{
    const char *digest = text_upper(scope->arena, text_squeeze(scope->arena, text));
    size_t digits = strspn(digest, "0123456789ABCDEF");
    return digits && !digest[digits] && digits / 2 <= OCTETS_MOST ? digest : NULL;
}

const struct dns_kind DNS_KIND_DIGEST = {.expected = "hex digits",
                                         .shape = DNS_WORDS,
                                         .clean = digest_clean,
                                         .encode = hex_encode,
                                         .decode = hex_decode};

/* Padding and stray bits stay as they were given, as in the same draft's §12.3. */
static const char *base64_clean(struct dns_scope *scope, const char *text)
{
    struct buffer octets = {.arena = scope->arena};
    text = text_squeeze(scope->arena, text);
    if (!dns_base64_parse(text, &octets) || octets.length > OCTETS_MOST)
        return NULL;
    return octets.length || scope->kind->may_be_empty ? text : NULL;
}

static bool base64_encode(struct dns_scope *scope, const char *text, struct buffer *wire)
{
    (void)scope;
    return dns_base64_parse(text, wire);
}

static const char *base64_decode(struct dns_scope *scope, struct dns_octets *wire)
{
    struct dns_octets octets;
    return take(scope, wire, &octets) ? text_base64(scope->arena, octets.data, octets.length)
                                      : NULL;
}

#define BASE64_FUNCTIONS                                                                      \
    .expected = "base64", .shape = DNS_WORDS, .clean = base64_clean, .encode = base64_encode, \
    .decode = base64_decode, .strict = base64_strict

static const char *base64_strict(struct arena *arena, const char *text)
{
    struct buffer octets = {.arena = arena};
    dns_base64_parse(text, &octets);
    return text_base64(arena, buffer_text(&octets), octets.length);
}

const struct dns_kind DNS_KIND_BASE64 = {BASE64_FUNCTIONS};
