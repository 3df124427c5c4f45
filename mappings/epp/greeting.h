/* The greeting (RFC 5730 §2.4). */
#pragma once

#include "mappings/model/policy.h"
#include "mappings/xml/writer.h"

/* Writes a whole document. `now` is in seconds since 1970. */
void epp_greeting_write(struct xml_writer *xml, const char *server_id, int64_t now,
                        const struct policy *policy);
