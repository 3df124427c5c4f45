/* As in an arena, running out of memory ends the program. */
#pragma once

#include <stdio.h>
#include <stdlib.h>

static inline __attribute__((returns_nonnull)) void *must(void *allocated)
{
    if (!allocated) {
        fputs("out of memory\n", stderr);
        abort();
    }
    return allocated;
}
