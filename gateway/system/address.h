/* IP addresses, alone, with a port, or as a range. Nothing here looks a name up. */
#pragma once

#include <netinet/in.h>
#include <stdbool.h>
#include <stdint.h>

/* IPv4 is held in its IPv6 form, ::ffff:a.b.c.d, so that each address has one spelling. */
struct address {
    uint8_t bytes[16];
    uint16_t port;
};

struct network {
    struct address address;
    unsigned bits; /* of the IPv6 form */
};

union socket_address {
    struct sockaddr any;
    struct sockaddr_in v4;
    struct sockaddr_in6 v6;
};

struct address_text {
    char text[INET6_ADDRSTRLEN + sizeof "[]:65535"];
};

enum { ADDRESS_HOST_SIZE = 256 };

/* Splits HOST:PORT or [HOST]:PORT. */
bool address_split(const char *text, char host[ADDRESS_HOST_SIZE], uint16_t *port);

/* `family` is AF_INET, AF_INET6, or AF_UNSPEC for either. The port becomes 0. */
bool address_parse(const char *text, int family, struct address *address);
/* 192.0.2.1:700, [::]:700 or localhost:700. */
bool address_parse_with_port(const char *text, struct address *address);
/* `bytes` has 4 or 16 of them, as `family` says. */
struct address address_from_bytes(int family, const void *bytes, uint16_t port);
struct address address_from_socket(const union socket_address *socket);
socklen_t address_to_socket(const struct address *address, union socket_address *socket);

bool address_is_v4(const struct address *address);
struct address_text address_format(const struct address *address);
struct address_text address_format_with_port(const struct address *address);

/* ADDRESS or ADDRESS/BITS. A bit set beyond the prefix is an error: it is usually a typing slip. */
bool network_parse(const char *text, struct network *network);
bool networks_contain(const struct network *networks, size_t count, const struct address *address);
