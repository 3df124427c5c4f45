/* How DS and DNSKEY records belong together (RFC 4034 §5.1.4). */
#pragma once

#include "mappings/dns/record.h"

/* Whether `ds` was made from `key`. False for a digest type that cannot be computed. */
bool dns_ds_matches(struct arena *arena, const struct dns_record *ds, const struct dns_record *key);

/* The SHA-256 DS of a key. */
struct dns_record dns_ds_from_key(struct arena *arena, const struct dns_record *key);

/* For each of `records`: if it is a DS, the key among them that it was made from; else NULL.
 * Records with a defect take no part. Takes time linear in their number. */
const struct dns_record **dns_ds_keys(struct arena *arena, const struct dns_records *records);

/* A key's public part as XML Schema's base64Binary demands it: padded, with no stray bits. */
const char *dns_key_base64(struct arena *arena, const struct dns_record *key);
