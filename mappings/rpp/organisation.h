/* A registrar as an organisation of draft-ietf-rpp-json. It is the same in both dialects. */
#pragma once

#include "mappings/model/organisation.h"
#include "mappings/rpp/json.h"

#define RPP_ORGANISATION_TYPE "organisation"

/* Whether a create may have this status. */
bool rpp_organisation_may_set(const char *status);

/* Owned by the arena. Unless `stored`, it has only what a create may set. */
json_t *rpp_organisation_write(struct arena *arena, const struct organisation *organisation,
                               bool stored);

/* Reads the first status and the registrar's role; other members are ignored. `json` must outlive
 * the result. */
bool rpp_organisation_read(const json_t *json, struct organisation *organisation,
                           struct fault *fault);
