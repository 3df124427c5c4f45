/* Which elements of an array a patch's `match` takes (draft-ietf-rpp-json §5.2.1). Members that it
 * does not name are not compared, so the match for one element also fits any that says more: an
 * SVCB record with a further parameter, for example. */
#pragma once

#include "mappings/rpp/json.h"

struct rpp_matcher;

/* `array` must not change while the matcher is in use. */
struct rpp_matcher *rpp_matcher_new(struct arena *arena, json_t *array);

/* Returns the match that copies an element, owned by the arena, and takes all that it fits. */
json_t *rpp_matcher_take(struct rpp_matcher *matcher, size_t index);

bool rpp_matcher_has_taken(const struct rpp_matcher *matcher, size_t index);
