#include "mappings/base/date.h"

#include <time.h>

#include "mappings/base/text.h"

enum { CLOCK_END = sizeof "2026-01-31T12:00:00" - 1, MOST_FRACTION = sizeof ".123456789" - 1 };

/* The years 1 to 9999, which both notations can write. */
static const int64_t EARLIEST = -62135596800, LATEST = 253402300799;

/* Reads one of the `separators`, if there are any, and then a number of exactly `digits`. */
static bool read_part(const char **text, const char *separators, int digits, int most, int *value)
{
    if (*separators && (!**text || !strchr(separators, *(*text)++)))
        return false;
    for (*value = 0; digits; digits--) {
        if (!text_is_digit(**text))
            return false;
        *value = *value * 10 + *(*text)++ - '0';
    }
    return *value <= most;
}

static bool read_day(const char **text, int64_t *seconds)
{
    static const int BEFORE[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365};
    int year, month, day;
    if (!read_part(text, "", 4, 9999, &year) || !read_part(text, "-", 2, 12, &month) ||
        !read_part(text, "-", 2, 31, &day) || !year || !month || !day)
        return false;
    bool leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    if (day > BEFORE[month] - BEFORE[month - 1] + (leap && month == 2))
        return false;
    int64_t past = year - 1;
    int64_t days = past * 365 + past / 4 - past / 100 + past / 400 + BEFORE[month - 1] +
                   (leap && month > 2) + day - 1;
    *seconds = EARLIEST + days * SECONDS_PER_DAY;
    return true;
}

/* Reads the rest of the text as a zone, and takes its offset from `seconds`. */
static bool read_zone(const char *text, int64_t *seconds)
{
    if (!*text || *text == 'Z' || *text == 'z')
        return !*text || !text[1];
    int64_t sign = *text == '-' ? -1 : 1;
    int hours, minutes;
    if (!read_part(&text, "+-", 2, 14, &hours) || !read_part(&text, ":", 2, 59, &minutes))
        return false;
    *seconds -= sign * (hours * 60 + minutes) * 60;
    return !*text && hours * 60 + minutes <= 14 * 60;
}

static size_t fraction_length(const char *text)
{
    return text[0] == '.' && text_is_digit(text[1]) ? 1 + strspn(text + 1, "0123456789") : 0;
}

bool date_parse(const char *text, int64_t *seconds)
{
    int hour, minute, second;
    if (!read_day(&text, seconds) || !read_part(&text, "Tt", 2, 24, &hour) ||
        !read_part(&text, ":", 2, 59, &minute) || !read_part(&text, ":", 2, 60, &second) ||
        (hour == 24 && minute + second))
        return false;
    /* XML Schema has no leap second. */
    *seconds += hour * 3600 + minute * 60 + (second == 60 ? 59 : second);
    return read_zone(text + fraction_length(text), seconds) && *seconds >= EARLIEST &&
           *seconds <= LATEST;
}

bool date_parse_day(const char *text, int64_t *seconds)
{
    return read_day(&text, seconds) && read_zone(text, seconds);
}

static const char *format(struct arena *arena, int64_t seconds, const char *fraction, size_t length)
{
    time_t instant = seconds;
    struct tm t;
    gmtime_r(&instant, &t);
    return arena_printf(arena, "%04d-%02d-%02dT%02d:%02d:%02d%.*sZ", t.tm_year + 1900, t.tm_mon + 1,
                        t.tm_mday, t.tm_hour, t.tm_min, t.tm_sec,
                        (int)(length > MOST_FRACTION ? MOST_FRACTION : length), fraction);
}

const char *date_to_utc(struct arena *arena, const char *text)
{
    int64_t seconds;
    if (!text || !date_parse(text, &seconds))
        return NULL;
    size_t length = fraction_length(text + CLOCK_END);
    bool plain = text[10] == 'T' && !text_starts(text + 11, "24") && text[17] != '6' &&
                 length <= MOST_FRACTION && text[CLOCK_END + length] == 'Z';
    return plain ? text : format(arena, seconds, text + CLOCK_END, length);
}

const char *date_format(struct arena *arena, int64_t seconds)
{
    return format(arena, seconds, "", 0);
}
