/* A connection on loopback, with or without TLS. */
#pragma once

#include <event2/event.h>
#include <openssl/ssl.h>
#include <stdbool.h>

#include "contrib/bench/programs/inbox.h"

struct link {
    int socket;
    SSL *tls; /* or NULL */
    struct event *readable;
    struct inbox inbox;
};

/* `path` holds a certificate and its key. */
SSL_CTX *link_tls_context(const char *path);

/* Listens on a free port, prints its number, and hands each new socket to `accepted`. */
void link_listen(struct event_base *base, void (*accepted)(int socket));

/* `tls` may be NULL. `wake` is called whenever there may be something to read. */
void link_open(struct link *link, struct event_base *base, int socket, SSL_CTX *tls,
               event_callback_fn wake, void *owner);
/* The same for a client, and waits until it is connected. `protocol` is asked for by ALPN, with no
 * look at the server's certificate; NULL is no TLS. */
void link_connect(struct link *link, struct event_base *base, unsigned port, const char *protocol,
                  event_callback_fn wake, void *owner);
void link_close(struct link *link);

/* Adds what has arrived, perhaps nothing, to the inbox. False when the connection has ended. */
bool link_read(struct link *link);

/* Waits for room, which only a reply of hundreds of records can lack. A failure shows at the next
 * read. */
void link_write(struct link *link, const void *bytes, size_t length);
