/* The parameters of SVCB and HTTPS (RFC 9460), one by one. The field that holds them all is spelled
 * as in a master file, in the order of the keys. */
#pragma once

#include "mappings/dns/octets.h"

struct dns_svc_param {
    const char *name;  /* in camel case */
    const char *value; /* a bare string; "" for none */
};

/* Reads the first parameter of a field in its canonical spelling, and steps past it. False at the
 * end. */
bool dns_svc_param_next(struct arena *arena, const char **field, struct dns_svc_param *param);

/* Appends a parameter to the text of a field. Its name may also be spelled as in a master file, in
 * any case. Fails when the name is no key, or the value no string. */
bool dns_svc_param_add(struct buffer *field, struct dns_svc_param param);
