/* One DNS record as JSON (draft-simmen-rpp-dns-data-01 §3.1.2). */
#pragma once

#include "mappings/dns/record.h"
#include "mappings/rpp/json.h"
#include "mappings/rpp/settings.h"

/* Returns a new reference. A record with a defect is written as it was read. */
json_t *rpp_record_write(struct arena *arena, const struct dns_record *record, const char *apex,
                         enum rpp_dialect dialect);

/* Reads a record in either dialect; `json` becomes its origin. This cannot fail: an unknown
 * mnemonic, a class other than IN, an owner outside the apex or bad rdata is the record's defect.
 * Its owner and type are set as far as they are known, but a record of another class has type 0,
 * and an unreadable owner is taken to be the apex. */
struct dns_record rpp_record_read(struct arena *arena, const json_t *json, const char *apex);
