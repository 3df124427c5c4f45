/* The rows of the table of record types, for the codecs that it drives. */
#pragma once

#include "mappings/dns/field/kind.h"
#include "mappings/dns/type.h"

enum { DNS_FIELDS_MOST = 9 };

/* Types that dnsxml treats in a way of their own. */
enum { DNS_SIG = 24, DNS_APL = 42 };

struct dns_field {
    const char *member;    /* in JSON */
    const char *attribute; /* in dnsxml; NULL for the element's content */
    const struct dns_kind *kind;
    const char *length_attribute; /* in dnsxml, where one counts this field's octets */
    /* What a missing field is taken to be. Without one it must be there, unless it is optional. */
    const char *fallback;
    bool optional; /* may be NULL in a record; only the last field can be */
    bool constant; /* always its fallback, so JSON leaves it out */
};

enum dns_element {
    DNS_ELEMENT_OWN,       /* dnsxml has an element named after the type */
    DNS_ELEMENT_NONE,      /* it has none: the type travels in <TYPE> */
    DNS_ELEMENT_READ_ONLY, /* its schema lacks one of the fields, so <TYPE> is written */
};

struct dns_type {
    const char *name; /* in lower case; NULL in the row for unknown types */
    uint16_t number;
    bool master_generic; /* no RFC gives the type a master file form but RFC 3597 */
    bool always_fits;    /* its kinds keep the rdata within 65535 octets */
    enum dns_element element;
    /* The fields of the master file form, as digits that index `fields`; NULL for all, in order. */
    const char *master_order;
    struct dns_field fields[DNS_FIELDS_MOST + 1]; /* in wire order, up to one without a kind */
};

/* Never NULL: for a type that the table lacks, a row whose one field is RFC 3597 text. */
const struct dns_type *dns_type_row(uint16_t type);

/* The kind of a field, given those before it. NULL when they leave it out. */
static inline const struct dns_kind *dns_field_kind(const struct dns_field *field,
                                                    const char *const *fields)
{
    return field->kind->choose ? field->kind->choose(fields) : field->kind;
}
