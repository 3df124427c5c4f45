#include "mappings/base/buffer.h"

void buffer_reserve(struct buffer *buffer, size_t more)
{
    size_t needed = buffer->length + more + 1;
    if (needed <= buffer->capacity)
        return;
    size_t capacity = buffer->capacity ? 2 * buffer->capacity : 64;
    if (capacity < needed)
        capacity = needed;
    char *data = arena_alloc(buffer->arena, capacity);
    if (buffer->length)
        memcpy(data, buffer->data, buffer->length);
    buffer->data = data;
    buffer->capacity = capacity;
}

void buffer_printf(struct buffer *buffer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    buffer_add(buffer, arena_vprintf(buffer->arena, format, arguments));
    va_end(arguments);
}
