/* The registry's clock, and the changes that time brings. */
#pragma once

#include "contrib/sandbox/base/call.h"

/* Sets call->now, and makes every change that has fallen due, in order and as of its own time.
 * Only a request can see the registry, so this is done before each one and needs no timer. */
void clock_catch_up(struct call *call);

/* POST /clock: moves the clock forward for good. */
bool clock_advance(struct call *call);
