/* The rules for domains. */
#pragma once

#include "contrib/sandbox/registry/object.h"

/* The registrable name that `name` is, or lies under, as a pointer into it; NULL if it is under
 * none of our TLDs. */
const char *domain_superordinate(const struct call *call, const char *name);

/* Checks a domain being created (`before` is NULL) or changed, and stores its links. */
bool domain_admit(struct call *call, struct object *domain, const json_t *before);

/* Adds what only a domain shows to its view, and takes out what `hostsFilter` does not ask for. */
void domain_show(struct call *call, const struct object *domain, json_t *view);
