/* Zones and RR sets as directory entries (draft-miller-dns-ldap-schema-00), in LDIF. */
#pragma once

#include "mappings/formats/reading.h"
#include "mappings/formats/writing.h"

void ldif_read(struct reading *reading);

extern const struct format_target LDIF_TARGET;
