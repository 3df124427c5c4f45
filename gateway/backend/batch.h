/* A batch under way: its token, its requests and its deadline. See backend_send. */
#pragma once

#include "gateway/backend/backend.h"

/* Ends every batch of the pool, without their callbacks. */
void batches_abandon(struct backend_pool *pool);
