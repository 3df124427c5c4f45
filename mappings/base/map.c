#include "mappings/base/map.h"

#include <stdint.h>
#include <string.h>

struct map_slot {
    const char *key;
    const void *value;
};

static uint64_t mix(uint64_t hash, uint64_t word)
{
    hash = (hash ^ word) * 0x9E3779B97F4A7C15U;
    return hash ^ hash >> 32;
}

/* Eight bytes at a time: keys such as those of DNS records are long. */
static uint64_t hash_of(const char *key)
{
    size_t left = strlen(key);
    uint64_t hash = 0, word;
    for (; left >= sizeof word; left -= sizeof word, key += sizeof word) {
        memcpy(&word, key, sizeof word);
        hash = mix(hash, word);
    }
    for (word = 0; *key; key++)
        word = word << 8 | (unsigned char)*key;
    return mix(mix(hash, word), 0);
}

/* The slot that holds `key`, or the free one where it belongs. */
static struct map_slot *slot_find(const struct map *map, const char *key)
{
    for (size_t i = (size_t)hash_of(key);; i++) {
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
