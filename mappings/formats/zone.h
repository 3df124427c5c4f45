/* Master files (RFC 1035 §5). */
#pragma once

#include "mappings/formats/reading.h"
#include "mappings/formats/writing.h"

void zone_read(struct reading *reading);

extern const struct format_target ZONE_TARGET;
