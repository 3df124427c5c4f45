/* GET /.well-known/rpp */
#pragma once

#include "contrib/sandbox/base/call.h"

bool discovery_read(struct call *call);
