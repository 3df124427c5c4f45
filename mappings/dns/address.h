/* IP addresses as text. `size` is 4 for IPv4 and 16 for IPv6. */
#pragma once

#include "mappings/dns/octets.h"

enum { DNS_IPV4_SIZE = 4, DNS_IPV6_SIZE = 16 };

/* An IPv4 address with leading zeros is refused: some read them as octal. */
bool dns_address_parse(const char *text, size_t size, uint8_t *address);

/* IPv6 as RFC 5952. */
const char *dns_address_format(struct arena *arena, const uint8_t *address, size_t size);
