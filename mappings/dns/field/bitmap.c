/* Record types in rdata, and the sets that the wire holds as bit maps. */
#include <strings.h>

#include "mappings/base/text.h"
#include "mappings/dns/field/kind.h"
#include "mappings/dns/master.h"

enum { MAP_SIZE = (UINT16_MAX + 1) / 8, WINDOW_SIZE = 32 };

/* How the members of a set are read and named. */
struct members {
    bool (*parse)(const char *word, uint64_t *number);
    const char *(*format)(struct arena *arena, uint64_t number);
};

static bool type_parse(const char *word, uint64_t *type)
{
    if (text_to_number(word, type))
        return *type <= UINT16_MAX;
    *type = dns_master_type(word);
    return *type || strcasecmp(word, "TYPE0") == 0;
}

static const char *type_format(struct arena *arena, uint64_t type)
{
    return text_upper(arena, dns_type_name(arena, (uint16_t)type));
}

/* A few services by name: /etc/services differs between machines. */
static bool port_parse(const char *word, uint64_t *port)
{
    static const struct dns_mnemonic SERVICES[] = {
        {"ftp", 21}, {"telnet", 23}, {"smtp", 25}, {"domain", 53}};
    for (size_t i = 0; i < ARRAY_COUNT(SERVICES); i++) {
        *port = SERVICES[i].value;
        if (strcasecmp(word, SERVICES[i].name) == 0)
            return true;
    }
    return text_to_number(word, port) && *port <= UINT16_MAX;
}

static const struct members TYPES = {type_parse, type_format},
                            PORTS = {port_parse, text_from_number};

static bool map_parse(struct arena *arena, const char *text, const struct members *members,
                      uint8_t *map)
{
    for (char *rest = dns_words(arena, text); rest;) {
        uint64_t number;
        if (!members->parse(strsep(&rest, " "), &number))
            return false;
        map[number / 8] |= (uint8_t)(0x80 >> number % 8);
    }
    return true;
}

static void map_format(struct buffer *text, struct dns_octets map, uint64_t first,
                       const struct members *members)
{
    for (size_t bit = 0; bit < 8 * map.length; bit++) {
        if (!(map.data[bit / 8] & 0x80 >> bit % 8))
            continue;
        if (text->length)
            buffer_add_char(text, ' ');
        buffer_add(text, members->format(text->arena, first + bit));
    }
}

static struct dns_octets without_final_zeros(const uint8_t *map, size_t length)
{
    while (length && !map[length - 1])
        length--;
    return (struct dns_octets){map, length};
}

static bool type_encode(struct dns_scope *scope, const char *text, struct buffer *wire)
{
    uint64_t type;
    if (!type_parse(text_collapse(scope->arena, text), &type))
        return false;
    dns_octets_add_number(wire, 2, type);
    return true;
}

static const char *type_decode(struct dns_scope *scope, struct dns_octets *wire)
{
    uint64_t type;
    return dns_octets_take_number(wire, 2, &type) ? type_format(scope->arena, type) : NULL;
}

const struct dns_kind DNS_KIND_TYPE = {
    .expected = "a record type", .encode = type_encode, .decode = type_decode};

/* RFC 4034 §4.1.2. */
static bool types_encode(struct dns_scope *scope, const char *text, struct buffer *wire)
{
    uint8_t map[MAP_SIZE] = {0};
    if (!map_parse(scope->arena, text, &TYPES, map))
        return false;
    for (size_t window = 0; window < MAP_SIZE / WINDOW_SIZE; window++) {
        struct dns_octets bits = without_final_zeros(map + window * WINDOW_SIZE, WINDOW_SIZE);
        if (bits.length) {
            dns_octets_add_number(wire, 1, window);
            dns_octets_add_counted(wire, 1, bits);
        }
    }
    return true;
}

static const char *types_decode(struct dns_scope *scope, struct dns_octets *wire)
{
    struct buffer text = {.arena = scope->arena};
    for (uint64_t window, least = 0; dns_octets_take_number(wire, 1, &window); least = window + 1) {
        struct dns_octets bits;
        if (window < least || !dns_octets_take_counted(wire, 1, &bits) || !bits.length ||
            bits.length > WINDOW_SIZE || !bits.data[bits.length - 1])
            return NULL;
        map_format(&text, bits, window * WINDOW_SIZE * 8, &TYPES);
    }
    return buffer_text(&text);
}

const struct dns_kind DNS_KIND_TYPES = {.expected = "a list of record types",
                                        .shape = DNS_WORDS,
                                        .encode = types_encode,
                                        .decode = types_decode};

/* RFC 1035 §3.4.2. */
static bool ports_encode(struct dns_scope *scope, const char *text, struct buffer *wire)
{
    uint8_t map[MAP_SIZE] = {0};
    return map_parse(scope->arena, text, &PORTS, map) &&
           dns_octets_add_counted(wire, 0, without_final_zeros(map, sizeof map));
}

static const char *ports_decode(struct dns_scope *scope, struct dns_octets *wire)
{
    struct buffer text = {.arena = scope->arena};
    struct dns_octets map;
    if (!dns_octets_take_counted(wire, 0, &map) || map.length > MAP_SIZE)
        return NULL;
    map_format(&text, map, 0, &PORTS);
    return buffer_text(&text);
}

const struct dns_kind DNS_KIND_PORTS = {.expected = "a list of port numbers",
                                        .shape = DNS_WORDS,
                                        .encode = ports_encode,
                                        .decode = ports_decode};
