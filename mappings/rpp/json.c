#include "mappings/rpp/json.h"

#include "mappings/base/date.h"
#include "mappings/base/text.h"

static void release(void *value)
{
    json_decref(value);
}

json_t *rpp_json_keep(struct arena *arena, json_t *value)
{
    if (value && !arena->takes_json)
        arena_defer(arena, release, value);
    return value;
}

json_t *rpp_json_parse(struct arena *arena, const char *text, size_t length)
{
    return text ? rpp_json_keep(arena, json_loadb(text, length, JSON_ALLOW_NUL, NULL)) : NULL;
}

const char *rpp_json_text(struct arena *arena, const json_t *value)
{
    if (json_is_integer(value))
        return arena_printf(arena, "%" JSON_INTEGER_FORMAT, json_integer_value(value));
    const char *text = json_string_value(value);
    size_t length = json_string_length(value);
    if (!text || strlen(text) == length)
        return text;
    char *copy = arena_strndup(arena, text, length);
    for (size_t i = 0; i < length; i++)
        if (!copy[i])
            copy[i] = '\1';
    return copy;
}

const char *rpp_json_member(struct arena *arena, const json_t *object, const char *name)
{
    return rpp_json_text(arena, json_object_get(object, name));
}

const char *rpp_json_time(struct arena *arena, const json_t *value)
{
    enum { DAY = sizeof "2026-01-31" - 1, OFFSET = sizeof "+0200" - 1 };
    const char *text = rpp_json_text(arena, value);
    size_t length = text ? strlen(text) : 0;
    if (length < DAY + OFFSET)
        return NULL;
    if (text[DAY] == ' ')
        text = arena_printf(arena, "%.*sT%s", DAY, text, text + DAY + 1);
    if (strchr("+-", text[length - OFFSET]))
        text = arena_printf(arena, "%.*s:%s", (int)length - 2, text, text + length - 2);
    return date_to_utc(arena, text);
}

bool rpp_json_number(struct arena *arena, const json_t *value, uint64_t most, uint64_t *number)
{
    if (json_is_number(value)) {
        double real = json_number_value(value);
        *number = real >= 0 && real <= (double)UINT32_MAX ? (uint64_t)real : 0;
        if (json_is_integer(value) && real >= 0)
            *number = (uint64_t)json_integer_value(value);
        return (double)*number == real && *number <= most;
    }
    const char *text = rpp_json_text(arena, value);
    return text && text_to_number(text, number) && *number <= most;
}

json_t *rpp_json_find(const json_t *value, ...)
{
    va_list names;
    va_start(names, value);
    for (const char *name; (name = va_arg(names, const char *));)
        value = json_object_get(value, name);
    va_end(names);
    return (json_t *)value;
}

json_t *rpp_json_typed(const char *type)
{
    json_t *object = json_object();
    rpp_json_set(object, "@type", type);
    return object;
}

void rpp_json_set(json_t *object, const char *name, const char *text)
{
    if (text)
        json_object_set_new_nocheck(object, name, json_string(text));
}
