#include "mappings/dns/address.h"

#include <arpa/inet.h>

enum { GROUPS = 8 };

bool dns_address_parse(const char *text, size_t size, uint8_t *address)
{
    return inet_pton(size == DNS_IPV4_SIZE ? AF_INET : AF_INET6, text, address) == 1;
}

static char *put_number(char *out, unsigned value, unsigned base)
{
    unsigned unit = 1;
    while (value / unit >= base)
        unit *= base;
    for (; unit; unit /= base)
        *out++ = "0123456789abcdef"[value / unit % base];
    return out;
}

static void put_ipv4(char *out, const uint8_t *address)
{
    for (size_t i = 0; i < DNS_IPV4_SIZE; i++) {
        if (i)
            *out++ = '.';
        out = put_number(out, address[i], 10);
    }
}

static void put_ipv6(char *out, const uint8_t *address)
{
    /* RFC 5952 §4.2: the first of the longest runs of two or more zero groups is left out. */
    unsigned groups[GROUPS];
    size_t gap_end = 0, gap_length = 0;
    for (size_t i = 0, run = 0; i < GROUPS; i++) {
        groups[i] = (unsigned)address[2 * i] << 8 | address[2 * i + 1];
        run = groups[i] ? 0 : run + 1;
        if (run > 1 && run > gap_length) {
            gap_end = i + 1;
            gap_length = run;
        }
    }
    if (gap_end == 5 && gap_length == 5 && groups[5] == 0xFFFF) { /* §5 */
        put_ipv4(stpcpy(out, "::ffff:"), address + DNS_IPV6_SIZE - DNS_IPV4_SIZE);
        return;
    }
    for (size_t i = 0; i < GROUPS; i++) {
        if (i + 1 == gap_end)
            out = stpcpy(out, "::");
        if (i < gap_end && i >= gap_end - gap_length)
            continue;
        if (i && i != gap_end)
            *out++ = ':';
        out = put_number(out, groups[i], 16);
    }
}

/* inet_ntop calls sprintf for each part, and glue is in most commands. */
const char *dns_address_format(struct arena *arena, const uint8_t *address, size_t size)
{
    char *text = arena_alloc(arena, size == DNS_IPV4_SIZE ? INET_ADDRSTRLEN : INET6_ADDRSTRLEN);
    if (size == DNS_IPV4_SIZE)
        put_ipv4(text, address);
    else
        put_ipv6(text, address);
    return text;
}
