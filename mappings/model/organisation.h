/* A registrar, which RPP calls an organisation. An absent value is NULL. */
#pragma once

#include "mappings/model/object.h"

struct organisation {
    const char *id;
    const char *status; /* as RPP labels it */
    const char *iana_id;
    const char *url;
    struct provenance provenance;
    struct card card;
};
