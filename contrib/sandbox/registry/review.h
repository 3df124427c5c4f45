/* Creates that wait for a decision (--review and --decline). */
#pragma once

#include "contrib/sandbox/registry/object.h"

/* Makes a new object pendingCreate if its name matches a pattern. */
void review_begin(struct call *call, struct object *object);

/* The time is up: keeps or deletes the object, and tells its sponsor. */
void review_decide(struct call *call, struct object *object);
