/* Messages in a registrar's queue (draft-ietf-rpp-json §6.2.15). */
#pragma once

#include "mappings/model/process.h"
#include "mappings/rpp/reply.h"

/* Reads a message, or the first of an array. Whatever has an id can be read: what is unknown or
 * damaged is MESSAGE_TEXT. RPP_NO means an empty array. */
enum rpp_verdict rpp_message_read(struct arena *arena, const struct rpp_reply *reply,
                                  struct message *message);
