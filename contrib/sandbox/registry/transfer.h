/* Pull transfers of domains and contacts. */
#pragma once

#include "contrib/sandbox/registry/object.h"

bool transfer_request(struct call *call);
bool transfer_read(struct call *call);
bool transfer_cancel(struct call *call);
bool transfer_approve(struct call *call);
bool transfer_reject(struct call *call);

/* The sponsor has not answered in time: the registry approves. */
void transfer_lapse(struct call *call, struct object *object);
