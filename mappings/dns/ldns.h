/* The master file forms of types that the table lacks, as ldns reads them. */
#pragma once

#include "mappings/dns/record.h"
#include "mappings/dns/token.h"

/* The type that ldns knows by this mnemonic, or 0. */
uint16_t dns_ldns_type(const char *mnemonic);

/* As dns_master_read, for a type that only ldns knows. */
bool dns_ldns_parse(struct dns_record *record, const char *owner, uint16_t type,
                    struct dns_tokens rdata, const char *origin, struct fault *fault);
