/* Who is calling: Basic (RFC 7617), or a bearer token for client credentials (RFC 6749 §4.4). */
#pragma once

#include "contrib/sandbox/base/call.h"

#include <event2/http.h>

/* Sets call->client, or refuses. */
bool auth_identify(struct call *call, struct evhttp_request *request);

/* The token endpoint. Its reply is OAuth's, not RPP's. */
void auth_issue_token(struct call *call, struct evhttp_request *request);
