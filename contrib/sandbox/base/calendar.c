#include "contrib/sandbox/base/calendar.h"

#include <string.h>

json_t *calendar_json(time_t time)
{
    struct tm parts;
    char text[32];
    strftime(text, sizeof text, "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&time, &parts));
    return json_string(text);
}

bool calendar_parse(const char *text, time_t *time)
{
    struct tm parts = {0}, zone = {0};
    const char *rest = strptime(text, "%Y-%m-%dT%H:%M:%S", &parts);
    if (!rest || (size_t)(rest - text) != strlen("2000-01-01T00:00:00"))
        return false;
    if (*rest == '.')
        rest += 1 + strspn(rest + 1, "0123456789");
    rest = strptime(rest, "%z", &zone);
    if (!rest || *rest)
        return false;
    int day = parts.tm_mday;
    *time = timegm(&parts) - zone.tm_gmtoff;
    return parts.tm_mday == day; /* timegm() moves 30 February into March */
}

bool calendar_is_timestamp(const char *text)
{
    time_t time;
    return calendar_parse(text, &time);
}

time_t calendar_add_months(time_t time, int months)
{
    struct tm parts;
    gmtime_r(&time, &parts);
    int day = parts.tm_mday;
    parts.tm_mon += months;
    time_t later = timegm(&parts);
    return parts.tm_mday == day ? later : later - parts.tm_mday * DAY;
}
