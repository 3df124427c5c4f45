/* jansson, with values that an arena owns. */
#pragma once

#include <jansson.h>
#include <stdint.h>

#include "mappings/base/arena.h"

/* Has the arena release `value`, and returns it. */
json_t *rpp_json_keep(struct arena *arena, json_t *value);

/* NULL when `text` is NULL or not JSON. */
json_t *rpp_json_parse(struct arena *arena, const char *text, size_t length);

/* On one line. `length` may be NULL. */
const char *rpp_json_dump(struct arena *arena, const json_t *value, size_t *length);

/* A string's text, or a whole number's digits; NULL for anything else, and for NULL. A NUL in a
 * string becomes U+0001, so that nothing is silently cut off. */
const char *rpp_json_text(struct arena *arena, const json_t *value);

/* The same, for a member of an object. */
const char *rpp_json_member(struct arena *arena, const json_t *object, const char *name);

/* A timestamp as date_to_utc writes it, or NULL. It may have a space for the T (RFC 3339 §5.6),
 * and an offset without its colon. */
const char *rpp_json_time(struct arena *arena, const json_t *value);

/* Reads a whole number from 0 to `most`, written as a number or as a string. */
bool rpp_json_number(struct arena *arena, const json_t *value, uint64_t most, uint64_t *number);

/* Follows member names, which end with NULL, from `value`. NULL where one is missing. */
json_t *rpp_json_find(const json_t *value, ...) __attribute__((sentinel));

/* A new object with this `@type`, or with none for NULL. */
json_t *rpp_json_typed(const char *type);

/* Sets a string member, unless `text` is NULL. */
void rpp_json_set(json_t *object, const char *name, const char *text);
