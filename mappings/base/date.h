/* Dates and times, as RFC 3339 and XML Schema write them. */
#pragma once

#include <stdint.h>

#include "mappings/base/arena.h"

/* Reads a timestamp as seconds since 1970. One with no zone is taken as UTC. */
bool date_parse(const char *text, int64_t *seconds);

/* The same instant in UTC, with its fraction kept: 2026-01-31T12:00:00.5Z. NULL when `text` is
 * NULL or no timestamp. */
const char *date_to_utc(struct arena *arena, const char *text);

const char *date_format(struct arena *arena, int64_t seconds);

/* Reads a day, with or without a zone, as the instant at which it starts. */
bool date_parse_day(const char *text, int64_t *seconds);

enum { SECONDS_PER_DAY = 86400 };
