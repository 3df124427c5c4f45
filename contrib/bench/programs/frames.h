/* What both ends of an HTTP/2 connection do with nghttp2. */
#pragma once

#include <nghttp2/nghttp2.h>

#include "contrib/bench/programs/link.h"

static inline nghttp2_nv frames_field(const char *name, const char *value, size_t length)
{
    return (nghttp2_nv){(uint8_t *)name, (uint8_t *)value, strlen(name), length, 0};
}

/* Adds the header lines of an HTTP/1.1 message to the `*count` fields, and returns its body. */
static inline const char *frames_add_fields(const char *message, nghttp2_nv fields[], size_t *count,
                                            size_t most)
{
    const char *line = strchr(message, '\n') + 1;
    for (; *line != '\r' && *count < most; line = strchr(line, '\n') + 1) {
        const char *value = strchr(line, ':') + 2;
        fields[(*count)++] = (nghttp2_nv){(uint8_t *)line, (uint8_t *)value,
                                          (size_t)(value - line) - 2, strcspn(value, "\r"), 0};
    }
    return line + 2;
}

/* Empties the inbox into the session. False when it is not valid HTTP/2. */
static inline bool frames_receive(nghttp2_session *session, struct inbox *inbox)
{
    ssize_t taken = nghttp2_session_mem_recv(session, (uint8_t *)inbox->data, inbox->length);
    inbox->length = 0;
    return taken >= 0;
}

/* Gathers in `output` all that the session has to send, and writes it at once. */
static inline void frames_send(nghttp2_session *session, struct inbox *output, struct link *link)
{
    const uint8_t *bytes;
    for (ssize_t count; (count = nghttp2_session_mem_send(session, &bytes)) > 0;)
        inbox_add(output, bytes, (size_t)count);
    if (output->length)
        link_write(link, output->data, output->length);
    output->length = 0;
}
