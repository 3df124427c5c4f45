/* RDAP's domain objects (RFC 9083 §5.3), alone or as search results. */
#pragma once

#include "mappings/formats/reading.h"
#include "mappings/rpp/json.h"

bool rdap_recognises(const json_t *json);
void rdap_read(struct reading *reading, const json_t *json, unsigned line);
