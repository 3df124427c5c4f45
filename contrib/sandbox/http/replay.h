/* The transaction ids seen lately, in bounded memory. */
#pragma once

#include "contrib/sandbox/base/call.h"

/* Starts zeroed. When the newer set is full, the older is forgotten. */
struct replay {
    struct generation *newer, *older;
};

/* Refuses a call with no RPP-Cltrid, or with one that its client has used; else remembers it. */
bool replay_check(struct replay *replay, struct call *call);
void replay_free(struct replay *replay);
