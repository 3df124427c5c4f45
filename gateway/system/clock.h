/* Time for deadlines and durations, in microseconds. */
#pragma once

#include <stdint.h>
#include <sys/time.h>
#include <time.h>

#define MILLISECONDS(count) ((int64_t)(count)*1000)
#define SECONDS(count) ((int64_t)(count)*1000000)

/* Monotonic. */
static inline int64_t clock_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return SECONDS(now.tv_sec) + now.tv_nsec / 1000;
}

/* For libevent. What is negative becomes 0. */
static inline struct timeval clock_interval(int64_t duration)
{
    duration = duration > 0 ? duration : 0;
    return (struct timeval){duration / SECONDS(1), duration % SECONDS(1)};
}
