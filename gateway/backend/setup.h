/* What a `struct backend` holds. Nothing but the count of references changes after backend_new. */
#pragma once

#include <openssl/ssl.h>
#include <stdatomic.h>

#include "gateway/backend/backend.h"
#include "gateway/backend/url.h"

struct backend {
    atomic_uint references;
    struct arena arena;
    struct url urls[BACKEND_MOST_URLS]; /* their paths have no final slash */
    size_t url_count;
    struct url token_url; /* its text is NULL without OAuth */
    const char *token_scope, *resolver;
    SSL_CTX *tls; /* NULL when no URL needs it */
    struct rpp_settings rpp;
    unsigned connections, reply_size;
};

void backend_hold(struct backend *backend);
