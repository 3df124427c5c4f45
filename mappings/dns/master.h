/* A record's rdata as a master file has it (RFC 1035 §5.1). */
#pragma once

#include "mappings/dns/record.h"

/* As dns_type_parse, but also knows the mnemonics that only ldns has, such as URI. */
uint16_t dns_master_type(const char *text);

/* Reads what follows the type: words and quoted strings, with any parentheses, comments and line
 * breaks; or RFC 3597's `\# 2 ABCD`, for any type. Names without a final dot are relative to
 * `origin`, or absolute when that is NULL. ldns reads the types that the table lacks. Fails as
 * dns_record_make does. Read the owner with dns_name_read. */
bool dns_master_read(struct dns_record *record, const char *owner, uint16_t type, const char *rdata,
                     const char *origin, struct fault *fault);

/* The rdata of a record without a defect: one line of printable ASCII, with absolute names. It goes
 * with the type as dns_type_name gives it, in upper case. */
const char *dns_master_write(struct arena *arena, const struct dns_record *record);
