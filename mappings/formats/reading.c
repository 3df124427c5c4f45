#include "mappings/formats/reading.h"

void reading_bad(struct reading *reading, unsigned line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *cause = arena_vprintf(&reading->arena, format, arguments);
    va_end(arguments);
    if (!reading->stopped)
        reading->sink->bad(reading->sink->context, reading_place(reading, line), cause);
}

void reading_lose(struct reading *reading, unsigned line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *what = arena_vprintf(&reading->arena, format, arguments);
    va_end(arguments);
    if (!reading->stopped)
        reading->sink->not_carried(reading->sink->context, reading_place(reading, line), what);
}
