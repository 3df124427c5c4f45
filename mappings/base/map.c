#include "mappings/base/map.h"

#include <stdint.h>
#include <string.h>

struct map_slot {
    const char *key;
    const void *value;
};

/* The slot that holds `key`, or the free one where it belongs. The hash is FNV-1a. */
static struct map_slot *slot_find(const struct map *map, const char *key)
{
    uint64_t hash = 14695981039346656037U;
    for (const char *c = key; *c; c++)
        hash = (hash ^ (unsigned char)*c) * 1099511628211U;
    for (size_t i = (size_t)(hash ^ hash >> 32);; i++) {
        struct map_slot *slot = &map->slots[i & (map->capacity - 1)];
        if (!slot->key || strcmp(slot->key, key) == 0)
            return slot;
    }
}

static void map_grow(struct map *map)
{
    struct map old = *map;
    map->capacity = old.capacity ? 2 * old.capacity : 16;
    map->slots = arena_alloc(map->arena, map->capacity * sizeof *map->slots);
    for (size_t i = 0; i < old.capacity; i++)
        if (old.slots[i].key)
            *slot_find(map, old.slots[i].key) = old.slots[i];
}

void *map_get(const struct map *map, const char *key)
{
    return map->count ? (void *)slot_find(map, key)->value : NULL;
}

static struct map_slot *slot_take(struct map *map, const char *key)
{
    if (2 * map->count >= map->capacity)
        map_grow(map);
    struct map_slot *slot = slot_find(map, key);
    map->count += !slot->key;
    slot->key = key;
    return slot;
}

void map_set(struct map *map, const char *key, const void *value)
{
    slot_take(map, key)->value = value;
}

bool map_add(struct map *map, const char *key)
{
    struct map_slot *slot = slot_take(map, key);
    if (slot->value)
        return false;
    slot->value = key;
    return true;
}
