/* One HTTP request on its way: finding an endpoint, an address and a connection that will take
 * it, and reading the reply. This is where "at most once" is kept. */
#pragma once

#include "gateway/backend/http.h"
#include "gateway/backend/pool.h"

enum trip_stage { TRIP_IDLE, TRIP_QUEUED, TRIP_RESOLVING, TRIP_CONNECTING, TRIP_SENT };

struct trip {
    /* The sender sets these, and zeroes the rest. */
    struct arena *arena;
    struct endpoint *endpoints;
    size_t endpoint_count;
    int64_t deadline;
    bool repeatable;
    /* Writes the request, anew for each attempt. */
    void (*compose)(struct trip *trip, const struct url *url, struct buffer *message);
    /* May be called within trip_start. It must not free the trip. */
    void (*done)(struct trip *trip);

    /* The outcome. `reply` has a head when the delivery is RPP_ANSWERED. */
    enum rpp_delivery delivery;
    const char *error;
    struct http_reply reply;

    enum trip_stage stage;
    TAILQ_ENTRY(trip) link;
    struct endpoint *endpoint;
    uint32_t tried_endpoints; /* a bit for each */
    size_t first_address, tried_addresses;
    unsigned host_version; /* of the addresses that those count */
    bool looked_up, repeated;
    struct connection *connection;
    struct event patience; /* with one address, while there are others to try */
    bool patience_runs;
};

void trip_start(struct trip *trip);

/* Ends a trip that is under way, because its deadline has come. */
void trip_expire(struct trip *trip);

/* For the pool: the end of a look-up for an endpoint, and the event that starts queued trips. */
void trips_resolved(void *context, const char *error);
void trips_admit(evutil_socket_t socket, short what, void *context);
