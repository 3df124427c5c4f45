/* RPP's objects in either dialect, as stored or as the bodies that create them. */
#pragma once

#include "mappings/formats/reading.h"
#include "mappings/formats/writing.h"
#include "mappings/rpp/json.h"

void rpp_file_read(struct reading *reading, const json_t *json, unsigned line);

/* Both write JSON Lines. */
extern const struct format_target RPP_TARGET, RPP_CREATE_TARGET;
