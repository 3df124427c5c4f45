/* What renewals, transfers and restores have in common. `collection` is the name in the URL, such
 * as "renewProcesses"; only the latest process of each is kept. */
#pragma once

#include "contrib/sandbox/registry/object.h"

/* Makes `process` the latest and the reply, and takes over the reference. */
void process_start(struct call *call, struct object *object, const char *collection,
                   json_t *process);

/* Answers the sponsor with the latest process of the object in the URL. */
bool process_read(struct call *call, const char *collection);
