/* A record's rdata in wire form. Faults are 2005. */
#pragma once

#include "mappings/dns/octets.h"
#include "mappings/dns/record.h"

/* Appends the rdata of a record without a defect, uncompressed. Fails only for a DS whose digest
 * has an odd number of digits. */
bool dns_wire_write(const struct dns_record *record, struct buffer *rdata, struct fault *fault);

/* Reads rdata without compressed names. For a type of the table it must have that type's form. */
bool dns_wire_read(struct dns_record *record, const char *owner, uint16_t type,
                   struct dns_octets rdata, struct fault *fault);

/* Whether `text` starts as RFC 3597's generic form does, with `\#`. */
bool dns_generic_is(const char *text);

/* As dns_wire_read, for rdata in that form. */
bool dns_generic_read(struct dns_record *record, const char *owner, uint16_t type, const char *text,
                      struct fault *fault);
