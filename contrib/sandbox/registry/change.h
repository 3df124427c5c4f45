/* Writing: create, update and delete, for every kind of object. */
#pragma once

#include "contrib/sandbox/base/call.h"

bool change_create(struct call *call);
bool change_put(struct call *call);
bool change_patch(struct call *call);
bool change_delete(struct call *call);
