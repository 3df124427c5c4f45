/* The addresses of a URL's host, kept up to date without blocking. */
#pragma once

#include <event2/dns.h>

#include "gateway/backend/url.h"
#include "gateway/system/address.h"

enum { HOST_MOST_ADDRESSES = 8 };

/* The hosts of one configuration share this. Start with `dns` NULL: it is made when needed. */
struct host_resolver {
    struct event_base *base;
    const char *name_server; /* or NULL, for those of resolv.conf */
    struct evdns_base *dns;
};

struct host {
    const struct url *url;
    struct host_resolver *resolver;
    /* Called when a look-up ends, which may be within host_look_up. After an error the host keeps
     * the addresses that it had. */
    void (*resolved)(void *context, const char *error);
    void *context;

    bool fixed; /* an IP address, or localhost: never looked up */
    /* Unused bytes are zero, so that two can be compared as memory. */
    union socket_address addresses[HOST_MOST_ADDRESSES];
    size_t count;
    unsigned version; /* counts the changes to them */
    int64_t checked;
    struct evdns_getaddrinfo_request *lookup;
};

/* Completes a host whose first four members are set. */
void host_init(struct host *host);

/* Starts a look-up, unless one is under way. */
void host_look_up(struct host *host);
/* Does so if the host has addresses and they are some seconds old. */
void host_refresh(struct host *host, int64_t now);

bool host_has(const struct host *host, const union socket_address *address);

void host_cancel(struct host *host);
/* Whether the resolver may still have callbacks to run for this host. They follow even a
 * cancellation, and neither may be freed before. */
bool host_is_busy(const struct host *host, int64_t now);

void host_resolver_close(struct host_resolver *resolver);
