/* Unsigned numbers, some of which have mnemonics. Their canonical spelling is decimal. */
#include <strings.h>
#include <time.h>

#include "mappings/base/text.h"
#include "mappings/dns/field/kind.h"
#include "mappings/dns/token.h"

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

/* RFC 4398 §2.1. */
static const struct dns_mnemonic CERT_TYPES[] = {
    {"PKIX", 1},   {"SPKI", 2},    {"PGP", 3},   {"IPKIX", 4}, {"ISPKI", 5}, {"IPGP", 6},
    {"ACPKIX", 7}, {"IACPKIX", 8}, {"URI", 253}, {"OID", 254}, {NULL, 0},
};

/* Those that dnsxml allows. */
static const struct dns_mnemonic SSH_ALGORITHMS[] = {{"RSA", 1}, {"DSS", 2}, {NULL, 0}};
static const struct dns_mnemonic SSH_DIGESTS[] = {{"SHA-1", 1}, {NULL, 0}};
static const struct dns_mnemonic RCODES[] = {
    {"NoError", 0},  {"FormErr", 1}, {"ServFail", 2},  {"NXDomain", 3},
    {"NotImp", 4},   {"Refused", 5}, {"YXDomain", 6},  {"YXRRSet", 7},
    {"NXRRSet", 8},  {"NotAuth", 9}, {"NotZone", 10},  {"BADVERS", 16},
    {"BADSIG", 16},  {"BADKEY", 17}, {"BADTIME", 18},  {"BADMODE", 19},
    {"BADNAME", 20}, {"BADALG", 21}, {"BADTRUNC", 22}, {"BADTRUC", 22}, /* the schema's spelling */
    {NULL, 0},
};

static const struct dns_mnemonic PROTOCOLS[] = {{"TCP", 6}, {"UDP", 17}, {NULL, 0}};

static const char *number_clean(struct dns_scope *scope, const char *text)
{
    text = text_collapse(scope->arena, text);
    uint64_t value;
    if (text_to_number(text + (*text == '+' || *text == '-'), &value)) {
        scope->out_of_range = value > scope->kind->most || (value && *text == '-');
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
    if (!dns_octets_take_number(wire, scope->kind->width, &value) || value > scope->kind->most)
        return NULL;
    return text_from_number(scope->arena, value);
}

#define RANGE(octets, top)                                                    \
    .expected = "a number from 0 to " #top, .width = (octets), .most = (top), \
    .encode = number_encode, .decode = number_decode
#define NUMBER(octets, top) RANGE(octets, top), .clean = number_clean

const struct dns_kind DNS_KIND_8_BITS = {NUMBER(1, 255)};
const struct dns_kind DNS_KIND_16_BITS = {NUMBER(2, 65535)};
const struct dns_kind DNS_KIND_32_BITS = {NUMBER(4, 4294967295)};
const struct dns_kind DNS_KIND_48_BITS = {NUMBER(6, 281474976710655)};
const struct dns_kind DNS_KIND_ZERO = {NUMBER(1, 0)};
const struct dns_kind DNS_KIND_PREFIX_LENGTH = {NUMBER(1, 128)};
const struct dns_kind DNS_KIND_GATEWAY_TYPE = {NUMBER(1, 3)};
const struct dns_kind DNS_KIND_ALGORITHM = {NUMBER(1, 255), .mnemonics = ALGORITHMS};
const struct dns_kind DNS_KIND_CERT_TYPE = {NUMBER(2, 65535), .mnemonics = CERT_TYPES};
const struct dns_kind DNS_KIND_SSH_ALGORITHM = {NUMBER(1, 255), .mnemonics = SSH_ALGORITHMS};
const struct dns_kind DNS_KIND_SSH_DIGEST = {NUMBER(1, 255), .mnemonics = SSH_DIGESTS};
const struct dns_kind DNS_KIND_PROTOCOL = {NUMBER(1, 255), .mnemonics = PROTOCOLS};
const struct dns_kind DNS_KIND_RCODE = {NUMBER(2, 65535), .mnemonics = RCODES};

static const char *period_clean(struct dns_scope *scope, const char *text)
{
    uint64_t seconds;
    return number_clean(
        scope, dns_period_parse(text, &seconds) ? text_from_number(scope->arena, seconds) : text);
}

const struct dns_kind DNS_KIND_PERIOD = {RANGE(4, 4294967295), .clean = period_clean};

/* RFC 4034 §3.2: YYYYMMDDHHmmSS in UTC, which is the canonical spelling, or seconds since 1970. */
#define TIME_FORMAT "%Y%m%d%H%M%S"
enum { TIME_DIGITS = 14 };

static const char *time_format(struct arena *arena, time_t seconds)
{
    char *text = arena_alloc(arena, TIME_DIGITS + 1);
    struct tm parts;
    strftime(text, TIME_DIGITS + 1, TIME_FORMAT, gmtime_r(&seconds, &parts));
    return text;
}

static bool time_encode(struct dns_scope *scope, const char *text, struct buffer *wire)
{
    uint64_t seconds;
    text = text_collapse(scope->arena, text);
    if (!text_to_number(text, &seconds))
        return false;
    if (strlen(text) == TIME_DIGITS) {
        struct tm parts = {0};
        seconds = strptime(text, TIME_FORMAT, &parts) ? (uint32_t)timegm(&parts) : 0;
        /* A day that does not exist, or is out of range, comes back as another. */
        if (!text_equal(text, time_format(scope->arena, (time_t)seconds)))
            return false;
    }
    dns_octets_add_number(wire, sizeof(uint32_t), seconds);
    return seconds <= UINT32_MAX;
}

static const char *time_decode(struct dns_scope *scope, struct dns_octets *wire)
{
    uint64_t seconds;
    if (!dns_octets_take_number(wire, sizeof(uint32_t), &seconds))
        return NULL;
    return time_format(scope->arena, (time_t)seconds);
}

const struct dns_kind DNS_KIND_TIME = {.expected = "YYYYMMDDHHmmSS or seconds, from 1970 to 2106",
                                       .encode = time_encode,
                                       .decode = time_decode};
