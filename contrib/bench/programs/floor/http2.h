/* One HTTP/2 connection to the backend, for the requests of all sessions. */
#pragma once

#include "contrib/bench/programs/link.h"

struct http2_call {
    int32_t stream; /* 0 when none is open */
    struct inbox body;
    struct event *answered; /* made active when the reply has been worked on */
};

/* `request` is HTTP/1.1 text with no body. Each call sends what it holds at that time. */
void http2_connect(struct event_base *base, unsigned port, const char *request);
void http2_send(struct http2_call *call);
/* Its reply, if one is still to come, is dropped. */
void http2_forget(struct http2_call *call);
