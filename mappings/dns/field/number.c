/* Unsigned numbers, some of which have mnemonics. Their canonical spelling is decimal. */
#include <strings.h>

#include "mappings/base/text.h"
#include "mappings/dns/field/kind.h"

/* IANA's "DNS Security Algorithm Numbers". */
static const struct dns_mnemonic ALGORITHMS[] = {
    {"RSAMD5", 1},
    {"DH", 2},
    {"DSA", 3},
    {"RSASHA1", 5},
    {"DSA-NSEC3-SHA1", 6},
    {"RSASHA1-NSEC3-SHA1", 7},
    {"RSASHA256", 8},
    {"RSASHA512", 10},
    {"ECC-GOST", 12},
    {"ECDSAP256SHA256", 13},
    {"ECDSAP384SHA384", 14},
    {"ED25519", 15},
    {"ED448", 16},
    {"INDIRECT", 252},
    {"PRIVATEDNS", 253},
    {"PRIVATEOID", 254},
    {NULL, 0},
};

static const char *number_clean(struct dns_scope *scope, const char *text)
{
    text = text_collapse(scope->arena, text);
    uint64_t value;
    if (text_to_number(text + (*text == '+' || *text == '-'), &value)) {
        scope->out_of_range = value >> 8 * scope->kind->width || (value && *text == '-');
        return scope->out_of_range ? NULL : text_from_number(scope->arena, value);
    }
    for (const struct dns_mnemonic *m = scope->kind->mnemonics; m && m->name; m++)
        if (strcasecmp(text, m->name) == 0)
            return text_from_number(scope->arena, m->value);
    return NULL;
}

static bool number_encode(struct dns_scope *scope, const char *text, struct buffer *wire)
{
    uint64_t value;
    text_to_number(text, &value);
    dns_octets_add_number(wire, scope->kind->width, value);
    return true;
}

static const char *number_decode(struct dns_scope *scope, struct dns_octets *wire)
{
    uint64_t value;
    if (!dns_octets_take_number(wire, scope->kind->width, &value))
        return NULL;
    return text_from_number(scope->arena, value);
}

#define NUMBER(octets, most, names)                                                       \
    {                                                                                     \
        .expected = "a number from 0 to " #most, .width = (octets), .mnemonics = (names), \
        .clean = number_clean, .encode = number_encode, .decode = number_decode           \
    }

const struct dns_kind DNS_KIND_8_BITS = NUMBER(1, 255, NULL);
const struct dns_kind DNS_KIND_16_BITS = NUMBER(2, 65535, NULL);
const struct dns_kind DNS_KIND_ALGORITHM = NUMBER(1, 255, ALGORITHMS);
