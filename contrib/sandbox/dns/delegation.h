/* Which records a domain may hold together. */
#pragma once

#include "contrib/sandbox/dns/records.h"

/* A domain is delegated, by ns records with their glue or by host objects, or else it holds
 * authoritative data: never both (the DNS draft, §4.5). */
bool delegation_check(struct call *call, const struct records *records, bool has_host_objects);
