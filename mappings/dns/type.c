#include <strings.h>

#include "mappings/base/text.h"
#include "mappings/dns/table.h"

#define FIELD(json, xml, of) .member = (json), .attribute = (xml), .kind = &DNS_KIND_##of

// clang-format off
static const struct dns_type TYPES[] = {
    {DNS_A, "a", {{FIELD("address", "address", IPV4)}}},
    {DNS_NS, "ns", {{FIELD("nsdname", "nsdname", HOST)}}},
    {DNS_AAAA, "aaaa", {{FIELD("address", "ip6address", IPV6)}}},
    {DNS_DS, "ds", {{FIELD("keyTag", "keytag", 16_BITS)}, {FIELD("algorithm", "algorithm", ALGORITHM)},
        {FIELD("digestType", "digesttype", 8_BITS)}, {FIELD("digest", NULL, DIGEST)}}},
    {DNS_DNSKEY, "dnskey", {{FIELD("flags", "flags", 16_BITS)}, {FIELD("protocol", "protocol", 8_BITS)},
        {FIELD("algorithm", "algorithm", ALGORITHM)}, {FIELD("publicKey", NULL, BASE64)}}},
};
// clang-format on

static const struct dns_type UNKNOWN = {.fields = {{FIELD("data", NULL, DIGEST)}}};

const struct dns_type *dns_type_row(uint16_t type)
{
    for (size_t i = 0; i < ARRAY_COUNT(TYPES); i++)
        if (TYPES[i].number == type)
            return &TYPES[i];
    return &UNKNOWN;
}

uint16_t dns_type_parse(const char *text)
{
    for (size_t i = 0; i < ARRAY_COUNT(TYPES); i++)
        if (strcasecmp(text, TYPES[i].name) == 0)
            return TYPES[i].number;
    uint64_t number;
    if (strncasecmp(text, "type", strlen("type")) != 0 ||
        !text_to_number(text + strlen("type"), &number) || number > UINT16_MAX)
        return 0;
    return (uint16_t)number;
}

const char *dns_type_name(struct arena *arena, uint16_t type)
{
    const char *name = dns_type_row(type)->name;
    return name ? name : text_join(arena, "type", text_from_number(arena, type), NULL);
}
