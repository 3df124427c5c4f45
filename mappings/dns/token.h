/* The words and quoted strings of a master file entry (RFC 1035 §5.1). */
#pragma once

#include <stdint.h>

#include "mappings/base/fault.h"

struct dns_token {
    const char *text; /* as written: with its escapes, and its quotes if it has them */
    bool attached;    /* nothing stands between it and the token before, as in key="value" */
};

struct dns_tokens {
    struct dns_token *items;
    size_t count;
};

/* Appends the tokens of `text`, without comments and parentheses. Fails with 2005 for a quote or a
 * parenthesis that lacks its partner. */
bool dns_tokens_read(const char *text, struct dns_tokens *tokens, struct fault *fault);

/* Takes `count` tokens from the front, as they were written but for single spaces between them. */
const char *dns_tokens_take(struct arena *arena, struct dns_tokens *tokens, size_t count);

/* Reads seconds, or a sum with BIND's units such as 1w2d. What is too much for 32 bits stays so. */
bool dns_period_parse(const char *text, uint64_t *seconds);
