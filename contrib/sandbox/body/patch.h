/* Partial updates: draft-ietf-rpp-json §5.2. */
#pragma once

#include "contrib/sandbox/body/shape.h"

/* Applies the request's body to `object`, whose `shape` says which paths exist and which are
 * arrays. The result is still to be checked; after a refusal it is half changed. */
bool patch_apply(struct call *call, const struct shape *shape, json_t *object);
