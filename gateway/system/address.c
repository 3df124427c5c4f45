#include "gateway/system/address.h"

#include <arpa/inet.h>
#include <stdio.h>

#include "mappings/base/text.h"

enum { V4_OFFSET = 12, V4_PREFIX_BITS = 96, ALL_BITS = 128 };

static const uint8_t V4_PREFIX[V4_OFFSET] = {[10] = 0xFF, [11] = 0xFF};

static bool copy_host(char host[ADDRESS_HOST_SIZE], const char *start, const char *end)
{
    if (end <= start || end - start >= ADDRESS_HOST_SIZE)
        return false;
    *(char *)mempcpy(host, start, (size_t)(end - start)) = '\0';
    return true;
}

bool address_split(const char *text, char host[ADDRESS_HOST_SIZE], uint16_t *port)
{
    const char *colon = strrchr(text, ':');
    uint64_t number;
    if (!colon || !text_to_number(colon + 1, &number) || number > UINT16_MAX)
        return false;
    *port = (uint16_t)number;
    if (*text == '[')
        return colon[-1] == ']' && copy_host(host, text + 1, colon - 1);
    return strchr(text, ':') == colon && copy_host(host, text, colon);
}

struct address address_from_bytes(int family, const void *bytes, uint16_t port)
{
    struct address address = {.port = port};
    size_t offset = family == AF_INET ? V4_OFFSET : 0;
    memcpy(address.bytes, V4_PREFIX, offset);
    memcpy(address.bytes + offset, bytes, sizeof address.bytes - offset);
    return address;
}

bool address_parse(const char *text, int family, struct address *address)
{
    if (family == AF_UNSPEC)
        family = strchr(text, ':') ? AF_INET6 : AF_INET;
    struct in6_addr bytes;
    if (inet_pton(family, text, &bytes) != 1)
        return false;
    *address = address_from_bytes(family, &bytes, 0);
    return true;
}

bool address_parse_with_port(const char *text, struct address *address)
{
    char host[ADDRESS_HOST_SIZE];
    uint16_t port;
    if (!address_split(text, host, &port) ||
        !address_parse(text_equal(host, "localhost") ? "127.0.0.1" : host, AF_UNSPEC, address))
        return false;
    address->port = port;
    return true;
}

struct address address_from_socket(const union socket_address *socket)
{
    if (socket->any.sa_family == AF_INET)
        return address_from_bytes(AF_INET, &socket->v4.sin_addr, ntohs(socket->v4.sin_port));
    return address_from_bytes(AF_INET6, &socket->v6.sin6_addr, ntohs(socket->v6.sin6_port));
}

socklen_t address_to_socket(const struct address *address, union socket_address *socket)
{
    if (address_is_v4(address)) {
        socket->v4 = (struct sockaddr_in){.sin_family = AF_INET, .sin_port = htons(address->port)};
        memcpy(&socket->v4.sin_addr, address->bytes + V4_OFFSET, sizeof socket->v4.sin_addr);
        return sizeof socket->v4;
    }
    socket->v6 = (struct sockaddr_in6){.sin6_family = AF_INET6, .sin6_port = htons(address->port)};
    memcpy(&socket->v6.sin6_addr, address->bytes, sizeof socket->v6.sin6_addr);
    return sizeof socket->v6;
}

bool address_is_v4(const struct address *address)
{
    return memcmp(address->bytes, V4_PREFIX, sizeof V4_PREFIX) == 0;
}

struct address_text address_format(const struct address *address)
{
    struct address_text out;
    bool v4 = address_is_v4(address);
    inet_ntop(v4 ? AF_INET : AF_INET6, address->bytes + (v4 ? V4_OFFSET : 0), out.text,
              sizeof out.text);
    return out;
}

struct address_text address_format_with_port(const struct address *address)
{
    struct address_text out;
    snprintf(out.text, sizeof out.text, address_is_v4(address) ? "%.45s:%u" : "[%.45s]:%u",
             address_format(address).text, address->port);
    return out;
}

/* Whether `address`, cut to the network's prefix, is the network's own address. */
static bool network_contains(const struct network *network, const struct address *address)
{
    unsigned bits = network->bits;
    for (size_t i = 0; i < sizeof address->bytes; i++) {
        unsigned kept = bits < 8 ? bits : 8;
        bits -= kept;
        if ((address->bytes[i] & (0xFF00U >> kept)) != network->address.bytes[i])
            return false;
    }
    return address_is_v4(address) == address_is_v4(&network->address);
}

bool network_parse(const char *text, struct network *network)
{
    char host[ADDRESS_HOST_SIZE];
    const char *slash = strchrnul(text, '/');
    if (!copy_host(host, text, slash) || !address_parse(host, AF_UNSPEC, &network->address))
        return false;
    unsigned implied = strchr(host, ':') ? 0 : V4_PREFIX_BITS;
    uint64_t bits = ALL_BITS - implied;
    if (*slash && (!text_to_number(slash + 1, &bits) || bits > ALL_BITS - implied))
        return false;
    network->bits = implied + (unsigned)bits;
    return network_contains(network, &network->address);
}

bool networks_contain(const struct network *networks, size_t count, const struct address *address)
{
    for (size_t i = 0; i < count; i++)
        if (network_contains(&networks[i], address))
            return true;
    return false;
}
