#include "mappings/base/fault.h"

static const struct {
    int code;
    const char *text;
} RESULTS[] = {
    {RESULT_OK, "Command completed successfully"},
    {RESULT_PENDING, "Command completed successfully; action pending"},
    {RESULT_NO_MESSAGES, "Command completed successfully; no messages"},
    {RESULT_MESSAGE, "Command completed successfully; ack to dequeue"},
    {RESULT_GOODBYE, "Command completed successfully; ending session"},
    {RESULT_UNKNOWN_COMMAND, "Unknown command"},
    {RESULT_SYNTAX, "Command syntax error"},
    {RESULT_USE, "Command use error"},
    {RESULT_MISSING, "Required parameter missing"},
    {RESULT_RANGE, "Parameter value range error"},
    {RESULT_VALUE, "Parameter value syntax error"},
    {RESULT_NO_VERSION, "Unimplemented protocol version"},
    {RESULT_NO_COMMAND, "Unimplemented command"},
    {RESULT_NO_OPTION, "Unimplemented option"},
    {RESULT_NO_EXTENSION, "Unimplemented extension"},
    {RESULT_BILLING, "Billing failure"},
    {RESULT_NOT_RENEWABLE, "Object is not eligible for renewal"},
    {RESULT_NOT_TRANSFERABLE, "Object is not eligible for transfer"},
    {RESULT_AUTHENTICATION, "Authentication error"},
    {RESULT_AUTHORIZATION, "Authorization error"},
    {RESULT_AUTH_INFO, "Invalid authorization information"},
    {RESULT_IN_TRANSFER, "Object pending transfer"},
    {RESULT_NOT_IN_TRANSFER, "Object not pending transfer"},
    {RESULT_EXISTS, "Object exists"},
    {RESULT_NOT_FOUND, "Object does not exist"},
    {RESULT_STATUS, "Object status prohibits operation"},
    {RESULT_ASSOCIATION, "Object association prohibits operation"},
    {RESULT_POLICY, "Parameter value policy error"},
    {RESULT_NO_OBJECT, "Unimplemented object service"},
    {RESULT_DATA_POLICY, "Data management policy violation"},
    {RESULT_FAILED, "Command failed"},
    {RESULT_FAILED_CLOSING, "Command failed; server closing connection"},
    {RESULT_AUTHENTICATION_CLOSING, "Authentication error; server closing connection"},
    {RESULT_SESSION_LIMIT, "Session limit exceeded; server closing connection"},
};

const char *result_text(int code)
{
    for (size_t i = 0; i < ARRAY_COUNT(RESULTS); i++)
        if (RESULTS[i].code == code)
            return RESULTS[i].text;
    return NULL;
}

bool fault_set(struct fault *fault, int code, const char *format, ...)
{
    if (fault->code)
        return false;
    va_list arguments;
    va_start(arguments, format);
    fault->code = code;
    fault->reason = arena_vprintf(fault->arena, format, arguments);
    va_end(arguments);
    return false;
}
