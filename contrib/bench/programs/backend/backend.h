/* What the canned backend's two versions of HTTP share. */
#pragma once

#include "contrib/bench/programs/link.h"

struct backend {
    struct event_base *base;
    const struct timeval *delay; /* NULL for none */
    unsigned long streams;       /* answered in HTTP/2 */
};

extern struct backend backend;

/* The reply to a request, both as HTTP/1.1 text. It holds the request's serial number until the
 * next call. */
const char *backend_reply(const char *request);

/* Serves HTTP/2 on a link that has agreed on it. */
struct http2 *http2_new(struct link *link);
void http2_free(struct http2 *http2);
/* Takes what is in the link's inbox. False when the connection is to be closed. */
bool http2_receive(struct http2 *http2);
