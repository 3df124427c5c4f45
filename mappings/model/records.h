/* The part of a change that removes and adds records. */
#pragma once

#include "mappings/model/change.h"

/* Gives `object` a new array of records; the old one is not modified. */
bool records_apply(const struct change *change, struct object *object, struct fault *fault);
