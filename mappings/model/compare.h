/* The difference between two states of an object. */
#pragma once

#include "mappings/model/object.h"

struct phrases {
    const char **items;
    size_t count;
};

/* Phrases for what `wanted` has and `found` lacks or has otherwise: records, TTLs, references,
 * client statuses, contact data. What only `found` has does not count, nor do the provenance and
 * the authInfo. Swap the arguments for the other direction. */
struct phrases object_missing(struct arena *arena, const struct object *wanted,
                              const struct object *found);

/* After a write that should have turned `before` (NULL for a create) into `expected`: says what
 * `found` has lost, or kept, against that. NULL when all is well. */
const char *object_discrepancy(struct arena *arena, const struct object *before,
                               const struct object *expected, const struct object *found);
