/* The parts that a domain's records play (draft-simmen-rpp-dns-data-01 §4). */
#pragma once

#include "mappings/model/object.h"

enum record_role {
    ROLE_SERVER, /* an NS at the apex */
    ROLE_GLUE,   /* an address of one of those */
    ROLE_DS,
    ROLE_KEY,
    ROLE_OTHER, /* plain EPP cannot show it */
};

/* The role of each of the domain's records. A record with a defect has its type's role. */
const enum record_role *domain_roles(struct arena *arena, const struct object *domain);

/* Fails with 2306, naming the record, when a domain has an authoritative one beside delegation
 * data, which §4.5 forbids. Records with a defect take no part. */
bool domain_check_unmixed(const struct object *domain, struct fault *fault);

/* The number of its records and host objects. */
size_t object_size(const struct object *object);

/* Fails with 2306 when the object has more than `most` records. */
bool object_check_size(const struct object *object, unsigned most, struct fault *fault);
