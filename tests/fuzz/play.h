/* Plays one exchange to its end, and checks the promises that hold whatever goes in. */
#pragma once

#include "mappings/exchange/exchange.h"

/* Fills in a request's reply. */
typedef void play_registry(void *context, struct arena *arena, struct rpp_request *request);

/* The bits of `variant` choose the dialect, the update method, the DNSSEC interface, and whether
 * the session has logged in. */
void play_exchange(unsigned variant, const char *frame, size_t length, play_registry *registry,
                   void *context);

enum { PLAY_LOGGED_OUT = 8 };
