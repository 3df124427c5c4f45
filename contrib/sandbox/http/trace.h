/* --trace */
#pragma once

#include "contrib/sandbox/base/call.h"

#include <event2/http.h>

/* Prints the request as it arrived, less its credentials, and the reply's status. */
void trace_print(struct call *call, struct evhttp_request *request, int status, const char *phrase);
