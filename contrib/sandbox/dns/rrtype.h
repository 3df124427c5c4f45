/* The record types that the registry takes. */
#pragma once

#include "contrib/sandbox/body/shape.h"

enum role {
    ROLE_DATA,       /* authoritative data */
    ROLE_DELEGATION, /* the parent's side of a zone cut */
    ROLE_ADDRESS,    /* glue for a name server, or else authoritative data */
};

struct rrtype {
    const char *name;
    int number;
    enum role role;
    const struct shape *rdata; /* NULL: any members, as strings */
};

/* Ends with a NULL name. */
extern const struct rrtype rrtypes[];

/* Finds a listed type, or the row for "typeNNN" if that is a data type with no row of its own. */
const struct rrtype *rrtype_find(const char *name);

bool rrtype_check_rdata(struct call *call, const struct rrtype *type, json_t *rdata,
                        const char *path);
