/* Character-strings as text. In JSON and XML one string stands bare, with the escapes of
 * RFC 1035 §5.1 only where it needs them. Text that starts with a quote is quoted as in a master
 * file. */
#pragma once

#include "mappings/dns/octets.h"

bool dns_string_is_quoted(const char *text);

/* Appends the octets of one string, bare or quoted. */
bool dns_string_parse(const char *text, struct buffer *out);

/* Appends the octets of the quoted string at `*text`, and steps past its closing quote. */
bool dns_string_parse_quoted(const char **text, struct buffer *out);

/* Bare, with what is printable UTF-8 left as it is. */
const char *dns_string_format(struct arena *arena, struct dns_octets octets);

/* Appends the string in quotes, and in ASCII, for a master file. */
void dns_string_add_quoted(struct buffer *out, struct dns_octets octets);
