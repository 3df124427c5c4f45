/* Reading: what a client gets to see of an object. */
#pragma once

#include "contrib/sandbox/registry/object.h"

/* Makes the object the reply, with its ETag. */
void view_reply(struct call *call, const struct object *object);

/* Refuses, with 412, if the request has an If-Match that the object does not meet. */
bool view_check_precondition(struct call *call, const struct object *object);

bool view_read(struct call *call);
bool view_availability(struct call *call);
