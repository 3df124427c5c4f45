/* Resource records, and the DNS data of one object. */
#pragma once

#include "mappings/base/fault.h"
#include "mappings/dns/type.h"

struct dns_record {
    const char *owner;
    uint16_t type; /* 0 for a mnemonic that the table lacks */
    /* The rdata in the table's order, each field in one canonical spelling: numbers in decimal,
     * names as in name.h, IPv6 as RFC 5952, hex in upper case, base64 without white space.
     * Some types have fields that may be absent, and are then NULL. */
    const char *const *fields;
    /* Set for a stored record that cannot be understood: says which and why. Such a record has no
     * fields, and is carried along untouched. Its owner is never NULL. */
    const char *defect;
    const void *origin; /* the JSON that it was read from, or NULL */
};

/* A TTL belongs to a type, not to a record (draft-simmen-rpp-dns-data-01 §4.4.1). */
struct dns_ttl {
    const char *type; /* a mnemonic in lower case, whether or not the table has it */
    int64_t seconds;  /* in a change, DNS_TTL_DEFAULT takes the value away */
};
enum { DNS_TTL_DEFAULT = -1, DNS_TTL_MOST = INT32_MAX };

struct dns_records {
    struct dns_record *items;
    size_t count;
};

struct dns_data {
    struct dns_records records;
    VEC(struct dns_ttl) ttls;
    uint32_t max_sig_life; /* 0 when there is none */
};

/* Makes a record from the text of its fields, in the table's order. Fails with 2005, or 2004 for a
 * number out of range, naming the field and what was expected. A DS digest may have any number of
 * hex digits but none: its length is the registry's policy. */
bool dns_record_make(struct dns_record *record, const char *owner, uint16_t type,
                     const char *const fields[], struct fault *fault);

/* A string that two records share exactly when they are the same record. One with a defect is the
 * same as no other but its copies. */
const char *dns_record_key(struct arena *arena, const struct dns_record *record);

/* The record on one line, for messages: `example.com. NS ns1.example.net.`; long rdata is cut. */
const char *dns_record_describe(struct arena *arena, const struct dns_record *record);

/* As dns_record_make, where a name in the rdata may be `@` for the apex. */
bool dns_record_make_within(struct dns_record *record, const char *owner, uint16_t type,
                            const char *const fields[], const char *apex, struct fault *fault);

/* A field as others are to read it: a name has its final dot. With `strict`, base64 is padded and
 * has no stray bits. NULL for a field that the record lacks. */
const char *dns_record_field(struct arena *arena, const struct dns_record *record, size_t index,
                             bool strict);

/* A copy that shares nothing with `record`, and has no origin. */
struct dns_record dns_record_copy(struct arena *arena, const struct dns_record *record);
