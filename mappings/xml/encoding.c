#include "mappings/xml/encoding.h"

#include <iconv.h>
#include <strings.h>

#include "mappings/base/text.h"

static const struct signature {
    const char *bytes;
    size_t length, skipped, unit;
    const char *encoding;
} SIGNATURES[] = {
    {"\xEF\xBB\xBF", 3, 3, 1, "UTF-8"},    {"\xFF\xFE\0\0", 4, 4, 4, "UTF-32LE"},
    {"\0\0\xFE\xFF", 4, 4, 4, "UTF-32BE"}, {"\xFF\xFE", 2, 2, 2, "UTF-16LE"},
    {"\xFE\xFF", 2, 2, 2, "UTF-16BE"},     {"<\0", 2, 0, 2, "UTF-16LE"},
    {"\0<", 2, 0, 2, "UTF-16BE"},
};

static const struct signature *signature_find(const char *data, size_t length)
{
    for (size_t i = 0; i < ARRAY_COUNT(SIGNATURES); i++)
        if (length >= SIGNATURES[i].length &&
            memcmp(data, SIGNATURES[i].bytes, SIGNATURES[i].length) == 0)
            return &SIGNATURES[i];
    return NULL;
}

static const char *declared_encoding(struct arena *arena, const char *data, size_t length)
{
    const char *end =
        length > 5 && memcmp(data, "<?xml", 5) == 0 ? memchr(data, '>', length) : NULL;
    const char *name = end ? memmem(data, (size_t)(end - data), "encoding", 8) : NULL;
    if (!name)
        return "UTF-8";
    while (name < end && *name != '"' && *name != '\'')
        name++;
    name += name < end;
    size_t used = 0;
    while (text_is_letter(name[used]) || text_is_digit(name[used]) ||
           (name[used] && strchr("._-", name[used])))
        used++;
    /* A declaration that could be read byte by byte is not in UTF-16, whatever it says: some
     * libraries write the encoding of their strings, and send UTF-8. */
    return !used || strncasecmp(name, "UTF-16", 6) == 0 ? "UTF-8"
                                                        : arena_strndup(arena, name, used);
}

static bool convert(const char *encoding, const char **data, size_t *length, struct fault *fault)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return fault_set(fault, RESULT_SYNTAX, "the encoding \"%.40s\" is unknown; use UTF-8",
                         encoding);
    size_t size = 4 * *length, room = size;
    char *text = arena_alloc(fault->arena, size + 1), *out = text, *in = (char *)*data;
    size_t result = iconv(converter, &in, length, &out, &room);
    iconv_close(converter);
    if (result == (size_t)-1)
        return fault_set(fault, RESULT_SYNTAX, "byte %zu of the document is not valid %.40s",
                         (size_t)(in - *data) + 1, encoding);
    *data = text;
    *length = size - room;
    return true;
}

bool xml_to_utf8(const char **data, size_t *length, struct fault *fault)
{
    const struct signature *signature = signature_find(*data, *length);
    size_t unit = signature ? signature->unit : 1;
    if (signature) {
        *data += signature->skipped;
        *length -= signature->skipped;
    }
    size_t end = *length;
    while (end && ((*data)[end - 1] == '\0' || text_is_space((*data)[end - 1])))
        end--;
    /* The last character may itself end in zero bytes. */
    end = (end + unit - 1) / unit * unit;
    *length = end < *length ? end : *length;

    const char *encoding =
        signature ? signature->encoding : declared_encoding(fault->arena, *data, *length);
    return strcasecmp(encoding, "UTF-8") == 0 || convert(encoding, data, length, fault);
}
