/* Objects are kept in the `ietf` dialect. These respell one in place, from and to the dialect
 * served, so a database can be served in either. */
#pragma once

#include "contrib/sandbox/base/call.h"

/* `object` must have passed its schema. */
void dialect_read(struct call *call, json_t *object);
void dialect_write(struct call *call, json_t *object);

/* For JSONPaths: how the client spells a member, given as "hostName", "nameservers" or
 * "maxSigLifetime". Any other name is returned as it is. */
const char *dialect_name(const struct call *call, const char *name);
