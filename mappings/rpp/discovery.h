/* The discovery document (draft-ietf-rpp-core §11). */
#pragma once

#include "mappings/model/policy.h"
#include "mappings/rpp/request.h"

/* At the origin, not below the base URL. It needs no credentials. */
#define RPP_DISCOVERY_PATH "/.well-known/rpp"

/* Narrows a configured policy to the objects and controls that the server has, and takes the
 * server's record types and TTL bounds where the policy has none. Returns false, and changes
 * nothing, when the reply is not a discovery document. */
bool rpp_discovery_apply(struct arena *arena, const struct rpp_reply *reply, struct policy *policy);
