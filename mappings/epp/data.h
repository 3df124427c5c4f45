/* The data of a response. A function that returns false has added nothing, because a value that
 * the schema requires is missing or malformed. Times are as date_to_utc writes them. */
#pragma once

#include "mappings/epp/command.h"
#include "mappings/epp/response.h"

/* Answers each of the command's candidates. */
void epp_add_check(struct epp_response *response, const struct epp_command *command);

/* Adds infData and its extensions, as the command asked for them. On failure, which sets the
 * fault, the response must be made a failure too. */
bool epp_add_info(struct epp_response *response, const struct epp_command *command,
                  const struct object *object, const struct policy *policy, struct fault *fault);

bool epp_add_creation(struct epp_response *response, const struct object *object);

/* `expires` may be NULL. */
void epp_add_renewal(struct epp_response *response, const char *name, const char *expires);

bool epp_add_transfer(struct epp_response *response, enum object_kind kind, const char *id,
                      const struct transfer *transfer);

/* `label` is the domain's status after a restore, as RPP has it; NULL or unknown adds nothing. */
void epp_add_restore(struct epp_response *response, const char *label);

/* Adds the trnData, panData or renData of a message; true for one that is only text. */
bool epp_add_message(struct epp_response *response, const struct message *message);
