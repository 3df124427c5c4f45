/* What libxml2 and jansson must do for a command, with all else left out. */
#pragma once

#include <stddef.h>

/* `mode` is as on the command line, and `body` that of the request, or "". */
void work_choose(const char *mode, const char *body);

void work_on_frame(const char *text);
void work_on_reply(const char *body, size_t length);
