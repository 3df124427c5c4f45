/* The listener and its event loop. */
#pragma once

#include "contrib/sandbox/base/options.h"
#include "contrib/sandbox/base/store.h"

/* Serves until SIGTERM or SIGINT. Returns false, having said why, if it cannot listen. */
bool server_run(const struct options *options, struct store *store);
