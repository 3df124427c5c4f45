/* Why something was refused: an EPP result code, a reason, and the element at fault. */
#pragma once

#include "mappings/base/arena.h"

/* RFC 5730 §3. */
enum result {
    RESULT_OK = 1000,
    RESULT_PENDING = 1001,
    RESULT_NO_MESSAGES = 1300,
    RESULT_MESSAGE = 1301,
    RESULT_GOODBYE = 1500,
    RESULT_UNKNOWN_COMMAND = 2000,
    RESULT_SYNTAX = 2001,
    RESULT_USE = 2002,
    RESULT_MISSING = 2003,
    RESULT_RANGE = 2004,
    RESULT_VALUE = 2005,
    RESULT_NO_VERSION = 2100,
    RESULT_NO_COMMAND = 2101,
    RESULT_NO_OPTION = 2102,
    RESULT_NO_EXTENSION = 2103,
    RESULT_BILLING = 2104,
    RESULT_NOT_RENEWABLE = 2105,
    RESULT_NOT_TRANSFERABLE = 2106,
    RESULT_AUTHENTICATION = 2200,
    RESULT_AUTHORIZATION = 2201,
    RESULT_AUTH_INFO = 2202,
    RESULT_IN_TRANSFER = 2300,
    RESULT_NOT_IN_TRANSFER = 2301,
    RESULT_EXISTS = 2302,
    RESULT_NOT_FOUND = 2303,
    RESULT_STATUS = 2304,
    RESULT_ASSOCIATION = 2305,
    RESULT_POLICY = 2306,
    RESULT_NO_OBJECT = 2307,
    RESULT_DATA_POLICY = 2308,
    RESULT_FAILED = 2400,
    RESULT_FAILED_CLOSING = 2500,
    RESULT_AUTHENTICATION_CLOSING = 2501,
    RESULT_SESSION_LIMIT = 2502,
};

/* The RFC's text for a code, or NULL when EPP has no such code. */
const char *result_text(int code);

static inline bool result_is_success(int code)
{
    return code >= RESULT_OK && code < RESULT_UNKNOWN_COMMAND;
}

struct xml_node;

/* Start one with `{.arena = arena}`. It remembers the first error, so a run of calls can be
 * checked once. */
struct fault {
    struct arena *arena;
    int code; /* 0 while all is well */
    const char *reason;
    const struct xml_node *element; /* NULL when no one element is to blame */
    unsigned line;                  /* in the input; 0 when unknown */
};

/* Records an error unless there is one already. Always returns false. */
bool fault_set(struct fault *fault, int code, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
