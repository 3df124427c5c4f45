#include "gateway/transport/proxy.h"

#include "mappings/base/text.h"

static const char V1_START[] = "PROXY ";
static const char V2_START[] = "\r\n\r\n\0\r\nQUIT\n";

enum { V1_MOST_BYTES = 107 };
enum { V1_PROXY, V1_FAMILY, V1_SOURCE, V1_TARGET, V1_SOURCE_PORT, V1_TARGET_PORT, V1_WORDS };

/* Offsets in the fixed part, and the values found there. */
enum { V2_COMMAND = 12, V2_FAMILY = 13, V2_LENGTH = 14, V2_FIXED = 16 };
enum { V2_LOCAL = 0x20, V2_PROXY = 0x21, V2_UNSPECIFIED = 0x00, V2_TCP4 = 0x11, V2_TCP6 = 0x21 };

static bool read_port(const char *text, uint16_t *port)
{
    uint64_t number;
    if (!text_to_number(text, &number) || number > UINT16_MAX)
        return false;
    *port = (uint16_t)number;
    return true;
}

static bool read_v1_line(char *line, struct address *client)
{
    const char *words[V1_WORDS];
    for (size_t i = 0; i < V1_WORDS; i++)
        words[i] = strsep(&line, " ");
    if (text_equal(words[V1_FAMILY], "UNKNOWN"))
        return true;
    bool v4 = text_equal(words[V1_FAMILY], "TCP4");
    int family = v4 ? AF_INET : AF_INET6;
    struct address source, target;
    if (line || !words[V1_TARGET_PORT] || (!v4 && !text_equal(words[V1_FAMILY], "TCP6")) ||
        !address_parse(words[V1_SOURCE], family, &source) ||
        !address_parse(words[V1_TARGET], family, &target) ||
        !read_port(words[V1_SOURCE_PORT], &source.port) ||
        !read_port(words[V1_TARGET_PORT], &target.port))
        return false;
    *client = source;
    return true;
}

static enum proxy_state parse_v1(const char *data, size_t length, size_t *size,
                                 struct address *client)
{
    const char *newline = memchr(data, '\n', length < V1_MOST_BYTES ? length : V1_MOST_BYTES);
    if (!newline)
        return length < V1_MOST_BYTES ? PROXY_PARTIAL : PROXY_INVALID;
    *size = (size_t)(newline - data) + 1;
    if (newline[-1] != '\r' || memchr(data, '\0', *size))
        return PROXY_INVALID;
    char line[V1_MOST_BYTES] = "";
    memcpy(line, data, *size - 2);
    return read_v1_line(line, client) ? PROXY_WHOLE : PROXY_INVALID;
}

static uint16_t read_16(const uint8_t *bytes)
{
    return (uint16_t)(bytes[0] << 8 | bytes[1]);
}

static enum proxy_state parse_v2(const uint8_t *data, size_t length, size_t *size,
                                 struct address *client)
{
    if (length < V2_FIXED)
        return PROXY_PARTIAL;
    *size = V2_FIXED + (size_t)read_16(data + V2_LENGTH);
    if (*size > PROXY_MOST_BYTES || (data[V2_COMMAND] != V2_LOCAL && data[V2_COMMAND] != V2_PROXY))
        return PROXY_INVALID;
    if (length < *size)
        return PROXY_PARTIAL;
    if (data[V2_COMMAND] == V2_LOCAL || data[V2_FAMILY] == V2_UNSPECIFIED)
        return PROXY_WHOLE;

    /* Two addresses and two ports, the source first; then extensions, which are skipped. */
    bool v4 = data[V2_FAMILY] == V2_TCP4;
    size_t ports = V2_FIXED + 2 * (v4 ? sizeof(struct in_addr) : sizeof(struct in6_addr));
    if ((!v4 && data[V2_FAMILY] != V2_TCP6) || *size < ports + 2 * sizeof client->port)
        return PROXY_INVALID;
    *client = address_from_bytes(v4 ? AF_INET : AF_INET6, data + V2_FIXED, read_16(data + ports));
    return PROXY_WHOLE;
}

static bool could_start_with(const char *data, size_t length, const char *start, size_t size)
{
    return memcmp(data, start, length < size ? length : size) == 0;
}

enum proxy_state proxy_parse(const char *data, size_t length, size_t *size, struct address *client)
{
    if (could_start_with(data, length, V1_START, sizeof V1_START - 1))
        return parse_v1(data, length, size, client);
    if (could_start_with(data, length, V2_START, sizeof V2_START - 1))
        return parse_v2((const uint8_t *)data, length, size, client);
    return PROXY_INVALID;
}
