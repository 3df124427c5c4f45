/* JSON as text. jansson's own writer looks for cycles in every container, which takes most of its
 * time; no value here has any. */
#include "mappings/base/buffer.h"
#include "mappings/rpp/json.h"

enum { USUAL_SIZE = 1024 };

/* jansson has checked that it is UTF-8 (RFC 8259 §7). */
static void add_string(struct buffer *out, const char *text, size_t length)
{
    const char *run = text, *end = text + length;
    buffer_add_char(out, '"');
    for (; text < end; text++) {
        unsigned char c = (unsigned char)*text;
        if (c >= ' ' && c != '"' && c != '\\')
            continue;
        buffer_append(out, run, (size_t)(text - run));
        buffer_printf(out, c < ' ' ? "\\u%04X" : "\\%c", c);
        run = text + 1;
    }
    buffer_append(out, run, (size_t)(end - run));
    buffer_add_char(out, '"');
}

static int append(const char *text, size_t length, void *buffer)
{
    buffer_append(buffer, text, length);
    return 0;
}

static void add_value(struct buffer *out, json_t *value);

static void add_object(struct buffer *out, json_t *object)
{
    buffer_add_char(out, '{');
    for (void *member = json_object_iter(object); member;) {
        add_string(out, json_object_iter_key(member), json_object_iter_key_len(member));
        buffer_add_char(out, ':');
        add_value(out, json_object_iter_value(member));
        member = json_object_iter_next(object, member);
        if (member)
            buffer_add_char(out, ',');
    }
    buffer_add_char(out, '}');
}

static void add_array(struct buffer *out, const json_t *array)
{
    buffer_add_char(out, '[');
    for (size_t i = 0; i < json_array_size(array); i++) {
        if (i)
            buffer_add_char(out, ',');
        add_value(out, json_array_get(array, i));
    }
    buffer_add_char(out, ']');
}

static void add_value(struct buffer *out, json_t *value)
{
    if (json_is_string(value))
        add_string(out, json_string_value(value), json_string_length(value));
    else if (json_is_object(value))
        add_object(out, value);
    else if (json_is_array(value))
        add_array(out, value);
    else
        json_dump_callback(value, append, out, JSON_ENCODE_ANY);
}

const char *rpp_json_dump(struct arena *arena, const json_t *value, size_t *length)
{
    struct buffer out = {.arena = arena};
    buffer_reserve(&out, USUAL_SIZE);
    add_value(&out, (json_t *)value);
    if (length)
        *length = out.length;
    return out.data;
}
