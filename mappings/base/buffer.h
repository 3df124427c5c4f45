/* A growing string in an arena. Start one with `(struct buffer){.arena = arena}`. */
#pragma once

#include <string.h>

#include "mappings/base/arena.h"

struct buffer {
    struct arena *arena;
    char *data; /* NULL until something is added; then NUL-terminated */
    size_t length, capacity;
};

/* Makes room for `more` bytes after `length`, and a NUL after those. */
void buffer_reserve(struct buffer *buffer, size_t more);

static inline void buffer_append(struct buffer *buffer, const void *bytes, size_t length)
{
    if (buffer->capacity - buffer->length <= length)
        buffer_reserve(buffer, length);
    if (length)
        memcpy(buffer->data + buffer->length, bytes, length);
    buffer->length += length;
    buffer->data[buffer->length] = '\0';
}

static inline void buffer_add(struct buffer *buffer, const char *text)
{
    buffer_append(buffer, text, strlen(text));
}

static inline void buffer_add_char(struct buffer *buffer, char c)
{
    buffer_append(buffer, &c, 1);
}

/* The contents, or "" when there are none. */
static inline const char *buffer_text(const struct buffer *buffer)
{
    return buffer->data ? buffer->data : "";
}

void buffer_printf(struct buffer *buffer, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
