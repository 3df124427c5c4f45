#include "mappings/formats/reading.h"

#include "mappings/dns/table.h"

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

struct dns_record record_copy(struct arena *arena, const struct dns_record *record)
{
    size_t count = 0;
    while (!record->defect && dns_type_row(record->type)->fields[count].kind)
        count++;
    const char **fields = count ? arena_alloc(arena, count * sizeof *fields) : NULL;
    for (size_t i = 0; i < count; i++)
        fields[i] = arena_strdup(arena, record->fields[i]);
    return (struct dns_record){arena_strdup(arena, record->owner), record->type, fields,
                               .defect = arena_strdup(arena, record->defect)};
}
