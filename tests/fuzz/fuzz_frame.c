/* Framing: however a stream is cut into pieces, the same documents come out. The input's first
 * byte gives the size of the pieces. */
#include "gateway/transport/frame.h"
#include "tests/fuzz/fuzz.h"

enum { LIMIT = 40000 };

/* Takes the frames that are there, and holds each against the stream. False at an invalid one. */
static bool take_frames(struct frame_reader *reader, const uint8_t **taken, const uint8_t *fed)
{
    for (;; frame_drop(reader)) {
        struct frame document;
        enum frame_state state = frame_peek(reader, LIMIT, &document);
        const uint8_t *at = *taken;
        size_t held = (size_t)(fed - at);
        if (held < FRAME_HEADER) {
            REQUIRE(state == (held ? FRAME_PARTIAL : FRAME_NONE));
            REQUIRE(held || !reader->data);
            return true;
        }
        size_t length = (size_t)at[0] << 24 | (size_t)at[1] << 16 | (size_t)at[2] << 8 | at[3];
        bool valid = length >= FRAME_HEADER && length <= LIMIT;
        REQUIRE(state == (!valid ? FRAME_INVALID : held < length ? FRAME_PARTIAL : FRAME_WHOLE));
        if (state != FRAME_WHOLE)
            return valid;

        struct arena arena = {0};
        struct frame again = frame_wrap(&arena, document.data, document.length);
        REQUIRE(again.length == length && memcmp(again.data, at, length) == 0);
        arena_free(&arena);
        *taken += length;
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (!size)
        return 0;
    size_t piece = (size_t)data[0] * data[0] + 1;
    const uint8_t *taken = data + 1, *fed = taken, *end = data + size;
    struct frame_reader reader = {0};
    while (take_frames(&reader, &taken, fed) && fed < end) {
        size_t count;
        char *space = frame_space(&reader, &count);
        REQUIRE(count > 0);
        count = count < piece ? count : piece;
        count = count < (size_t)(end - fed) ? count : (size_t)(end - fed);
        memcpy(space, fed, count);
        frame_received(&reader, count);
        fed += count;
    }
    frame_clear(&reader);
    return 0;
}
