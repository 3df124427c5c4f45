#include "mappings/base/arena.h"

#include <stdalign.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifndef __has_feature
#define __has_feature(feature) 0
#endif

/* Under AddressSanitizer each allocation is a block of its own, so that overruns are seen. */
#if defined(__SANITIZE_ADDRESS__) || __has_feature(address_sanitizer)
enum { BLOCK_SIZE = 0, POOLED_SIZE = 0, ALIGNMENT = 1 };
#else
enum { BLOCK_SIZE = 64 * 1024, POOLED_SIZE = 8 * 1024, ALIGNMENT = sizeof(uint64_t) };
#endif

enum { FIRST_CAPACITY = 4, MOST_POOLED = 1024 };

/* Bytes from `used` on are always zero. */
struct arena_block {
    struct arena_block *older;
    size_t size, used;
    alignas(max_align_t) char data[];
};

struct arena_cleanup {
    struct arena_cleanup *older;
    void (*release)(void *);
    void *object;
};

void memory_exhausted(void)
{
    fputs("epp2rpp: out of memory\n", stderr);
    _Exit(EXIT_FAILURE);
}

void *memory_or_exit(void *memory)
{
    if (!memory)
        memory_exhausted();
    return memory;
}

static size_t usual_size(const struct arena *arena)
{
    return arena->pool ? POOLED_SIZE : BLOCK_SIZE;
}

static struct arena_block *block_new(size_t size)
{
    struct arena_block *block = size < SIZE_MAX / 2 ? calloc(1, sizeof *block + size) : NULL;
    block = memory_or_exit(block);
    block->size = size;
    return block;
}

static struct arena_block *pool_take(struct arena_pool *pool)
{
    struct arena_block *block = pool->blocks;
    pool->blocks = block->older;
    pool->count--;
    return block;
}

void arena_pool_free(struct arena_pool *pool)
{
    while (pool->count)
        free(pool_take(pool));
}

static struct arena_block *block_add(struct arena *arena, size_t size)
{
    bool is_outsize = size > usual_size(arena);
    struct arena_block *block = is_outsize                          ? block_new(size)
                                : arena->pool && arena->pool->count ? pool_take(arena->pool)
                                                                    : block_new(usual_size(arena));
    /* An outsize block is full at once, so the current one stays in use. */
    struct arena_block **place = is_outsize && arena->block ? &arena->block->older : &arena->block;
    block->older = *place;
    *place = block;
    return block;
}

void *arena_alloc(struct arena *arena, size_t size)
{
    size = (size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    struct arena_block *block = arena->block;
    if (!block || block->size - block->used < size)
        block = block_add(arena, size);
    void *memory = block->data + block->used;
    block->used += size;
    return memory;
}

char *arena_strndup(struct arena *arena, const char *text, size_t length)
{
    char *copy = arena_alloc(arena, length + 1);
    if (length)
        memcpy(copy, text, length);
    return copy;
}

char *arena_strdup(struct arena *arena, const char *text)
{
    return text ? arena_strndup(arena, text, strlen(text)) : NULL;
}

char *arena_vprintf(struct arena *arena, const char *format, va_list arguments)
{
    va_list again;
    va_copy(again, arguments);
    int length = vsnprintf(NULL, 0, format, again);
    va_end(again);
    size_t size = length > 0 ? (size_t)length + 1 : 1;
    char *text = arena_alloc(arena, size);
    vsnprintf(text, size, format, arguments);
    return text;
}

char *arena_printf(struct arena *arena, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = arena_vprintf(arena, format, arguments);
    va_end(arguments);
    return text;
}

void arena_defer(struct arena *arena, void (*release)(void *), void *object)
{
    struct arena_cleanup *cleanup = arena_alloc(arena, sizeof *cleanup);
    *cleanup = (struct arena_cleanup){arena->cleanups, release, object};
    arena->cleanups = cleanup;
}

size_t arena_size(const struct arena *arena)
{
    size_t size = 0;
    for (const struct arena_block *block = arena->block; block; block = block->older)
        size += block->used;
    return size;
}

void arena_reset(struct arena *arena)
{
    for (; arena->cleanups; arena->cleanups = arena->cleanups->older)
        arena->cleanups->release(arena->cleanups->object);

    struct arena_pool own = {0}, *pool = arena->pool ? arena->pool : &own;
    while (arena->block) {
        struct arena_block *block = arena->block;
        arena->block = block->older;
        explicit_bzero(block->data, block->used);
        if (block->size == usual_size(arena) && pool->count < (arena->pool ? MOST_POOLED : 1)) {
            block->used = 0;
            block->older = pool->blocks;
            pool->blocks = block;
            pool->count++;
        } else {
            free(block);
        }
    }
    arena->block = own.blocks;
}

void arena_free(struct arena *arena)
{
    arena_reset(arena);
    free(arena->block);
    arena->block = NULL;
}

struct arena arena_set_aside(struct arena *arena)
{
    struct arena aside = *arena;
    *arena = (struct arena){.pool = aside.pool, .takes_json = aside.takes_json};
    return aside;
}

void arena_restore(struct arena *arena, struct arena aside)
{
    arena_free(arena);
    *arena = aside;
}

void *arena_grow(struct arena *arena, void *items, size_t count, size_t size)
{
    if (!items)
        return arena_alloc(arena, FIRST_CAPACITY * size);
    /* The capacity is the next power of two, so it need not be stored. */
    if (count < FIRST_CAPACITY || (count & (count - 1)) != 0)
        return items;
    return memcpy(arena_alloc(arena, 2 * count * size), items, count * size);
}
