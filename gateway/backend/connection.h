/* One non-blocking TCP or TLS connection. Once it is up it is always watched for input, so that a
 * request and its reply cost one write and one read. */
#pragma once

#include <event2/event_struct.h>
#include <openssl/ssl.h>
#include <sys/queue.h>

#include "gateway/backend/backend.h"
#include "gateway/backend/host.h"

/* These are called from the loop only, and may free the connection. */
struct connection_handler {
    void (*ready)(void *context);
    void (*received)(void *context, const char *bytes, size_t length);
    /* The connection must now be freed. `detail` is NULL if the peer closed in good order. */
    void (*ended)(void *context, enum backend_trouble trouble, const char *detail);
};

enum connection_stage { CONNECTION_CONNECTING, CONNECTION_HANDSHAKE, CONNECTION_UP };

struct connection {
    /* Its holder sets these. */
    const struct connection_handler *handler;
    void *context;
    void *holder;
    TAILQ_ENTRY(connection) link;
    int64_t idle_since, idle_until;
    unsigned replies;

    union socket_address address;
    enum connection_stage stage;
    int socket;
    SSL *tls;
    struct event readable, writable;
    const char *output;
    size_t unsent;
    bool failed; /* its end has been seen, and is about to be reported */
    const char *failure;
};

/* Starts to connect; `tls` is used if the URL is https. Returns NULL, and sets errno, on failure.
 */
struct connection *connection_open(struct event_base *base, const struct url *url,
                                   const union socket_address *address, SSL_CTX *tls);
/* NULL is allowed. */
void connection_free(struct connection *connection);

/* Sends the bytes, which must last until the connection is freed or they have all gone. Returns
 * false if the connection is broken and not one of them has left. */
bool connection_send(struct connection *connection, const char *bytes, size_t length);

/* Whether all output has gone, and no end has been seen. */
bool connection_is_clean(const struct connection *connection);
/* Asks the kernel whether anything has come, such as a close, that the loop has not yet seen. */
bool connection_has_news(const struct connection *connection);
