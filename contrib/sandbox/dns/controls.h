/* TTLs and signature lifetimes: one policy, both published and enforced. */
#pragma once

#include "contrib/sandbox/base/call.h"

/* A new reference to the `controls` of the discovery document. */
json_t *controls_describe(void);

/* `controls` has passed the schema, or is NULL. */
bool controls_check(struct call *call, enum kind kind, json_t *controls);
