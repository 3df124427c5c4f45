/* The syntax of the configuration file: inih, with line numbers, and with empty sections seen. */
#pragma once

#include "mappings/base/fault.h"

/* Each reports an error in the fault, whose `line` is the current one during the call. */
struct lines_handler {
    void (*section)(void *context, const char *heading);
    void (*setting)(void *context, const char *key, const char *value);
};

/* Stops at the first error, and leaves its line in the fault. */
bool lines_read(const char *text, size_t length, const struct lines_handler *handler, void *context,
                struct fault *fault);
