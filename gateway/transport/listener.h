/* Listening sockets. */
#pragma once

#include "gateway/system/address.h"

/* Opens `count` non-blocking sockets on one address, among which the kernel spreads connections.
 * Port 0 is replaced by the one chosen. On failure it sets errno, and leaves none open. */
bool listener_open(struct address *address, int sockets[], size_t count);
