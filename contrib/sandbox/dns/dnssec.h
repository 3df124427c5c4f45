/* DS records: their digests, and those that the registry makes from keys (RFC 4034 §5.1). */
#pragma once

#include "contrib/sandbox/dns/records.h"

/* Refuses a digest of the wrong length. Then gives each key in `domain` that has no DS one with
 * SHA-256, and drops those made earlier whose key has gone. `derived` is an object, kept with the
 * domain, that remembers which were made here. `records` is out of date afterwards. */
bool dnssec_complete(struct call *call, const struct records *records, json_t *domain,
                     json_t *derived);
