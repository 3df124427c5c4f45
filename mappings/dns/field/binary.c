/* Fields of octets that are never interpreted. */
#include <strings.h>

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

#define HEX_FUNCTIONS .encode = hex_encode, .decode = hex_decode

const struct dns_kind DNS_KIND_HEX = {
    .expected = "pairs of hex digits", .shape = DNS_WORDS, HEX_FUNCTIONS};
const struct dns_kind DNS_KIND_COUNTED_HEX = {
    .expected = "pairs of hex digits", .width = 2, .may_be_empty = true, HEX_FUNCTIONS};

/* The number of digits may be odd, as in draft-simmen-rpp-dns-data-01 §11.1.1. */
static const char *digest_clean(struct dns_scope *scope, const char *text)
{
    const char *digest = text_upper(scope->arena, text_squeeze(scope->arena, text));
    size_t digits = strspn(digest, "0123456789ABCDEF");
    return digits && !digest[digits] && digits / 2 <= OCTETS_MOST ? digest : NULL;
}

const struct dns_kind DNS_KIND_DIGEST = {
    .expected = "hex digits", .shape = DNS_WORDS, .clean = digest_clean, HEX_FUNCTIONS};

/* RFC 5155 §3.3: a hyphen stands for no salt. */
static bool salt_encode(struct dns_scope *scope, const char *text, struct buffer *wire)
{
    return hex_encode(scope, text_equal(text, "-") ? "" : text, wire);
}

static const char *salt_decode(struct dns_scope *scope, struct dns_octets *wire)
{
    const char *salt = hex_decode(scope, wire);
    return text_equal(salt, "") ? "-" : salt;
}

const struct dns_kind DNS_KIND_SALT = {.expected = "up to 255 pairs of hex digits, or a hyphen",
                                       .width = 1,
                                       .may_be_empty = true,
                                       .encode = salt_encode,
                                       .decode = salt_decode};

/* RFC 1706 §7: dots may stand anywhere, and mean nothing. */
static bool nsap_encode(struct dns_scope *scope, const char *text, struct buffer *wire)
{
    return strncasecmp(text, "0x", 2) == 0 &&
           hex_encode(scope, text_replace(scope->arena, text + 2, ".", ""), wire);
}

static const char *nsap_decode(struct dns_scope *scope, struct dns_octets *wire)
{
    const char *digits = hex_decode(scope, wire);
    return digits ? text_join(scope->arena, "0x", digits, NULL) : NULL;
}

const struct dns_kind DNS_KIND_NSAP = {
    .expected = "0x and pairs of hex digits", .encode = nsap_encode, .decode = nsap_decode};

/* RFC 3597 §5. */
static bool generic_encode(struct dns_scope *scope, const char *text, struct buffer *wire)
{
    char *rest = dns_words(scope->arena, text);
    size_t start = wire->length;
    uint64_t length;
    return text_equal(strsep(&rest, " "), "\\#") && rest &&
           text_to_number(strsep(&rest, " "), &length) && (!rest || dns_hex_parse(rest, wire)) &&
           wire->length - start == length;
}

static const char *generic_decode(struct dns_scope *scope, struct dns_octets *wire)
{
    const char *length = text_from_number(scope->arena, wire->length);
    const char *digits = hex_decode(scope, wire);
    return text_join(scope->arena, "\\# ", length, *digits ? " " : "", digits, NULL);
}

const struct dns_kind DNS_KIND_GENERIC = {.expected = "\\#, a length, and that many octets in hex",
                                          .shape = DNS_WORDS,
                                          .may_be_empty = true,
                                          .encode = generic_encode,
                                          .decode = generic_decode};

/* RFC 4648 §7, without padding (RFC 5155 §3.3). */
static const char BASE32_DIGITS[] = "0123456789ABCDEFGHIJKLMNOPQRSTUV";

static bool base32_encode(struct dns_scope *scope, const char *text, struct buffer *wire)
{
    struct buffer octets = {.arena = scope->arena};
    unsigned pending = 0, bits = 0;
    for (const char *c = text_upper(scope->arena, text); *c; c++) {
        const char *digit = strchr(BASE32_DIGITS, *c);
        if (!digit)
            return false;
        pending = pending << 5 | (unsigned)(digit - BASE32_DIGITS);
        bits += 5;
        if (bits >= 8) {
            bits -= 8;
            buffer_add_char(&octets, (char)(pending >> bits));
            pending &= (1U << bits) - 1;
        }
    }
    return bits < 5 && !pending && dns_octets_add_counted(wire, 1, dns_octets_of(&octets));
}

static const char *base32_decode(struct dns_scope *scope, struct dns_octets *wire)
{
    struct dns_octets octets;
    if (!take(scope, wire, &octets))
        return NULL;
    struct buffer text = {.arena = scope->arena};
    for (size_t bit = 0; bit < 8 * octets.length; bit += 5) {
        size_t i = bit / 8;
        unsigned pair =
            (unsigned)octets.data[i] << 8 | (i + 1 < octets.length ? octets.data[i + 1] : 0U);
        buffer_add_char(&text, BASE32_DIGITS[pair >> (11 - bit % 8) & 31]);
    }
    return text.data;
}

const struct dns_kind DNS_KIND_BASE32 = {.expected = "1 to 255 octets in base32hex",
                                         .width = 1,
                                         .encode = base32_encode,
                                         .decode = base32_decode};

/* Padding and stray bits stay as given, as in draft-simmen-rpp-dns-data-01 §12.3. */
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

static const char *base64_strict(struct arena *arena, const char *text)
{
    struct buffer octets = {.arena = arena};
    dns_base64_parse(text, &octets);
    return text_base64(arena, buffer_text(&octets), octets.length);
}

#define BASE64_FUNCTIONS                                                                      \
    .expected = "base64", .shape = DNS_WORDS, .clean = base64_clean, .encode = base64_encode, \
    .decode = base64_decode, .strict = base64_strict

const struct dns_kind DNS_KIND_BASE64 = {BASE64_FUNCTIONS};
const struct dns_kind DNS_KIND_BASE64_OR_NONE = {BASE64_FUNCTIONS, .may_be_empty = true};
