/* The rules for contacts. */
#pragma once

#include "contrib/sandbox/registry/object.h"

/* Refuses a postal address that RFC 5733 could not hold, in any language. */
bool contact_admit(struct call *call, const struct object *contact);
