#include "mappings/base/text.h"

#include <openssl/crypto.h>
#include <openssl/evp.h>
#include <unicode/utf8.h>

#include "mappings/base/buffer.h"

int text_index(const char *text, const char *const list[])
{
    for (int i = 0; list[i]; i++)
        if (text_equal(text, list[i]))
            return i;
    return -1;
}

bool text_is_blank(const char *text)
{
    while (text_is_space(*text))
        text++;
    return !*text;
}

bool text_is_ascii(const char *text)
{
    while (*text >= ' ' && *text <= '~')
        text++;
    return !*text;
}

int32_t text_next(const char **text)
{
    const uint8_t *bytes = (const uint8_t *)*text;
    int32_t used = 0;
    UChar32 character = 0;
    U8_NEXT(bytes, used, -1, character);
    *text += character < 0 ? 1 : used;
    return character < 0 ? -1 : character;
}

size_t text_length(const char *text)
{
    size_t length = 0;
    for (; *text; length++)
        text_next(&text);
    return length;
}

const char *text_cut(struct arena *arena, const char *text, size_t characters)
{
    const char *end = text;
    for (; *end && characters; characters--)
        text_next(&end);
    return *end ? arena_strndup(arena, text, (size_t)(end - text)) : text;
}

static bool has_space(const char *text)
{
    for (; *text; text++)
        if (text_is_space(*text))
            return true;
    return false;
}

static const char *join_words(struct arena *arena, const char *text, bool spaced)
{
    if (!has_space(text))
        return text;
    char *result = arena_alloc(arena, strlen(text) + 1);
    char *out = result;
    for (const char *c = text; *c; c++) {
        if (text_is_space(*c))
            continue;
        if (spaced && out != result && text_is_space(c[-1]))
            *out++ = ' ';
        *out++ = *c;
    }
    return result;
}

const char *text_collapse(struct arena *arena, const char *text)
{
    return join_words(arena, text, true);
}

const char *text_squeeze(struct arena *arena, const char *text)
{
    return join_words(arena, text, false);
}

const char *text_normalize(struct arena *arena, const char *text)
{
    char *result = arena_strdup(arena, text);
    for (char *c = result; *c; c++)
        if (text_is_space(*c))
            *c = ' ';
    return result;
}

static char *shift_case(struct arena *arena, const char *text, char from, char to)
{
    char *result = arena_strdup(arena, text);
    for (char *c = result; *c; c++)
        if (*c >= from && *c <= from + ('z' - 'a'))
            *c = (char)(*c - from + to);
    return result;
}

char *text_lower(struct arena *arena, const char *text)
{
    return shift_case(arena, text, 'A', 'a');
}

char *text_upper(struct arena *arena, const char *text)
{
    return shift_case(arena, text, 'a', 'A');
}

const char *text_replace(struct arena *arena, const char *text, const char *part, const char *with)
{
    struct buffer out = {.arena = arena};
    for (const char *hit; (hit = strstr(text, part)); text = hit + strlen(part)) {
        buffer_append(&out, text, (size_t)(hit - text));
        buffer_add(&out, with);
    }
    buffer_add(&out, text);
    return out.data;
}

const char *text_join(struct arena *arena, ...)
{
    struct buffer out = {.arena = arena};
    va_list parts;
    va_start(parts, arena);
    for (const char *part; (part = va_arg(parts, const char *));)
        buffer_add(&out, part);
    va_end(parts);
    return buffer_text(&out);
}

bool text_to_number(const char *text, uint64_t *value)
{
    *value = 0;
    const char *c = text;
    for (; text_is_digit(*c); c++) {
        unsigned digit = (unsigned)(*c - '0');
        *value = *value > (UINT64_MAX - digit) / 10 ? UINT64_MAX : *value * 10 + digit;
    }
    return c != text && !*c;
}

const char *text_from_number(struct arena *arena, uint64_t value)
{
    enum { MOST_DIGITS = 20 };
    char *c = (char *)arena_alloc(arena, MOST_DIGITS + 1) + MOST_DIGITS;
    do
        *--c = (char)('0' + value % 10);
    while (value /= 10);
    return c;
}

bool text_percent_encode_into(char *out, size_t size, const char *text)
{
    for (const char *end = out + size; *text; text++) {
        bool plain = text_is_letter(*text) || text_is_digit(*text) || strchr("-._~", *text);
        if (end - out <= (plain ? 1 : 3))
            return false;
        if (plain) {
            *out++ = *text;
        } else {
            *out++ = '%';
            *out++ = "0123456789ABCDEF"[(unsigned char)*text >> 4];
            *out++ = "0123456789ABCDEF"[*text & 15];
        }
    }
    *out = '\0';
    return true;
}

const char *text_percent_encode(struct arena *arena, const char *text)
{
    size_t size = 3 * strlen(text) + 1;
    char *result = arena_alloc(arena, size);
    text_percent_encode_into(result, size, text);
    return result;
}

const char *text_percent_decode(struct arena *arena, const char *text)
{
    char *result = arena_alloc(arena, strlen(text) + 1);
    for (char *out = result; *text; text++) {
        if (*text != '%') {
            *out++ = *text;
            continue;
        }
        int high = OPENSSL_hexchar2int((unsigned char)*++text);
        int low = high < 0 ? -1 : OPENSSL_hexchar2int((unsigned char)*++text);
        if (low < 0 || high + low == 0)
            return NULL;
        *out++ = (char)(high << 4 | low);
    }
    return result;
}

const char *text_base64(struct arena *arena, const void *bytes, size_t length)
{
    char *result = arena_alloc(arena, (length + 2) / 3 * 4 + 1);
    EVP_EncodeBlock((unsigned char *)result, bytes, (int)length);
    return result;
}
