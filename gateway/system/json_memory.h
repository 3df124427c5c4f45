/* Where jansson gets its memory. Either way it is wiped before it is reused. */
#pragma once

#include "mappings/base/arena.h"

/* Call it before jansson is used. What json_dumps returns cannot be given to free afterwards. */
void json_memory_install(void);

/* Until the next call, this thread's new values lie in `arena`, and must not outlive it. That saves
 * a malloc and a free for each. They are never taken apart, so a value from the heap that is put
 * into one would be lost. NULL is the heap again. */
void json_memory_use(struct arena *arena);
