#include "mappings/dns/octets.h"

#include <openssl/crypto.h>
#include <openssl/evp.h>

#include "mappings/base/text.h"

bool dns_octets_take(struct dns_octets *in, size_t length, struct dns_octets *part)
{
    if (in->length < length)
        return false;
    *part = (struct dns_octets){in->data, length};
    in->data += length;
    in->length -= length;
    return true;
}

bool dns_octets_take_number(struct dns_octets *in, unsigned width, uint64_t *number)
{
    struct dns_octets part;
    if (!dns_octets_take(in, width, &part))
        return false;
    *number = 0;
    for (unsigned i = 0; i < width; i++)
        *number = *number << 8 | part.data[i];
    return true;
}

bool dns_octets_take_counted(struct dns_octets *in, unsigned width, struct dns_octets *part)
{
    uint64_t length = in->length;
    return (!width || dns_octets_take_number(in, width, &length)) &&
           dns_octets_take(in, length, part);
}

void dns_octets_add_number(struct buffer *out, unsigned width, uint64_t number)
{
    while (width--)
        buffer_add_char(out, (char)(number >> 8 * width));
}

bool dns_octets_add_counted(struct buffer *out, unsigned width, struct dns_octets octets)
{
    if (width && octets.length >> 8 * width)
        return false;
    dns_octets_add_number(out, width, octets.length);
    buffer_append(out, octets.data, octets.length);
    return true;
}

const char *dns_hex_format(struct arena *arena, struct dns_octets octets)
{
    static const char DIGITS[] = "0123456789ABCDEF";
    char *text = arena_alloc(arena, 2 * octets.length + 1);
    for (size_t i = 0; i < octets.length; i++) {
        text[2 * i] = DIGITS[octets.data[i] >> 4];
        text[2 * i + 1] = DIGITS[octets.data[i] & 15];
    }
    return text;
}

bool dns_hex_parse(const char *text, struct buffer *out)
{
    for (text = text_squeeze(out->arena, text); *text; text += 2) {
        int high = OPENSSL_hexchar2int((unsigned char)text[0]);
        int low = OPENSSL_hexchar2int((unsigned char)text[1]);
        if (high < 0 || low < 0)
            return false;
        buffer_add_char(out, (char)(high << 4 | low));
    }
    return true;
}

bool dns_base64_parse(const char *text, struct buffer *out)
{
    size_t digits = 0;
    while (text_is_letter(text[digits]) || text_is_digit(text[digits]) || text[digits] == '+' ||
           text[digits] == '/')
        digits++;
    size_t whole = digits / 4 * 4, rest = digits % 4, padding = strspn(text + digits, "=");
    if (text[digits + padding] || rest == 1 || padding > (4 - rest) % 4 || digits > INT32_MAX)
        return false;

    char last[4] = {'A', 'A', 'A', 'A'};
    memcpy(last, text + whole, rest);
    buffer_reserve(out, whole / 4 * 3 + 3);
    unsigned char *end = (unsigned char *)out->data + out->length;
    EVP_DecodeBlock(end, (const unsigned char *)text, (int)whole);
    EVP_DecodeBlock(end + whole / 4 * 3, (const unsigned char *)last, sizeof last);
    out->length += digits * 3 / 4;
    out->data[out->length] = '\0';
    return true;
}

char *dns_words(struct arena *arena, const char *text)
{
    return text_is_blank(text) ? NULL : arena_strdup(arena, text_collapse(arena, text));
}

int dns_escape_next(const char **text)
{
    const char *c = *text;
    if (*c != '\\') {
        *text += 1;
        return (unsigned char)*c;
    }
    if (c[1] && !text_is_digit(c[1])) {
        *text += 2;
        return (unsigned char)c[1];
    }
    if (!c[1] || !text_is_digit(c[2]) || !text_is_digit(c[3]))
        return -1;
    *text += 4;
    int octet = (c[1] - '0') * 100 + (c[2] - '0') * 10 + (c[3] - '0');
    return octet > UINT8_MAX ? -1 : octet;
}

bool dns_escape_parse(const char *text, struct buffer *out)
{
    while (*text) {
        int octet = dns_escape_next(&text);
        if (octet < 0)
            return false;
        buffer_add_char(out, (char)octet);
    }
    return true;
}

void dns_escape_add(struct buffer *out, uint8_t octet, const char *special)
{
    if (octet < ' ' || octet > '~') {
        buffer_printf(out, "\\%03u", octet);
        return;
    }
    if (octet == '\\' || strchr(special, octet))
        buffer_add_char(out, '\\');
    buffer_add_char(out, (char)octet);
}
