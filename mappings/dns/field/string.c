#include "mappings/dns/field/string.h"

#include <unicode/utf8.h>

#include "mappings/base/text.h"
#include "mappings/dns/field/kind.h"

static const char *skip_space(const char *text)
{
    while (text_is_space(*text))
        text++;
    return text;
}

bool dns_string_is_quoted(const char *text)
{
    return *skip_space(text) == '"';
}

bool dns_string_parse_quoted(const char **text, struct buffer *out)
{
    for (++*text; **text != '"';) {
        int octet = **text ? dns_escape_next(text) : -1;
        if (octet < 0)
            return false;
        buffer_add_char(out, (char)octet);
    }
    ++*text;
    return true;
}

bool dns_string_parse(const char *text, struct buffer *out)
{
    if (!dns_string_is_quoted(text))
        return dns_escape_parse(text, out);
    text = skip_space(text);
    return dns_string_parse_quoted(&text, out) && text_is_blank(text);
}

/* The length of the character at the start, if it is beyond ASCII, printable and allowed in XML;
 * else 0. */
static size_t wide_length(struct dns_octets octets)
{
    int32_t used = 0,
            length = octets.length < U8_MAX_LENGTH ? (int32_t)octets.length : U8_MAX_LENGTH;
    UChar32 character = 0;
    U8_NEXT(octets.data, used, length, character);
    return character >= 0xA0 && character != 0xFFFE && character != 0xFFFF ? (size_t)used : 0;
}

static void add_readable(struct buffer *out, struct dns_octets octets, bool in_quotes)
{
    for (bool at_start = true; octets.length;) {
        size_t wide = wide_length(octets);
        struct dns_octets character;
        dns_octets_take(&octets, wide ? wide : 1, &character);
        if (wide)
            buffer_append(out, character.data, wide);
        else
            dns_escape_add(out, *character.data, in_quotes || at_start ? "\"" : "");
        at_start = at_start && *character.data == ' ';
    }
}

const char *dns_string_format(struct arena *arena, struct dns_octets octets)
{
    struct buffer text = {.arena = arena};
    add_readable(&text, octets, false);
    return buffer_text(&text);
}

void dns_string_add_quoted(struct buffer *out, struct dns_octets octets)
{
    buffer_add_char(out, '"');
    for (size_t i = 0; i < octets.length; i++)
        dns_escape_add(out, octets.data[i], "\"");
    buffer_add_char(out, '"');
}

#define BAD_STRING "an escape or a quote is out of place"

static bool string_encode(struct dns_scope *scope, const char *text, struct buffer *wire)
{
    struct buffer octets = {.arena = scope->arena};
    if (dns_string_parse(text, &octets))
        return dns_octets_add_counted(wire, scope->kind->width, dns_octets_of(&octets));
    scope->detail = BAD_STRING;
    return false;
}

static const char *string_decode(struct dns_scope *scope, struct dns_octets *wire)
{
    struct dns_octets octets;
    if (!dns_octets_take_counted(wire, scope->kind->width, &octets))
        return NULL;
    const char *text = dns_string_format(scope->arena, octets), *alphabet = scope->kind->alphabet;
    return !alphabet || (*text && !text[strspn(text, alphabet)]) ? text : NULL;
}

#define STRING_FUNCTIONS .encode = string_encode, .decode = string_decode
#define DIGITS "0123456789"

const struct dns_kind DNS_KIND_STRING = {.expected = "a string of at most 255 octets",
                                         .shape = DNS_STRING,
                                         .width = 1,
                                         STRING_FUNCTIONS};
const struct dns_kind DNS_KIND_LONG_STRING = {
    .expected = "a string", .shape = DNS_STRING, STRING_FUNCTIONS};
const struct dns_kind DNS_KIND_DIGITS = {
    .expected = "digits", .width = 1, .alphabet = DIGITS, STRING_FUNCTIONS};
const struct dns_kind DNS_KIND_DECIMAL = {
    .expected = "a decimal number", .width = 1, .alphabet = DIGITS "+-.", STRING_FUNCTIONS};
const struct dns_kind DNS_KIND_TAG = {.expected = "letters and digits",
                                      .width = 1,
                                      .alphabet = DIGITS
                                      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ",
                                      STRING_FUNCTIONS};

/* Bare text that is too long for one string fills as many as it needs, as SPF and DKIM expect
 * (RFC 7208 §3.3). */
static bool bare_strings_encode(const char *text, struct buffer *wire)
{
    struct buffer octets = {.arena = wire->arena};
    if (!dns_escape_parse(text, &octets))
        return false;
    struct dns_octets rest = dns_octets_of(&octets), part;
    while (rest.length > UINT8_MAX && dns_octets_take(&rest, UINT8_MAX, &part))
        dns_octets_add_counted(wire, 1, part);
    return dns_octets_add_counted(wire, 1, rest);
}

static bool quoted_strings_encode(struct dns_scope *scope, const char *text, struct buffer *wire)
{
    struct buffer octets = {.arena = scope->arena};
    while (*(text = skip_space(text))) {
        octets.length = 0;
        if (*text != '"' || !dns_string_parse_quoted(&text, &octets))
            return false;
        if (!dns_octets_add_counted(wire, 1, dns_octets_of(&octets))) {
            scope->detail = "a string is longer than 255 octets";
            return false;
        }
    }
    return true;
}

static bool strings_encode(struct dns_scope *scope, const char *text, struct buffer *wire)
{
    scope->detail = BAD_STRING;
    return dns_string_is_quoted(text) ? quoted_strings_encode(scope, text, wire)
                                      : bare_strings_encode(text, wire);
}

static const char *strings_decode(struct dns_scope *scope, struct dns_octets *wire)
{
    struct buffer text = {.arena = scope->arena};
    struct dns_octets octets;
    while (dns_octets_take_counted(wire, 1, &octets)) {
        if (!text.length && !wire->length)
            return dns_string_format(scope->arena, octets);
        buffer_add(&text, text.length ? " \"" : "\"");
        add_readable(&text, octets, true);
        buffer_add_char(&text, '"');
        if (!wire->length)
            return text.data;
    }
    return NULL;
}

const struct dns_kind DNS_KIND_STRINGS = {.expected =
                                              "bare text, or strings that are each in quotes",
                                          .shape = DNS_STRINGS,
                                          .width = 1,
                                          .encode = strings_encode,
                                          .decode = strings_decode};
