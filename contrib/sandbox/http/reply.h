/* Writing a call's outcome as an HTTP reply. */
#pragma once

#include "contrib/sandbox/base/call.h"

#include <event2/http.h>

/* With `rpp` the reply has RPP's headers and media types; without, it is plain JSON. */
void reply_send(struct call *call, struct evhttp_request *request, bool rpp);
