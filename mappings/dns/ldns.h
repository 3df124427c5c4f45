/* Records as ldns holds them. */
#pragma once

#include <stdbool.h> /* before ldns, which would define a bool of its own */

#include <ldns/ldns.h>

#include "mappings/dns/record.h"
#include "mappings/dns/token.h"

/* Takes the owner, type and rdata. Fails with 2306 for a class other than IN, and with 2005 for
 * rdata that lacks its type's form. */
bool dns_ldns_read(struct dns_record *record, const ldns_rr *rr, struct fault *fault);

/* A record without a defect, in class IN. The fault's arena owns the result. Fails, with NULL, as
 * dns_wire_write does. */
ldns_rr *dns_ldns_write(const struct dns_record *record, uint32_t ttl, struct fault *fault);

/* The type that ldns knows by this mnemonic, or 0. */
uint16_t dns_ldns_type(const char *mnemonic);

/* As dns_master_read, for a type that only ldns knows. */
bool dns_ldns_parse(struct dns_record *record, const char *owner, uint16_t type,
                    struct dns_tokens rdata, const char *origin, struct fault *fault);
