/* The header of HAProxy's PROXY protocol, versions 1 and 2. */
#pragma once

#include <stddef.h>

#include "gateway/system/address.h"

/* A header that has not ended within this many bytes is invalid. */
enum { PROXY_MOST_BYTES = 4096 };

enum proxy_state { PROXY_PARTIAL, PROXY_WHOLE, PROXY_INVALID };

/* For a whole header, gives its size and the client's address. One that names no client, as for a
 * health check, leaves `*client` as it is. */
enum proxy_state proxy_parse(const char *data, size_t length, size_t *size, struct address *client);
