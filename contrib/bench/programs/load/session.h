/* One client on mutual TLS to loopback, speaking EPP or HTTP. Any failure ends the program: a
 * figure is worth nothing if a reply was wrong. */
#pragma once

#include <event2/event.h>
#include <openssl/ssl.h>
#include <stdbool.h>

#include "contrib/bench/programs/inbox.h"

struct command {
    struct template request;
    struct template expected; /* lines that the reply must hold, in this order */
};

struct session;

struct target {
    struct event_base *base;
    SSL_CTX *tls;
    uint16_t port;
    bool is_epp;
    /* Called when a session has connected and had any greeting, and after each checked reply. */
    void (*on_ready)(struct session *session);
};

struct session {
    const struct target *target;
    SSL *tls;
    struct event *event;
    enum { SESSION_CONNECTING, SESSION_SENDING, SESSION_WAITING, SESSION_READY } state;
    const struct command *command; /* the last one sent, or NULL */
    char serial[SERIAL_DIGITS];
    struct inbox inbox;
    double began; /* for the caller */
};

void session_open(struct session *session, const struct target *target);
void session_send(struct session *session, const struct command *command);
void session_close(struct session *session);

/* Reads NAME.request and NAME.expected. An EPP request starts with four spaces, for its header. */
struct command command_read(const char *name, bool is_epp);
