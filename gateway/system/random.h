/* Unpredictable numbers. */
#pragma once

#include <openssl/rand.h>
#include <stdint.h>
#include <stdlib.h>

static inline uint64_t random_number(void)
{
    uint64_t number;
    if (RAND_bytes((unsigned char *)&number, sizeof number) != 1)
        abort();
    return number;
}
