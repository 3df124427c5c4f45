/* The monotonic clock of deadlines, in microseconds. */
#pragma once

#include <stdint.h>
#include <sys/time.h>
#include <time.h>

#define CLOCK_SECOND INT64_C(1000000)

static inline int64_t clock_microseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * CLOCK_SECOND + now.tv_nsec / 1000;
}

/* A span for libevent; a negative one is zero. */
static inline struct timeval clock_span(int64_t span)
{
    return span > 0 ? (struct timeval){span / CLOCK_SECOND, span % CLOCK_SECOND}
                    : (struct timeval){0};
}
