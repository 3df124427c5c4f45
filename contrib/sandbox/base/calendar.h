/* Timestamps and periods, all in UTC. */
#pragma once

#include <jansson.h>
#include <stdbool.h>
#include <time.h>

#define DAY ((time_t)86400)

/* A new reference to the RFC 3339 form. */
json_t *calendar_json(time_t time);

/* Reads RFC 3339, dropping fractions of a second. */
bool calendar_parse(const char *text, time_t *time);
bool calendar_is_timestamp(const char *text);

/* A day that the later month lacks becomes that month's last. */
time_t calendar_add_months(time_t time, int months);
