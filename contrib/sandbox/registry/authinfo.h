/* Object passwords. */
#pragma once

#include "contrib/sandbox/registry/object.h"

/* Applies the policy to a password being written. An empty one is removed (RFC 9154 §4.3). */
bool authinfo_admit(struct call *call, struct object *object, const json_t *before);

/* Refuses unless RPP-Authorization has the object's password, or the roid and password of one of
 * a domain's contacts (RFC 5731 §3.1.2). */
bool authinfo_verify(struct call *call, const struct object *object);
