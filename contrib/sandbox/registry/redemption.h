/* A deleted domain's way out of the registry, or back into it (RFC 3915 §2). */
#pragma once

#include "contrib/sandbox/registry/object.h"

void redemption_enter(struct call *call, struct object *domain);

bool redemption_request(struct call *call);
bool redemption_report(struct call *call);
bool redemption_read(struct call *call);

/* The present phase has run out: takes the domain to the next, or purges it. */
void redemption_lapse(struct call *call, struct object *domain);
