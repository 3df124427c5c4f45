/* Which handler answers which URL (draft-ietf-rpp-core §16.2). */
#pragma once

#include "contrib/sandbox/http/replay.h"

#include <event2/http.h>

/* Fills in the call's reply, within the caller's transaction. Returns whether it is an RPP reply:
 * a URL that is not ours gets no RPP-Code, so that it cannot pass for a missing object. */
bool route_answer(struct call *call, struct evhttp_request *request, struct replay *replay);
