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
    {"ns", DNS_NS, .fields = {{F("nsdname", "nsdname", HOST)}}, .always_fits = true},
    {"a", DNS_A, .fields = {{F("address", "address", IPV4)}}, .always_fits = true},
    {"aaaa", DNS_AAAA, .fields = {{F("address", "ip6address", IPV6)}}, .always_fits = true},
    {"ds", DNS_DS, .fields = DS_ROW(DIGEST), .always_fits = true},
    {"dnskey", DNS_DNSKEY, .fields = KEY_ROW(PUBLIC_KEY), .always_fits = true},

    /* RFC 1035 */
    {"cname", 5, .fields = {{F("cname", "host", NAME)}}},
    {"soa", DNS_SOA, .fields = {
        {F("mname", "mname", NAME)}, {F("rname", "rname", NAME)}, {F("serial", "serial", 32_BITS)},
        {F("refresh", "refresh", PERIOD)}, {F("retry", "retry", PERIOD)},
        {F("expire", "expire", PERIOD)}, {F("minimum", "minimum", PERIOD)}}},
    {"mb", 7, .fields = {{F("madname", "madname", NAME)}}},
    {"mg", 8, .fields = {{F("mgmname", "mgmname", NAME)}}},
    {"mr", 9, .fields = {{F("newname", "newname", NAME)}}},
    {"null", 10, .fields = {{F("data", NULL, GENERIC)}}},
    {"wks", 11, .fields = {
        {F("address", "address", IPV4)}, {F("protocol", "protocol", PROTOCOL)},
        {F("bitMap", NULL, PORTS), .fallback = ""}}},
    {"ptr", 12, .fields = {{F("ptrdname", "ptrdname", NAME)}}},
    {"hinfo", 13, .fields = {{F("cpu", "cpu", STRING)}, {F("os", "os", STRING)}}},
    {"minfo", 14, .fields = {{F("rmailbx", "rmailbx", NAME)}, {F("emailbx", "emailbx", NAME)}}},
    {"mx", 15, .fields = {PREFERENCE, {F("exchange", "exchange", NAME)}}},
    {"txt", 16, .fields = {{F("txtData", NULL, STRINGS)}}},

    /* RFC 1183 */
    {"rp", 17, .fields = {
        {F("mboxDname", "mbox-dname", NAME)}, {F("txtDname", "txt-dname", NAME)}}},
    {"afsdb", 18, .fields = {
        {F("subtype", "subtype", 16_BITS)}, {F("hostname", "hostname", NAME)}}},
    {"x25", 19, .fields = {{F("psdnAddress", "psdn-address", DIGITS)}}},
    {"isdn", 20, .fields = {
        {F("isdnAddress", "isdn-address", STRING)}, {F("sa", "sa", STRING), .optional = true}}},
    {"rt", 21, .fields = {PREFERENCE, {F("intermediateHost", "intermediate-host", NAME)}}},

    /* RFC 1706 */
    {"nsap", 22, .fields = {{F("nsap", "nsap", NSAP)}}},
    /* RFC 2535 */
    {"sig", DNS_SIG, .fields = SIGNATURE_ROW},
    {"key", 25, .fields = KEY_ROW(PUBLIC_KEY_OR_NONE)},
    /* RFC 2163 */
    {"px", 26, .fields = {
        PREFERENCE, {F("map822", "map822", NAME)}, {F("mapx400", "mapx400", NAME)}}},
    /* RFC 1712 */
    {"gpos", 27, .fields = {
        {F("longitude", "longitude", DECIMAL)}, {F("latitude", "latitude", DECIMAL)},
        {F("altitude", "altitude", DECIMAL)}}},
    /* RFC 1876 */
    {"loc", 29, .master_order = "456123", .fields = {
        {F("version", "version", ZERO), .fallback = "0", .constant = true},
        {F("size", "size", PRECISION), .fallback = "1m"},
        {F("horizPre", "horizpre", PRECISION), .fallback = "10000m"},
        {F("vertPre", "vertpre", PRECISION), .fallback = "10m"},
        {F("latitude", "latitude", LATITUDE)}, {F("longitude", "longitude", LONGITUDE)},
        {F("altitude", "altitude", ALTITUDE)}}},
    /* RFC 2782 */
    {"srv", 33, .fields = {
        {F("priority", "priority", 16_BITS)}, {F("weight", "weight", 16_BITS)},
        {F("port", "port", 16_BITS)}, {F("target", "target", NAME)}}},
    /* RFC 3403 */
    {"naptr", 35, .fields = {
        {F("order", "order", 16_BITS)}, PREFERENCE, {F("flags", "flags", STRING)},
        {F("services", "services", STRING)}, {F("regexp", "regexp", STRING)},
        {F("replacement", "replacement", NAME)}}},
    /* RFC 2230 */
    {"kx", 36, .fields = {PREFERENCE, {F("exchanger", "exchanger", NAME)}}},
    /* RFC 4398 */
    {"cert", 37, .fields = {
        {F("type", "type", CERT_TYPE)}, {F("keyTag", "keytag", 16_BITS)},
        {F("algorithm", "algorithm", ALGORITHM)}, {F("certificate", NULL, BASE64)}}},
    /* RFC 2874 */
    {"a6", 38, .fields = {
        {F("prefixLength", "prefixlength", PREFIX_LENGTH)},
        {F("addressSuffix", "addresssuffix", A6_SUFFIX)},
        {F("prefixName", "prefixname", A6_NAME)}}},
    /* RFC 6672 */
    {"dname", 39, .fields = {{F("target", "target", NAME)}}},
    /* draft-eastlake-kitchen-sink-00 */
    {"sink", 40, .element = DNS_ELEMENT_NONE, .fields = {
        {F("coding", NULL, 8_BITS)}, {F("subcoding", NULL, 8_BITS)},
        {F("data", NULL, BASE64_OR_NONE), .fallback = ""}}},
    /* RFC 3123 */
    {"apl", DNS_APL, .fields = {{F("apItems", NULL, PREFIXES), .fallback = ""}}},
    /* RFC 4255 */
    {"sshfp", 44, .fields = {
        {F("algorithm", "algorithm", SSH_ALGORITHM)}, {F("fpType", "fptype", SSH_DIGEST)},
        {F("fingerprint", NULL, HEX)}}},
    /* RFC 4025 */
    {"ipseckey", 45, .element = DNS_ELEMENT_READ_ONLY, .fields = {
        {F("precedence", "precedence", 8_BITS)}, {F("gatewayType", "gatewaytype", GATEWAY_TYPE)},
        {F("algorithm", "algorithm", 8_BITS)}, {F("gateway", "gateway", GATEWAY)},
        PUBLIC_KEY_OR_NONE}},
    /* RFC 4034 */
    {"rrsig", 46, .fields = SIGNATURE_ROW},
    {"nsec", 47, .fields = {{F("nextDomainName", "nextdomainname", NAME)}, TYPE_BIT_MAPS}},
    /* RFC 4701 */
    {"dhcid", 49, .fields = {{F("data", NULL, BASE64)}}},
    /* RFC 5155 */
    {"nsec3", 50, .fields = {
        NSEC3_HASH,
        {F("nextHashedOwnerName", "nexthashedownername", BASE32), .length_attribute = "hashlength"},
        TYPE_BIT_MAPS}},
    {"nsec3param", 51, .fields = {NSEC3_HASH}},
    /* RFC 6698 */
    {"tlsa", 52, .element = DNS_ELEMENT_NONE, .fields = {
        {F("certificateUsage", NULL, 8_BITS)}, {F("selector", NULL, 8_BITS)},
        {F("matchingType", NULL, 8_BITS)}, {F("certificateAssociationData", NULL, HEX)}}},
    /* RFC 7344 */
    {"cds", 59, .element = DNS_ELEMENT_NONE, .fields = DS_ROW(HEX)},
    {"cdnskey", 60, .element = DNS_ELEMENT_NONE, .fields = KEY_ROW(PUBLIC_KEY)},
    /* RFC 9460 */
    {"svcb", 64, .element = DNS_ELEMENT_NONE, .fields = SERVICE_ROW},
    {"https", 65, .element = DNS_ELEMENT_NONE, .fields = SERVICE_ROW},
    /* RFC 4408 */
    {"spf", 99, .fields = {{F("txtData", NULL, STRINGS)}}},
    /* RFC 2930 */
    {"tkey", 249, .master_generic = true, .fields = {
        {F("algorithm", "algorithm", NAME)}, {F("inception", "inception", 32_BITS)},
        {F("expiration", "expiration", 32_BITS)}, {F("mode", "mode", 16_BITS)},
        {F("error", "error", RCODE)},
        {F("keyData", "keydata", COUNTED_HEX), .length_attribute = "keysize"},
        {F("otherData", NULL, COUNTED_HEX), .length_attribute = "othersize", .fallback = ""}}},
    /* RFC 8945 */
    {"tsig", 250, .master_generic = true, .fields = {
        {F("algorithmName", "algorithm", NAME)}, {F("timeSigned", "timesigned", 48_BITS)},
        {F("fudge", "fudge", 16_BITS)},
        {F("mac", "mac", COUNTED_HEX), .length_attribute = "macsize"},
        {F("originalId", "originalid", 16_BITS)}, {F("error", "error", RCODE), .fallback = "0"},
        {F("otherData", NULL, COUNTED_HEX), .length_attribute = "otherlen", .fallback = ""}}},
    /* RFC 8659 */
    {"caa", 257, .element = DNS_ELEMENT_NONE, .fields = {
        {F("flags", NULL, 8_BITS)}, {F("tag", NULL, TAG)}, {F("value", NULL, LONG_STRING)}}},
    /* RFC 4431 */
    {"dlv", 32769, .fields = DS_ROW(HEX)},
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
