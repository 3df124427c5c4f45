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
    const struct dns_mnemonic *mnemonics; /* of a number; ends with a NULL name */

    /* The canonical spelling of any text, or NULL. A kind without this function is cleaned by
     * encoding and decoding, so its `encode` must take any text. */
    const char *(*clean)(struct dns_scope *scope, const char *text);
    bool (*encode)(struct dns_scope *scope, const char *text, struct buffer *wire);
    /* The canonical spelling of the field at the start of `wire`, or NULL. */
    const char *(*decode)(struct dns_scope *scope, struct dns_octets *wire);
    /* For a kind that keeps a lax spelling as it was given: the one that every parser takes. */
    const char *(*strict)(struct arena *arena, const char *text);
    /* For a kind whose presence depends on the fields before it. */
    bool (*is_present)(const struct dns_scope *scope);
};

/* number.c */
extern const struct dns_kind DNS_KIND_8_BITS, DNS_KIND_16_BITS, DNS_KIND_ALGORITHM;
/* address.c */
extern const struct dns_kind DNS_KIND_IPV4, DNS_KIND_IPV6, DNS_KIND_HOST;
/* binary.c */
extern const struct dns_kind DNS_KIND_DIGEST, DNS_KIND_BASE64;
