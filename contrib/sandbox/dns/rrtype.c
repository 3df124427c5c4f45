#include "contrib/sandbox/dns/rrtype.h"

#include "contrib/sandbox/base/syntax.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool nsdname_is_valid(const char *text)
{
    char name[256];
    size_t length = strlen(text);
    if (length == 0 || length >= sizeof name)
        return false;
    snprintf(name, sizeof name, "%.*s", (int)length - (text[length - 1] == '.'), text);
    return syntax_is_host_name(syntax_fold(name));
}

static bool key_is_valid(const char *text)
{
    return text[0] && strlen(text) <= 8192 && syntax_is_base64(text);
}

/* RFC 3597 §5 */
static bool generic_is_valid(const char *text)
{
    if (strncmp(text, "\\# ", 3) != 0 || !isdigit((unsigned char)text[3]))
        return false;
    char *rest;
    unsigned long octets = strtoul(text + 3, &rest, 10), digits = 0;
    if (*rest && *rest != ' ')
        return false;
    for (; isxdigit((unsigned char)*rest) || *rest == ' '; rest++)
        digits += *rest != ' ';
    return !*rest && octets <= 65535 && digits == 2 * octets;
}

#define FIELD(name, shape)    \
    {                         \
        name, shape, REQUIRED \
    }
#define AMONG(list) (&(const struct shape){.type = SHAPE_DIGITS, .words = (list)})
#define OCTET DIGITS(255)
#define SHORT DIGITS(65535)
#define TARGET TEXT(syntax_is_ascii_line, "a domain name")
#define ALGORITHM AMONG("1 3 5 6 7 8 10 12 13 14 15 16 17 23") /* IANA's signing algorithms */

#define DS                                                        \
    OBJECT(FIELD("keyTag", SHORT), FIELD("algorithm", ALGORITHM), \
           FIELD("digestType", AMONG("1 2 4")),                   \
           FIELD("digest", TEXT(syntax_is_hex, "hexadecimal digits")))
#define DNSKEY                                                              \
    OBJECT(FIELD("flags", AMONG("256 257")), FIELD("protocol", AMONG("3")), \
           FIELD("algorithm", ALGORITHM),                                   \
           FIELD("publicKey", TEXT(key_is_valid, "a key in base64")))
#define SVCB                                                         \
    OBJECT(FIELD("svcPriority", SHORT), FIELD("targetName", TARGET), \
           {"svcParams", MAP(ANY_TEXT), 0})
#define SRV                                                                        \
    OBJECT(FIELD("priority", SHORT), FIELD("weight", SHORT), FIELD("port", SHORT), \
           FIELD("target", TARGET))
#define SINK                                                  \
    OBJECT(FIELD("coding", OCTET), FIELD("subcoding", OCTET), \
           {"data", TEXT(syntax_is_base64, "base64"), 0})
#define GENERIC OBJECT(FIELD("data", TEXT(generic_is_valid, "\\# LENGTH HEX, as in RFC 3597")))

const struct rrtype rrtypes[] = {
    {"ns", 2, ROLE_DELEGATION, OBJECT(FIELD("nsdname", TEXT(nsdname_is_valid, "a host name")))},
    {"a", 1, ROLE_ADDRESS, OBJECT(FIELD("address", TEXT(syntax_is_ipv4, "an IPv4 address")))},
    {"aaaa", 28, ROLE_ADDRESS, OBJECT(FIELD("address", TEXT(syntax_is_ipv6, "an IPv6 address")))},
    {"ds", 43, ROLE_DELEGATION, DS},
    {"dnskey", 48, ROLE_DELEGATION, DNSKEY},
    {"mx", 15, ROLE_DATA, OBJECT(FIELD("preference", SHORT), FIELD("exchange", TARGET))},
    {"txt", 16, ROLE_DATA, OBJECT(FIELD("txtData", ANY_TEXT))},
    {"svcb", 64, ROLE_DATA, SVCB},
    {"https", 65, ROLE_DATA, SVCB},
    {"srv", 33, ROLE_DATA, SRV},
    {"sink", 40, ROLE_DATA, SINK},
    {"a6", 38, ROLE_DATA, NULL},
    {"afsdb", 18, ROLE_DATA, NULL},
    {"apl", 42, ROLE_DATA, NULL},
    {"caa", 257, ROLE_DATA, NULL},
    {"cdnskey", 60, ROLE_DATA, NULL},
    {"cds", 59, ROLE_DATA, NULL},
    {"cert", 37, ROLE_DATA, NULL},
    {"cname", 5, ROLE_DATA, NULL},
    {"dhcid", 49, ROLE_DATA, NULL},
    {"dlv", 32769, ROLE_DATA, NULL},
    {"dname", 39, ROLE_DATA, NULL},
    {"gpos", 27, ROLE_DATA, NULL},
    {"hinfo", 13, ROLE_DATA, NULL},
    {"ipseckey", 45, ROLE_DATA, NULL},
    {"isdn", 20, ROLE_DATA, NULL},
    {"key", 25, ROLE_DATA, NULL},
    {"kx", 36, ROLE_DATA, NULL},
    {"loc", 29, ROLE_DATA, NULL},
    {"mb", 7, ROLE_DATA, NULL},
    {"mg", 8, ROLE_DATA, NULL},
    {"minfo", 14, ROLE_DATA, NULL},
    {"mr", 9, ROLE_DATA, NULL},
    {"naptr", 35, ROLE_DATA, NULL},
    {"nsap", 22, ROLE_DATA, NULL},
    {"nsec", 47, ROLE_DATA, NULL},
    {"nsec3", 50, ROLE_DATA, NULL},
    {"nsec3param", 51, ROLE_DATA, NULL},
    {"null", 10, ROLE_DATA, NULL},
    {"ptr", 12, ROLE_DATA, NULL},
    {"px", 26, ROLE_DATA, NULL},
    {"rp", 17, ROLE_DATA, NULL},
    {"rrsig", 46, ROLE_DATA, NULL},
    {"rt", 21, ROLE_DATA, NULL},
    {"sig", 24, ROLE_DATA, NULL},
    {"soa", 6, ROLE_DATA, NULL},
    {"spf", 99, ROLE_DATA, NULL},
    {"sshfp", 44, ROLE_DATA, NULL},
    {"tlsa", 52, ROLE_DATA, NULL},
    {"wks", 11, ROLE_DATA, NULL},
    {"x25", 19, ROLE_DATA, NULL},
    /* The first private type is listed for clients that send only what discovery names. */
    {"type65280", 65280, ROLE_DATA, GENERIC},
    {0},
};

static const struct rrtype unknown = {"typeNNN", 0, ROLE_DATA, GENERIC};

const struct rrtype *rrtype_find(const char *name)
{
    long number = strncmp(name, "type", 4) == 0 ? syntax_number(name + 4) : -1;
    for (const struct rrtype *type = rrtypes; type->name; type++) {
        if (strcmp(type->name, name) == 0)
            return type;
        if (type->number == number) /* "type2" would get round the rules for "ns" */
            return NULL;
    }
    bool meta = number == 41 || (number >= 128 && number <= 255); /* RFC 6895 §3.1 */
    return number > 0 && number < 65535 && !meta ? &unknown : NULL;
}

bool rrtype_check_rdata(struct call *call, const struct rrtype *type, json_t *rdata,
                        const char *path)
{
    return shape_check(call, type->rdata ? type->rdata : MAP(ANY_TEXT), VIEW_CREATE, rdata, path);
}
