/* A region allocator: everything that one command needs is released, and wiped, in one step. */
#pragma once

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>

/* A zeroed struct is an empty arena. Running out of memory ends the program; the limits on input
 * are what bounds an arena's size. */
struct arena {
    struct arena_block *block;
    struct arena_cleanup *cleanups;
    struct arena_pool *pool; /* or NULL */
    bool takes_json;         /* new JSON values lie here at present, and so need no cleanup */
};

/* Small blocks that the arenas of one thread share. The last one back goes out first, so it is
 * still in the processor's cache. A zeroed struct is an empty pool. */
struct arena_pool {
    struct arena_block *blocks;
    size_t count;
};

void arena_pool_free(struct arena_pool *pool);

/* Ends the program with a message and status 1. */
_Noreturn void memory_exhausted(void);
/* Returns what an allocator returned. For NULL, it ends the program likewise. */
void *memory_or_exit(void *memory) __attribute__((returns_nonnull));

/* Returns zeroed memory, aligned for pointers and for numbers of up to 64 bits. */
void *arena_alloc(struct arena *arena, size_t size) __attribute__((returns_nonnull));
char *arena_strndup(struct arena *arena, const char *text, size_t length)
    __attribute__((returns_nonnull));
/* NULL gives NULL. */
char *arena_strdup(struct arena *arena, const char *text);
char *arena_printf(struct arena *arena, const char *format, ...)
    __attribute__((format(printf, 2, 3), returns_nonnull));
char *arena_vprintf(struct arena *arena, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0), returns_nonnull));

/* Has `release(object)` called when the arena is reset or freed, last registered first. */
void arena_defer(struct arena *arena, void (*release)(void *), void *object);

/* The bytes that have been allocated. */
size_t arena_size(const struct arena *arena);

/* Wipes and forgets every allocation. Without a pool, it keeps one block for the next use. */
void arena_reset(struct arena *arena);
/* Wipes and releases everything; the arena is empty again. */
void arena_free(struct arena *arena);

/* For memory that is needed only for a while. The first moves all that `arena` has into the result,
 * which is an arena like any other. The second frees what `arena` has got since, and moves it back.
 */
struct arena arena_set_aside(struct arena *arena);
void arena_restore(struct arena *arena, struct arena aside);

/* Makes room for one more element in an array that only VEC_ADD has filled. */
void *arena_grow(struct arena *arena, void *items, size_t count, size_t size)
    __attribute__((returns_nonnull));

/* A growing array in an arena; zeroed is empty. A copy of the struct shares the elements, so only
 * one of the two may be added to. */
#define VEC(type)     \
    struct {          \
        type *items;  \
        size_t count; \
    }
#define VEC_ADD(arena, vec, ...)                                                             \
    ((vec).items = arena_grow(arena, (void *)(vec).items, (vec).count, sizeof *(vec).items), \
     (vec).items[(vec).count] = (__VA_ARGS__), (void)(vec).count++)

#define ARRAY_COUNT(array) (sizeof(array) / sizeof((array)[0]))
