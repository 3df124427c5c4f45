/* A registry's side of PATCH (draft-ietf-rpp-json §5.2), which shares no code with the library. */
#pragma once

#include <jansson.h>

/* Applies `patch` in place. The test fails on an operation that a strict server would refuse. */
void patcher_apply(json_t *document, const json_t *patch);
