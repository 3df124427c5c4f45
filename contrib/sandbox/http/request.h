/* Reading the parts of an HTTP request into a call. */
#pragma once

#include "contrib/sandbox/base/call.h"

#include <event2/http.h>

const char *request_method(struct evhttp_request *request);
const char *request_path(struct evhttp_request *request);

/* NULL if it is absent. */
const char *request_header(struct evhttp_request *request, const char *name);

/* A copy of the body, with a NUL after it. */
char *request_body(struct call *call, struct evhttp_request *request, size_t *size);

/* Undoes percent-encoding, and with `form` reads + as a space. NULL if the text holds a NUL. */
char *request_unescape(struct call *call, const char *text, bool form);

/* Reads `name=value&…` into an array of [name, value]; NULL if it is malformed. */
json_t *request_form(struct call *call, const char *text);

/* Reads the transaction id. It is apart from the rest so that any refusal can echo it. */
void request_read_cltrid(struct call *call, struct evhttp_request *request);

/* Reads the other headers and the body, and refuses what is malformed. */
bool request_read(struct call *call, struct evhttp_request *request);
