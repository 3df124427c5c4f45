#include "mappings/rpp/match.h"

#include "mappings/base/map.h"

struct holders {
    size_t *items;
    size_t count;
};

/* A match is tried only on the elements that have its rarest value, so that removing all of a long
 * array is not quadratic. */
struct rpp_matcher {
    struct arena *arena;
    json_t *array;
    struct holders all;
    struct map by_value;
    bool *taken;
};

static void index_values(struct rpp_matcher *matcher, json_t *json, size_t index)
{
    const char *text = rpp_json_text(matcher->arena, json), *name;
    json_t *value;
    if (text) {
        struct holders *holders = map_get(&matcher->by_value, text);
        if (!holders)
            map_set(&matcher->by_value, text,
                    holders = arena_alloc(matcher->arena, sizeof *holders));
        VEC_ADD(matcher->arena, *holders, index);
    }
    json_object_foreach (json, name, value)
        index_values(matcher, value, index);
}

struct rpp_matcher *rpp_matcher_new(struct arena *arena, json_t *array)
{
    struct rpp_matcher *matcher = arena_alloc(arena, sizeof *matcher);
    size_t count = json_array_size(array);
    *matcher = (struct rpp_matcher){.arena = arena,
                                    .array = array,
                                    .by_value = {.arena = arena},
                                    .taken = arena_alloc(arena, count * sizeof *matcher->taken)};
    for (size_t i = 0; i < count; i++) {
        VEC_ADD(arena, matcher->all, i);
        index_values(matcher, json_array_get(array, i), i);
    }
    return matcher;
}

static const struct holders *candidates(const struct rpp_matcher *matcher, json_t *match)
{
    const char *text = rpp_json_text(matcher->arena, match), *name;
    const struct holders *fewest = text ? map_get(&matcher->by_value, text) : &matcher->all;
    json_t *value;
    json_object_foreach (match, name, value) {
        const struct holders *holders = candidates(matcher, value);
        if (holders->count < fewest->count)
            fewest = holders;
    }
    return fewest;
}

static bool is_primitive(const json_t *value)
{
    return !json_is_object(value) && !json_is_array(value) && !json_is_null(value);
}

/* A server refuses a match that holds anything but primitives, arrays of them, and objects of the
 * same. */
static json_t *match_for(json_t *element)
{
    json_t *match = json_object(), *value, *inner;
    const char *name;
    json_object_foreach (element, name, value) {
        bool comparable = !json_is_null(value);
        size_t i;
        json_array_foreach (value, i, inner)
            comparable &= is_primitive(inner);
        if (comparable)
            json_object_set_new(match, name,
                                json_is_object(value) ? match_for(value) : json_incref(value));
    }
    return match;
}

static bool fits(json_t *match, const json_t *element)
{
    if (!json_is_object(match))
        return json_equal(match, element);
    json_t *value;
    const char *name;
    json_object_foreach (match, name, value)
        if (!fits(value, json_object_get(element, name)))
            return false;
    return json_is_object(element);
}

json_t *rpp_matcher_take(struct rpp_matcher *matcher, size_t index)
{
    json_t *match = rpp_json_keep(matcher->arena, match_for(json_array_get(matcher->array, index)));
    const struct holders *holders = candidates(matcher, match);
    for (size_t i = 0; i < holders->count; i++) {
        size_t other = holders->items[i];
        if (!matcher->taken[other])
            matcher->taken[other] = fits(match, json_array_get(matcher->array, other));
    }
    return match;
}

bool rpp_matcher_has_taken(const struct rpp_matcher *matcher, size_t index)
{
    return matcher->taken[index];
}
