/* The write that turns a stored object into another (draft-ietf-rpp-json §5). */
#pragma once

#include "mappings/model/object.h"
#include "mappings/rpp/json.h"
#include "mappings/rpp/settings.h"

/* Both are owned by the arena. */
struct rpp_update {
    json_t *patch;    /* for PATCH; empty when nothing changes */
    json_t *document; /* for PUT: the writable members after the change, unknown ones included */
};

/* `before` must have been read from `stored`. The objects' own authInfo takes no part, because a
 * registry may hide it: `auth_info` is NULL to leave it, "" to remove it, or the new one. */
struct rpp_update rpp_update_make(struct arena *arena, const json_t *stored,
                                  const struct object *before, const struct object *after,
                                  const char *auth_info, const struct rpp_settings *settings);
