#include "gateway/log/log.h"

#include <stdatomic.h>
#include <stdio.h>
#include <time.h>

#include "gateway/log/queue.h"
#include "mappings/base/text.h"

enum {
    LINE_SIZE = 32 * 1024,
    VALUE_SIZE = 16 * 1024,
    /* Enough for a key, its punctuation, one escape, the mark of a cut, and the end of the line. */
    FIELD_ROOM = 128,
};

const char *const LOG_LEVEL_NAMES[LOG_LEVELS + 1] = {"error", "warn", "info", "debug", NULL};

static _Atomic enum log_level configured_level = LOG_INFO;
static _Atomic enum log_format configured_format = LOG_TEXT;

void log_configure(enum log_level level, enum log_format format)
{
    configured_level = level;
    configured_format = format;
}

bool log_wants(enum log_level level)
{
    return level <= configured_level;
}

struct log_number log_number(uint64_t value, unsigned decimals)
{
    struct log_number number;
    char *end = number.text + sizeof number.text, *start = end;
    *--start = '\0';
    for (unsigned digits = 0; value || digits <= decimals; digits++, value /= 10) {
        if (decimals && digits == decimals)
            *--start = '.';
        *--start = (char)('0' + value % 10);
    }
    memmove(number.text, start, (size_t)(end - start));
    return number;
}

/* RFC 3339 in UTC, with milliseconds. */
static const char *timestamp(void)
{
    static _Thread_local time_t second;
    static _Thread_local char text[sizeof "2000-01-01T00:00:00.000Z"];
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    if (now.tv_sec != second) {
        struct tm parts;
        second = now.tv_sec;
        strftime(text, sizeof text, "%Y-%m-%dT%H:%M:%S.000Z", gmtime_r(&second, &parts));
    }
    long milliseconds = now.tv_nsec / 1000000;
    for (char *digit = text + sizeof text - 3; *digit != '.'; digit--, milliseconds /= 10)
        *digit = (char)('0' + milliseconds % 10);
    return text;
}

static bool is_bare(char c)
{
    return c > ' ' && c < 0x7F && c != '"' && c != '\\' && c != '=';
}

/* Controls, and the characters that break a line or reorder it on a terminal. */
static bool is_disruptive(int32_t c)
{
    return c < ' ' || (c >= 0x7F && c < 0xA0) || (c >= 0x2028 && c <= 0x202E) ||
           (c >= 0x2066 && c <= 0x2069);
}

/* Both formats quote as JSON does. */
static char *put_quoted(char *out, const char *limit, const char *value)
{
    *out++ = '"';
    while (*value && out < limit) {
        if (is_bare(*value)) {
            *out++ = *value++;
            continue;
        }
        const char *start = value;
        int32_t c = text_next(&value);
        if (c == '"' || c == '\\')
            *out++ = '\\';
        if (is_disruptive(c))
            out += sprintf(out, "\\u%04x", c < 0 ? 0xFFFDU : (unsigned)c);
        else
            out = mempcpy(out, start, (size_t)(value - start));
    }
    return stpcpy(out, *value ? "...\"" : "\"");
}

static char *put_field(char *out, const char *line, const struct log_field *field, bool json)
{
    ptrdiff_t room = line + LINE_SIZE - FIELD_ROOM - out;
    if (!field->value || room <= 0)
        return out;
    room = room < VALUE_SIZE ? room : VALUE_SIZE;
    if (json)
        out = stpcpy(stpcpy(stpcpy(out, out == line ? "{\"" : ",\""), field->key), "\":");
    else
        out = stpcpy(stpcpy(stpcpy(out, out == line ? "" : " "), field->key), "=");
    if (field->is_number)
        return stpcpy(out, field->value);

    ptrdiff_t bare = 0;
    while (!json && bare < room && is_bare(field->value[bare]))
        bare++;
    if (bare && !field->value[bare])
        return mempcpy(out, field->value, (size_t)bare);
    return put_quoted(out, out + room, field->value);
}

void log_write(enum log_level level, const char *event, const struct log_field fields[],
               size_t count)
{
    const struct log_field head[] = {TEXT_FIELD("time", timestamp()),
                                     TEXT_FIELD("level", LOG_LEVEL_NAMES[level]),
                                     TEXT_FIELD("event", event)};
    bool json = configured_format == LOG_JSON;
    char line[LINE_SIZE], *out = line;
    for (size_t i = 0; i < ARRAY_COUNT(head); i++)
        out = put_field(out, line, &head[i], json);
    for (size_t i = 0; i < count; i++)
        out = put_field(out, line, &fields[i], json);
    out = stpcpy(out, json ? "}\n" : "\n");
    log_queue_add(line, (size_t)(out - line));
}
