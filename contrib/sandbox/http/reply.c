#include "contrib/sandbox/http/reply.h"

#include "contrib/sandbox/http/trace.h"

#include <event2/buffer.h>

/* draft-ietf-rpp-core §18.1, tables 9 and 10 */
static int status_of(enum result result)
{
    static const struct {
        enum result result;
        int status;
    } statuses[] = {
        {RESULT_USE, 409},
        {RESULT_NO_COMMAND, 501},
        {RESULT_NO_OPTION, 501},
        {RESULT_NOT_TRANSFERABLE, 409},
        {RESULT_AUTHENTICATION, 401},
        {RESULT_AUTHORIZATION, 403},
        {RESULT_AUTH_INFO, 401},
        {RESULT_IN_TRANSFER, 409},
        {RESULT_NOT_IN_TRANSFER, 409},
        {RESULT_EXISTS, 409},
        {RESULT_ABSENT, 404},
        {RESULT_STATUS, 409},
        {RESULT_ASSOCIATION, 409},
        {RESULT_POLICY, 422},
        {RESULT_NO_SERVICE, 501},
        {RESULT_FAILED, 500},
    };
    for (size_t i = 0; i < sizeof statuses / sizeof *statuses; i++)
        if (statuses[i].result == result)
            return statuses[i].status;
    return result < RESULT_UNKNOWN_COMMAND ? 200 : 400;
}

static const char *phrase_of(int status)
{
    static const struct {
        int status;
        const char *phrase;
    } phrases[] = {
        {200, "OK"},
        {201, "Created"},
        {400, "Bad Request"},
        {401, "Unauthorized"},
        {403, "Forbidden"},
        {404, "Not Found"},
        {405, "Method Not Allowed"},
        {406, "Not Acceptable"},
        {409, "Conflict"},
        {412, "Precondition Failed"},
        {415, "Unsupported Media Type"},
        {422, "Unprocessable Content"},
        {501, "Not Implemented"},
    };
    for (size_t i = 0; i < sizeof phrases / sizeof *phrases; i++)
        if (phrases[i].status == status)
            return phrases[i].phrase;
    return "Internal Server Error";
}

static void rpp_headers_set(struct call *call, int status)
{
    bool problem = call->result >= RESULT_UNKNOWN_COMMAND;
    if (problem)
        json_object_set_new(call->reply, "status", json_integer(status));
    call_set_header(call, "Content-Type",
                    problem ? "application/problem+json" : "application/rpp+json; version=1.0");
    call_set_header(call, "Vary", "Accept");
    call_set_header(call, "RPP-Code", call_format(call, "%05d", call->result));
    call_set_header(call, "RPP-Svtrid", call->svtrid);
    if (call->cltrid)
        call_set_header(call, "RPP-Cltrid", call->cltrid);
}

void reply_send(struct call *call, struct evhttp_request *request, bool rpp)
{
    int status = call->status ? call->status : status_of(call->result);
    if (rpp)
        rpp_headers_set(call, status);
    else
        call_set_header(call, "Content-Type", "application/json");
    if (status == 401)
        call_set_header(call, "WWW-Authenticate", "Basic realm=\"rpp\", Bearer realm=\"rpp\"");
    call_set_header(call, "Cache-Control", "no-store");
    call_set_header(call, "X-Content-Type-Options", "nosniff");

    const char *name;
    json_t *value;
    json_object_foreach (call->headers, name, value)
        evhttp_add_header(evhttp_request_get_output_headers(request), name,
                          json_string_value(value));
    /* evhttp 2.1 would send a body even in answer to HEAD. */
    if (call->reply && evhttp_request_get_command(request) != EVHTTP_REQ_HEAD)
        evbuffer_add_printf(evhttp_request_get_output_buffer(request), "%s\n",
                            call_dump(call, call->reply, 0));
    if (call->options->trace)
        trace_print(call, request, status, phrase_of(status));
    evhttp_send_reply(request, status, phrase_of(status), NULL);
}
