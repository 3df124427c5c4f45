#include <strings.h>

#include "mappings/base/text.h"
#include "mappings/dns/table.h"

/* A field's name in JSON, its attribute in dnsxml, and its kind. */
#define F(json, xml, of) .member = (json), .attribute = (xml), .kind = &DNS_KIND_##of

// clang-format off
#define DS_ROW(digest) {                                                                   \
    {F("keyTag", "keytag", 16_BITS)}, {F("algorithm", "algorithm", ALGORITHM)},            \
    {F("digestType", "digesttype", 8_BITS)}, {F("digest", NULL, digest)}}
#define KEY_ROW(key) {                                                                     \
    {F("flags", "flags", 16_BITS)}, {F("protocol", "protocol", 8_BITS)},                   \
    {F("algorithm", "algorithm", ALGORITHM)}, key}
#define PUBLIC_KEY {F("publicKey", NULL, BASE64)}
#define PUBLIC_KEY_OR_NONE {F("publicKey", NULL, BASE64_OR_NONE), .fallback = ""}
#define SIGNATURE_ROW {                                                                    \
    {F("typeCovered", "typecovered", TYPE)}, {F("algorithm", "algorithm", ALGORITHM)},     \
    {F("labels", "labels", 8_BITS)}, {F("originalTtl", "originalttl", PERIOD)},            \
    {F("signatureExpiration", "signatureexpiration", TIME)},                               \
    {F("signatureInception", "signatureinception", TIME)}, {F("keyTag", "keytag", 16_BITS)}, \
    {F("signersName", "signersname", NAME)}, {F("signature", NULL, BASE64)}}
#define SERVICE_ROW {                                                                      \
    {F("svcPriority", NULL, 16_BITS)}, {F("targetName", NULL, NAME)},                      \
    {F("svcParams", NULL, SVC_PARAMS), .fallback = ""}}
#define NSEC3_HASH                                                                         \
    {F("hashAlgorithm", "hashalgorithm", 8_BITS)}, {F("flags", "flags", 8_BITS)},          \
    {F("iterations", "iterations", 16_BITS)},                                              \
    {F("salt", "salt", SALT), .length_attribute = "saltlength"}
#define TYPE_BIT_MAPS {F("typeBitMaps", "typebitmaps", TYPES), .fallback = ""}
#define PREFERENCE {F("preference", "preference", 16_BITS)}

/* The types of nearly every command come first, as the table is searched in order. */
static const struct dns_type TYPES[] = {
    {DNS_NS, "ns", .fields = {{F("nsdname", "nsdname", HOST)}}, .always_fits = true},
    {DNS_A, "a", .fields = {{F("address", "address", IPV4)}}, .always_fits = true},
    {DNS_AAAA, "aaaa", .fields = {{F("address", "ip6address", IPV6)}}, .always_fits = true},
    {DNS_DS, "ds", .fields = DS_ROW(DIGEST), .always_fits = true},
    {DNS_DNSKEY, "dnskey", .fields = KEY_ROW(PUBLIC_KEY), .always_fits = true},

    /* RFC 1035 */
    {5, "cname", .fields = {{F("cname", "host", NAME)}}},
    {6, "soa", .fields = {
        {F("mname", "mname", NAME)}, {F("rname", "rname", NAME)}, {F("serial", "serial", 32_BITS)},
        {F("refresh", "refresh", PERIOD)}, {F("retry", "retry", PERIOD)},
        {F("expire", "expire", PERIOD)}, {F("minimum", "minimum", PERIOD)}}},
    {7, "mb", .fields = {{F("madname", "madname", NAME)}}},
    {8, "mg", .fields = {{F("mgmname", "mgmname", NAME)}}},
    {9, "mr", .fields = {{F("newname", "newname", NAME)}}},
    {10, "null", .fields = {{F("data", NULL, GENERIC)}}},
    {11, "wks", .fields = {
        {F("address", "address", IPV4)}, {F("protocol", "protocol", PROTOCOL)},
        {F("bitMap", NULL, PORTS), .fallback = ""}}},
    {12, "ptr", .fields = {{F("ptrdname", "ptrdname", NAME)}}},
    {13, "hinfo", .fields = {{F("cpu", "cpu", STRING)}, {F("os", "os", STRING)}}},
    {14, "minfo", .fields = {{F("rmailbx", "rmailbx", NAME)}, {F("emailbx", "emailbx", NAME)}}},
    {15, "mx", .fields = {PREFERENCE, {F("exchange", "exchange", NAME)}}},
    {16, "txt", .fields = {{F("txtData", NULL, STRINGS)}}},

    /* RFC 1183 */
    {17, "rp", .fields = {
        {F("mboxDname", "mbox-dname", NAME)}, {F("txtDname", "txt-dname", NAME)}}},
    {18, "afsdb", .fields = {
        {F("subtype", "subtype", 16_BITS)}, {F("hostname", "hostname", NAME)}}},
    {19, "x25", .fields = {{F("psdnAddress", "psdn-address", DIGITS)}}},
    {20, "isdn", .fields = {
        {F("isdnAddress", "isdn-address", STRING)}, {F("sa", "sa", STRING), .optional = true}}},
    {21, "rt", .fields = {PREFERENCE, {F("intermediateHost", "intermediate-host", NAME)}}},

    /* RFC 1706 */
    {22, "nsap", .fields = {{F("nsap", "nsap", NSAP)}}},
    /* RFC 2535 */
    {DNS_SIG, "sig", .fields = SIGNATURE_ROW},
    {25, "key", .fields = KEY_ROW(PUBLIC_KEY_OR_NONE)},
    /* RFC 2163 */
    {26, "px", .fields = {
        PREFERENCE, {F("map822", "map822", NAME)}, {F("mapx400", "mapx400", NAME)}}},
    /* RFC 1712 */
    {27, "gpos", .fields = {
        {F("longitude", "longitude", DECIMAL)}, {F("latitude", "latitude", DECIMAL)},
        {F("altitude", "altitude", DECIMAL)}}},
    /* RFC 1876 */
    {29, "loc", .master_order = "456123", .fields = {
        {F("version", "version", ZERO), .fallback = "0", .constant = true},
        {F("size", "size", PRECISION), .fallback = "1m"},
        {F("horizPre", "horizpre", PRECISION), .fallback = "10000m"},
        {F("vertPre", "vertpre", PRECISION), .fallback = "10m"},
        {F("latitude", "latitude", LATITUDE)}, {F("longitude", "longitude", LONGITUDE)},
        {F("altitude", "altitude", ALTITUDE)}}},
    /* RFC 2782 */
    {33, "srv", .fields = {
        {F("priority", "priority", 16_BITS)}, {F("weight", "weight", 16_BITS)},
        {F("port", "port", 16_BITS)}, {F("target", "target", NAME)}}},
    /* RFC 3403 */
    {35, "naptr", .fields = {
        {F("order", "order", 16_BITS)}, PREFERENCE, {F("flags", "flags", STRING)},
        {F("services", "services", STRING)}, {F("regexp", "regexp", STRING)},
        {F("replacement", "replacement", NAME)}}},
    /* RFC 2230 */
    {36, "kx", .fields = {PREFERENCE, {F("exchanger", "exchanger", NAME)}}},
    /* RFC 4398 */
    {37, "cert", .fields = {
        {F("type", "type", CERT_TYPE)}, {F("keyTag", "keytag", 16_BITS)},
        {F("algorithm", "algorithm", ALGORITHM)}, {F("certificate", NULL, BASE64)}}},
    /* RFC 2874 */
    {38, "a6", .fields = {
        {F("prefixLength", "prefixlength", PREFIX_LENGTH)},
        {F("addressSuffix", "addresssuffix", A6_SUFFIX)},
        {F("prefixName", "prefixname", A6_NAME)}}},
    /* RFC 6672 */
    {39, "dname", .fields = {{F("target", "target", NAME)}}},
    /* draft-eastlake-kitchen-sink-00 */
    {40, "sink", .element = DNS_ELEMENT_NONE, .fields = {
        {F("coding", NULL, 8_BITS)}, {F("subcoding", NULL, 8_BITS)},
        {F("data", NULL, BASE64_OR_NONE), .fallback = ""}}},
    /* RFC 3123 */
    {DNS_APL, "apl", .fields = {{F("apItems", NULL, PREFIXES), .fallback = ""}}},
    /* RFC 4255 */
    {44, "sshfp", .fields = {
        {F("algorithm", "algorithm", SSH_ALGORITHM)}, {F("fpType", "fptype", SSH_DIGEST)},
        {F("fingerprint", NULL, HEX)}}},
    /* RFC 4025 */
    {45, "ipseckey", .element = DNS_ELEMENT_READ_ONLY, .fields = {
        {F("precedence", "precedence", 8_BITS)}, {F("gatewayType", "gatewaytype", GATEWAY_TYPE)},
        {F("algorithm", "algorithm", 8_BITS)}, {F("gateway", "gateway", GATEWAY)},
        PUBLIC_KEY_OR_NONE}},
    /* RFC 4034 */
    {46, "rrsig", .fields = SIGNATURE_ROW},
    {47, "nsec", .fields = {{F("nextDomainName", "nextdomainname", NAME)}, TYPE_BIT_MAPS}},
    /* RFC 4701 */
    {49, "dhcid", .fields = {{F("data", NULL, BASE64)}}},
    /* RFC 5155 */
    {50, "nsec3", .fields = {
        NSEC3_HASH,
        {F("nextHashedOwnerName", "nexthashedownername", BASE32), .length_attribute = "hashlength"},
        TYPE_BIT_MAPS}},
    {51, "nsec3param", .fields = {NSEC3_HASH}},
    /* RFC 6698 */
    {52, "tlsa", .element = DNS_ELEMENT_NONE, .fields = {
        {F("certificateUsage", NULL, 8_BITS)}, {F("selector", NULL, 8_BITS)},
        {F("matchingType", NULL, 8_BITS)}, {F("certificateAssociationData", NULL, HEX)}}},
    /* RFC 7344 */
    {59, "cds", .element = DNS_ELEMENT_NONE, .fields = DS_ROW(HEX)},
    {60, "cdnskey", .element = DNS_ELEMENT_NONE, .fields = KEY_ROW(PUBLIC_KEY)},
    /* RFC 9460 */
    {64, "svcb", .element = DNS_ELEMENT_NONE, .fields = SERVICE_ROW},
    {65, "https", .element = DNS_ELEMENT_NONE, .fields = SERVICE_ROW},
    /* RFC 4408 */
    {99, "spf", .fields = {{F("txtData", NULL, STRINGS)}}},
    /* RFC 2930 */
    {249, "tkey", .master_generic = true, .fields = {
        {F("algorithm", "algorithm", NAME)}, {F("inception", "inception", 32_BITS)},
        {F("expiration", "expiration", 32_BITS)}, {F("mode", "mode", 16_BITS)},
        {F("error", "error", RCODE)},
        {F("keyData", "keydata", COUNTED_HEX), .length_attribute = "keysize"},
        {F("otherData", NULL, COUNTED_HEX), .length_attribute = "othersize", .fallback = ""}}},
    /* RFC 8945 */
    {250, "tsig", .master_generic = true, .fields = {
        {F("algorithmName", "algorithm", NAME)}, {F("timeSigned", "timesigned", 48_BITS)},
        {F("fudge", "fudge", 16_BITS)},
        {F("mac", "mac", COUNTED_HEX), .length_attribute = "macsize"},
        {F("originalId", "originalid", 16_BITS)}, {F("error", "error", RCODE), .fallback = "0"},
        {F("otherData", NULL, COUNTED_HEX), .length_attribute = "otherlen", .fallback = ""}}},
    /* RFC 8659 */
    {257, "caa", .element = DNS_ELEMENT_NONE, .fields = {
        {F("flags", NULL, 8_BITS)}, {F("tag", NULL, TAG)}, {F("value", NULL, LONG_STRING)}}},
    /* RFC 4431 */
    {32769, "dlv", .fields = DS_ROW(HEX)},
};
// clang-format on

static const struct dns_type UNKNOWN = {.fields = {{F("data", NULL, GENERIC)}},
                                        .element = DNS_ELEMENT_NONE};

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

bool dns_class_is_in(const char *text)
{
    return !strcasecmp(text, "IN") || !strcasecmp(text, "CLASS1") || text_equal(text, "1");
}
