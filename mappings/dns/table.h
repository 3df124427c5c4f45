/* The rows of the table of record types, for the codecs that it drives. */
#pragma once

#include "mappings/dns/field/kind.h"
#include "mappings/dns/type.h"

enum { DNS_FIELDS_MOST = 9 };

struct dns_field {
    const char *member;    /* in JSON */
    const char *attribute; /* in dnsxml; NULL for the element's content */
    const struct dns_kind *kind;
    /* What a missing field is taken to be. Without one it must be there, unless it is optional. */
    const char *fallback;
    bool optional; /* may be NULL in a record; only the last field can be */
};

struct dns_type {
    uint16_t number;
    const char *name; /* in lower case; NULL in the row for unknown types */
    struct dns_field fields[DNS_FIELDS_MOST + 1]; /* in wire order, up to one without a kind */
};

/* Never NULL: for a type that the table lacks, a row whose one field is RFC 3597 text. */
const struct dns_type *dns_type_row(uint16_t type);
