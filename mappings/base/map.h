/* A hash table from strings to pointers, in an arena. Start one with `{.arena = arena}`. */
#pragma once

#include "mappings/base/arena.h"

struct map {
    struct arena *arena;
    struct map_slot *slots;
    size_t count, capacity;
};

/* The value stored under `key`, or NULL. */
void *map_get(const struct map *map, const char *key);
/* Stores a value, in place of any earlier one. The key is not copied. */
void map_set(struct map *map, const char *key, const void *value);
/* For a map used as a set: adds `key`, and returns whether it was new. */
bool map_add(struct map *map, const char *key);
