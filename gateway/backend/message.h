/* Requests as HTTP/1.1 text. */
#pragma once

#include "gateway/backend/account.h"
#include "gateway/backend/setup.h"

/* `account` may be NULL. With `at_origin`, the URL's own path is left out. */
void message_write(struct buffer *message, const struct backend *backend, const struct url *url,
                   bool at_origin, const struct backend_account *account,
                   const struct rpp_request *request);

/* RFC 6749 §4.4.2. */
void message_write_token_request(struct buffer *message, const struct backend *backend,
                                 const struct backend_account *account);
