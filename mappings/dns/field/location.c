/* The fields of LOC (RFC 1876 §2, §3). A value that the wire cannot hold is refused, not rounded.
 */
#include <inttypes.h>

#include "mappings/base/text.h"
#include "mappings/dns/field/kind.h"

/* Angles are in thousandths of a second of arc from 2^31; the altitude is in centimetres from
 * 100 km down. */
#define ANGLE_ZERO (UINT64_C(1) << 31)
enum { SECOND = 1000, MINUTE = 60 * SECOND, DEGREE = 60 * MINUTE };
enum { METRE = 100, ALTITUDE_ZERO = 100000 * METRE, WIDTH = 4 };
enum { LATITUDE_MOST = 90 * DEGREE, LONGITUDE_MOST = 180 * DEGREE };

/* Reads a number with at most `places` decimals, in units of the last place. */
static bool decimal_parse(char *text, size_t places, uint64_t *value)
{
    if (!text_to_number(strsep(&text, "."), value) || *value > UINT32_MAX)
        return false;
    for (; places; places--)
        *value = *value * 10 + (text && text_is_digit(*text) ? (uint64_t)(*text++ - '0') : 0);
    return !text || !text[strspn(text, "0")];
}

/* The positive direction, then the negative. */
static const char *compass(const struct dns_scope *scope)
{
    return scope->kind->most == LATITUDE_MOST ? "NS" : "EW";
}

static bool angle_encode(struct dns_scope *scope, const char *text, struct buffer *wire)
{
    static const struct {
        size_t places;
        uint64_t unit, limit;
    } PARTS[] = {{0, DEGREE, 181}, {0, MINUTE, 60}, {3, 1, MINUTE}};
    char *rest = dns_words(scope->arena, text_upper(scope->arena, text));
    char *word = strsep(&rest, " ");
    if (!rest)
        return false;
    uint64_t angle = 0;
    for (size_t i = 0; rest; i++, word = strsep(&rest, " ")) {
        uint64_t part;
        if (i == ARRAY_COUNT(PARTS) || !decimal_parse(word, PARTS[i].places, &part) ||
            part >= PARTS[i].limit)
            return false;
        angle += part * PARTS[i].unit;
    }
    if (strlen(word) != 1 || !strchr(compass(scope), *word))
        return false;
    dns_octets_add_number(wire, WIDTH,
                          *word == *compass(scope) ? ANGLE_ZERO + angle : ANGLE_ZERO - angle);
    return true;
}

static const char *angle_decode(struct dns_scope *scope, struct dns_octets *wire)
{
    uint64_t value;
    if (!dns_octets_take_number(wire, WIDTH, &value))
        return NULL;
    bool negative = value < ANGLE_ZERO;
    unsigned angle = (unsigned)(negative ? ANGLE_ZERO - value : value - ANGLE_ZERO);
    if (angle > scope->kind->most)
        return NULL;
    return arena_printf(scope->arena, "%u %u %u.%03u %c", angle / DEGREE, angle % DEGREE / MINUTE,
                        angle % MINUTE / SECOND, angle % SECOND, compass(scope)[negative]);
}

#define ANGLE_FUNCTIONS .shape = DNS_ANGLE, .encode = angle_encode, .decode = angle_decode

const struct dns_kind DNS_KIND_LATITUDE = {
    .expected = "a latitude such as 49 29 15.500 N", .most = LATITUDE_MOST, ANGLE_FUNCTIONS};
const struct dns_kind DNS_KIND_LONGITUDE = {
    .expected = "a longitude such as 8 27 58.000 E", .most = LONGITUDE_MOST, ANGLE_FUNCTIONS};

static bool metres_parse(struct arena *arena, const char *text, uint64_t *centimetres)
{
    char *number = text_lower(arena, text);
    size_t length = strlen(number);
    if (length && number[length - 1] == 'm')
        number[length - 1] = '\0';
    return decimal_parse(number, 2, centimetres);
}

static const char *metres_format(struct arena *arena, const char *sign, uint64_t centimetres)
{
    if (centimetres % METRE == 0)
        return arena_printf(arena, "%s%" PRIu64 "m", sign, centimetres / METRE);
    return arena_printf(arena, "%s%" PRIu64 ".%02" PRIu64 "m", sign, centimetres / METRE,
                        centimetres % METRE);
}

static bool altitude_encode(struct dns_scope *scope, const char *text, struct buffer *wire)
{
    bool below = *text == '-';
    uint64_t height;
    if (!metres_parse(scope->arena, text + (below || *text == '+'), &height) ||
        height > (below ? ALTITUDE_ZERO : UINT32_MAX - ALTITUDE_ZERO))
        return false;
    dns_octets_add_number(wire, WIDTH, below ? ALTITUDE_ZERO - height : ALTITUDE_ZERO + height);
    return true;
}

static const char *altitude_decode(struct dns_scope *scope, struct dns_octets *wire)
{
    uint64_t value;
    if (!dns_octets_take_number(wire, WIDTH, &value))
        return NULL;
    return value < ALTITUDE_ZERO ? metres_format(scope->arena, "-", ALTITUDE_ZERO - value)
                                 : metres_format(scope->arena, "", value - ALTITUDE_ZERO);
}

const struct dns_kind DNS_KIND_ALTITUDE = {.expected = "metres, from -100000 to 42849672.95",
                                           .encode = altitude_encode,
                                           .decode = altitude_decode};

/* One digit and a power of ten, in centimetres. */
static bool precision_encode(struct dns_scope *scope, const char *text, struct buffer *wire)
{
    uint64_t digit, power = 0;
    if (!metres_parse(scope->arena, text, &digit))
        return false;
    for (; digit && digit % 10 == 0; power++)
        digit /= 10;
    dns_octets_add_number(wire, 1, digit << 4 | power);
    return digit < 10 && power < 10;
}

static const char *precision_decode(struct dns_scope *scope, struct dns_octets *wire)
{
    uint64_t octet;
    if (!dns_octets_take_number(wire, 1, &octet) || octet >> 4 > 9 || (octet & 15) > 9)
        return NULL;
    uint64_t centimetres = octet >> 4;
    for (uint64_t power = octet & 15; power; power--)
        centimetres *= 10;
    return metres_format(scope->arena, "", centimetres);
}

const struct dns_kind DNS_KIND_PRECISION = {
    .expected = "metres with one significant digit, from 0.01 to 90000000",
    .encode = precision_encode,
    .decode = precision_decode};
