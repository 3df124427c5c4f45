/* A domain's term: periods, and renewal on request or at expiry. */
#pragma once

#include "contrib/sandbox/registry/object.h"

/* The months in a period object; a year for NULL. */
int renewal_months(const json_t *period);

/* The latest expiry that may be given now: ten years ahead. */
time_t renewal_horizon(const struct call *call);

/* Adds a period to `expiry`, and refuses to pass the horizon. `path` is the period's JSONPath. */
bool renewal_extend(struct call *call, const json_t *period, const char *path, time_t *expiry);

bool renewal_request(struct call *call);
bool renewal_read(struct call *call);

/* The domain has expired: renews it for a year. */
void renewal_expire(struct call *call, struct object *domain);
