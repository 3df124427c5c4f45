/* Small operations on UTF-8 text. None depends on the locale. */
#pragma once

#include <stdint.h>
#include <string.h>

#include "mappings/base/arena.h"

/* Equality in which NULL equals NULL alone. */
static inline bool text_equal(const char *a, const char *b)
{
    return a == b || (a && b && *a == *b && strcmp(a, b) == 0);
}

static inline bool text_starts(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

/* XML's white space: space, tab, CR and LF. */
static inline bool text_is_space(char c)
{
    return c == ' ' || c == '\t' || c == '\r' || c == '\n';
}

static inline bool text_is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline bool text_is_letter(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

/* The position of `text` in a NULL-terminated list, or -1. NULL is in no list. */
int text_index(const char *text, const char *const list[]);

bool text_is_blank(const char *text);
/* Whether every character is printable ASCII. */
bool text_is_ascii(const char *text);

/* Decodes the character at `*text`, which must not be the final NUL, and steps past it. Returns
 * -1, after one byte, for what is not UTF-8. */
int32_t text_next(const char **text);
/* The length in characters. */
size_t text_length(const char *text);
/* At most the first `characters` of `text`. */
const char *text_cut(struct arena *arena, const char *text, size_t characters);

/* As XML Schema's token: white space trimmed, and each inner run made one space. */
const char *text_collapse(struct arena *arena, const char *text);
/* As XML Schema's normalizedString: tab, CR and LF become spaces. */
const char *text_normalize(struct arena *arena, const char *text);
/* Without any white space. */
const char *text_squeeze(struct arena *arena, const char *text);
/* These change ASCII letters only. */
char *text_lower(struct arena *arena, const char *text);
char *text_upper(struct arena *arena, const char *text);
/* `text` with every `part`, which must not be empty, replaced. */
const char *text_replace(struct arena *arena, const char *text, const char *part, const char *with);
/* The concatenation of the arguments, which end with NULL. */
const char *text_join(struct arena *arena, ...) __attribute__((sentinel));

/* Reads decimal digits and nothing else. Values beyond UINT64_MAX become UINT64_MAX. */
bool text_to_number(const char *text, uint64_t *value);
const char *text_from_number(struct arena *arena, uint64_t value);

/* RFC 3986 §2: everything but the unreserved characters is encoded. */
const char *text_percent_encode(struct arena *arena, const char *text);
/* The same into `size` bytes, which is at least one. Returns whether it fitted. */
bool text_percent_encode_into(char *out, size_t size, const char *text);
/* NULL for a bad escape, or an encoded NUL. */
const char *text_percent_decode(struct arena *arena, const char *text);
const char *text_base64(struct arena *arena, const void *bytes, size_t length);
