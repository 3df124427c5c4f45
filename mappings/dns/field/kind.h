/* The kinds of rdata field. A field is held as text in one canonical spelling; its kind makes that
 * spelling, and takes it to and from the wire. */
#pragma once

#include "mappings/dns/octets.h"

/* How a field stands in a master file. */
enum dns_shape {
    DNS_WORD,    /* one word */
    DNS_NAME,    /* one word, which may be relative to the origin */
    DNS_STRING,  /* one character-string */
    DNS_STRINGS, /* character-strings, to the end of the record */
    DNS_WORDS,   /* words, to the end of the record */
    DNS_ANGLE,   /* words, up to a point of the compass */
};

struct dns_mnemonic {
    const char *name;
    unsigned value;
};

/* What the functions of a kind are given. */
struct dns_scope {
    struct arena *arena;
    const struct dns_kind *kind;
    const char *const *fields; /* those before this one, on which its form may depend */
    const char *detail;        /* on failure, may be set to what was wrong */
    bool out_of_range;         /* likewise: a number, but too large or too small */
};

struct dns_kind {
    const char *expected; /* for messages */
    enum dns_shape shape;
    unsigned width; /* in octets, of a number, or of the length that comes before the octets */
    bool may_be_empty;
    uint64_t most;                        /* of a number */
    const struct dns_mnemonic *mnemonics; /* of a number; ends with a NULL name */
    const char *alphabet;                 /* of a string that may not hold every octet */

    /* The canonical spelling of any text, or NULL. A kind without this function is cleaned by
     * encoding and decoding, so its `encode` must take any text. */
    const char *(*clean)(struct dns_scope *scope, const char *text);
    bool (*encode)(struct dns_scope *scope, const char *text, struct buffer *wire);
    /* The canonical spelling of the field at the start of `wire`, or NULL. */
    const char *(*decode)(struct dns_scope *scope, struct dns_octets *wire);
    /* For a kind that keeps a lax spelling as it was given: the one that every parser takes. */
    const char *(*strict)(struct arena *arena, const char *text);
    /* For a field whose form, or presence, depends on the fields before it: its real kind, or NULL.
     * Such a kind has nothing else. */
    const struct dns_kind *(*choose)(const char *const *fields);
};

/* number.c */
extern const struct dns_kind DNS_KIND_8_BITS, DNS_KIND_16_BITS, DNS_KIND_32_BITS, DNS_KIND_48_BITS,
    DNS_KIND_ZERO, DNS_KIND_PREFIX_LENGTH, DNS_KIND_GATEWAY_TYPE, DNS_KIND_ALGORITHM,
    DNS_KIND_CERT_TYPE, DNS_KIND_SSH_ALGORITHM, DNS_KIND_SSH_DIGEST, DNS_KIND_PROTOCOL,
    DNS_KIND_RCODE, DNS_KIND_PERIOD, DNS_KIND_TIME;
/* address.c */
extern const struct dns_kind DNS_KIND_IPV4, DNS_KIND_IPV6, DNS_KIND_NAME, DNS_KIND_HOST,
    DNS_KIND_GATEWAY, DNS_KIND_A6_SUFFIX, DNS_KIND_A6_NAME, DNS_KIND_PREFIXES;
/* binary.c */
extern const struct dns_kind DNS_KIND_HEX, DNS_KIND_COUNTED_HEX, DNS_KIND_DIGEST, DNS_KIND_SALT,
    DNS_KIND_NSAP, DNS_KIND_GENERIC, DNS_KIND_BASE32, DNS_KIND_BASE64, DNS_KIND_BASE64_OR_NONE;
/* string.c */
extern const struct dns_kind DNS_KIND_STRING, DNS_KIND_LONG_STRING, DNS_KIND_STRINGS, DNS_KIND_TAG,
    DNS_KIND_DIGITS, DNS_KIND_DECIMAL;
/* bitmap.c */
extern const struct dns_kind DNS_KIND_TYPE, DNS_KIND_TYPES, DNS_KIND_PORTS;
/* location.c */
extern const struct dns_kind DNS_KIND_LATITUDE, DNS_KIND_LONGITUDE, DNS_KIND_ALTITUDE,
    DNS_KIND_PRECISION;
/* service.c */
extern const struct dns_kind DNS_KIND_SVC_PARAMS;
