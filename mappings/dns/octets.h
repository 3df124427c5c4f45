/* Strings of octets, and their spellings as text. */
#pragma once

#include <stdint.h>

#include "mappings/base/buffer.h"

/* Octets that are still to be read. */
struct dns_octets {
    const uint8_t *data;
    size_t length;
};

static inline struct dns_octets dns_octets_of(const struct buffer *buffer)
{
    return (struct dns_octets){(const uint8_t *)buffer_text(buffer), buffer->length};
}

/* These step past what they read, and fail when too little is left. Numbers are big-endian, and
 * `width` octets wide. */
bool dns_octets_take(struct dns_octets *in, size_t length, struct dns_octets *part);
bool dns_octets_take_number(struct dns_octets *in, unsigned width, uint64_t *number);
/* A length of `width` octets, then that many octets. With a width of 0, all that is left. */
bool dns_octets_take_counted(struct dns_octets *in, unsigned width, struct dns_octets *part);

void dns_octets_add_number(struct buffer *out, unsigned width, uint64_t number);
/* Fails when the length does not fit in a `width` other than 0. */
bool dns_octets_add_counted(struct buffer *out, unsigned width, struct dns_octets octets);

/* In upper case. */
const char *dns_hex_format(struct arena *arena, struct dns_octets octets);
/* Appends the octets of an even number of hex digits; white space is skipped. */
bool dns_hex_parse(const char *text, struct buffer *out);

/* Appends the octets of base64 without white space. The padding may be missing, and bits beyond
 * the last octet may be set. */
bool dns_base64_parse(const char *text, struct buffer *out);

/* A copy of `text` for strsep to split at single spaces; NULL when it has no word. */
char *dns_words(struct arena *arena, const char *text);

/* Steps past the character or the escape (RFC 1035 §5.1) at `*text`, which must not be the final
 * NUL, and returns its octet; -1 for a bad escape. */
int dns_escape_next(const char **text);

/* Appends the octets that text with escapes stands for. */
bool dns_escape_parse(const char *text, struct buffer *out);

/* Appends one octet: as `\DDD` unless it is printable ASCII, and after a backslash if it is one
 * itself or is among `special`. */
void dns_escape_add(struct buffer *out, uint8_t octet, const char *special);
