#include "gateway/system/json_memory.h"

#include <jansson.h>
#include <stdlib.h>

#include "gateway/system/wipe.h"

/* Stands before each allocation, and keeps it aligned for what jansson stores. */
union origin {
    bool is_heap;
    json_int_t integer;
    double real;
    void *pointer;
};

static _Thread_local struct arena *current;

/* Given NULL, jansson would report bad syntax, or leave a member out. */
static void *allocate(size_t size)
{
    size += sizeof(union origin);
    union origin *origin = current ? arena_alloc(current, size) : memory_or_exit(malloc(size));
    origin->is_heap = !current;
    return origin + 1;
}

static void release(void *memory)
{
    union origin *origin = memory ? (union origin *)memory - 1 : NULL;
    if (origin && origin->is_heap)
        wipe_free(origin);
}

void json_memory_install(void)
{
    json_set_alloc_funcs(allocate, release);
}

void json_memory_use(struct arena *arena)
{
    if (current)
        current->takes_json = false;
    current = arena;
    if (current)
        current->takes_json = true;
}
