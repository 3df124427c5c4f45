#include "contrib/sandbox/http/request.h"

#include "contrib/sandbox/base/syntax.h"

#include <event2/buffer.h>
#include <stdlib.h>
#include <string.h>

enum { CLTRID_MIN = 3, CLTRID_MAX = 64 };

const char *request_method(struct evhttp_request *request)
{
    static const struct {
        enum evhttp_cmd_type command;
        const char *name;
    } methods[] = {
        {EVHTTP_REQ_GET, "GET"}, {EVHTTP_REQ_HEAD, "HEAD"},   {EVHTTP_REQ_POST, "POST"},
        {EVHTTP_REQ_PUT, "PUT"}, {EVHTTP_REQ_PATCH, "PATCH"}, {EVHTTP_REQ_DELETE, "DELETE"},
    };
    for (size_t i = 0; i < sizeof methods / sizeof *methods; i++)
        if (methods[i].command == evhttp_request_get_command(request))
            return methods[i].name;
    return "OPTIONS"; /* the only other one that the server lets in */
}

const char *request_path(struct evhttp_request *request)
{
    const char *path = evhttp_uri_get_path(evhttp_request_get_evhttp_uri(request));
    return path ? path : "";
}

const char *request_header(struct evhttp_request *request, const char *name)
{
    return evhttp_find_header(evhttp_request_get_input_headers(request), name);
}

char *request_body(struct call *call, struct evhttp_request *request, size_t *size)
{
    struct evbuffer *input = evhttp_request_get_input_buffer(request);
    *size = evbuffer_get_length(input);
    char *body = call_alloc(call, *size + 1);
    evbuffer_copyout(input, body, *size);
    return body;
}

char *request_unescape(struct call *call, const char *text, bool form)
{
    size_t size;
    char *decoded = evhttp_uridecode(text, form, &size);
    char *kept = decoded && strlen(decoded) == size ? call_format(call, "%s", decoded) : NULL;
    free(decoded);
    return kept;
}

json_t *request_form(struct call *call, const char *text)
{
    json_t *pairs = call_keep(call, json_array());
    for (char *rest = call_format(call, "%s", text); rest && *rest;) {
        char *value = strsep(&rest, "&");
        const char *name = request_unescape(call, strsep(&value, "="), true);
        if (!value || json_array_append_new(
                          pairs, json_pack("[ss]", name, request_unescape(call, value, true))) != 0)
            return NULL;
    }
    return pairs;
}

/* Strips white space, and then quotes, in place. */
static char *token_trim(char *text)
{
    text += strspn(text, " \t");
    size_t length = strlen(text);
    while (length > 0 && strchr(" \t", text[length - 1]))
        length--;
    bool quoted = length >= 2 && text[0] == '"' && text[length - 1] == '"';
    text[length - quoted] = '\0';
    return text + quoted;
}

/* The value of `name` among `a=1; b=2`, or NULL. */
static const char *parameter_find(struct call *call, const char *list, const char *separator,
                                  const char *name)
{
    for (char *value, *rest = call_format(call, "%s", list); (value = strsep(&rest, separator));)
        if (strcasecmp(token_trim(strsep(&value, "=")), name) == 0 && value)
            return token_trim(value);
    return NULL;
}

static bool media_type_fits(struct call *call, const char *text, const char *types)
{
    const char *version = parameter_find(call, text, ";", "version");
    char *type = token_trim(call_format(call, "%.*s", (int)strcspn(text, ";"), text));
    return syntax_is_one_of(syntax_fold(type), types) && (!version || strcmp(version, "1.0") == 0);
}

static bool media_refuse(struct call *call, const char *header, int status)
{
    call_refuse(call, RESULT_SYNTAX, NULL, "%s: expected application/rpp+json; version=1.0",
                header);
    call->status = status;
    return false;
}

static bool accept_check(struct call *call, const char *header)
{
    if (!header)
        return true;
    for (char *range, *rest = call_format(call, "%s", header); (range = strsep(&rest, ","));)
        if (media_type_fits(call, range, "application/rpp+json application/* */*"))
            return true;
    return media_refuse(call, "Accept", 406);
}

/* draft-ietf-rpp-core §6.1 */
static bool object_authorization_read(struct call *call, const char *header)
{
    if (!header)
        return true;
    const char *fields = strncasecmp(header, "authinfo ", 9) == 0 ? header + 9 : "";
    const char *value = parameter_find(call, fields, ",", "value");
    size_t size = 0;
    call->auth_value = value ? call_decode(call, value, &size) : NULL;
    call->auth_roid = parameter_find(call, fields, ",", "roid");
    return (call->auth_value && strlen(call->auth_value) == size) ||
           call_refuse(call, RESULT_VALUE, NULL,
                       "RPP-Authorization: expected authinfo value=BASE64[, roid=ROID]");
}

static bool body_read(struct call *call, struct evhttp_request *request)
{
    size_t size;
    const char *text = request_body(call, request, &size),
               *type = request_header(request, "Content-Type");
    if (size == 0)
        return true;
    if (!type || !media_type_fits(call, type, "application/rpp+json"))
        return media_refuse(call, "Content-Type", 415);
    json_error_t error;
    call->body = call_keep(call, json_loadb(text, size, JSON_REJECT_DUPLICATES, &error));
    return call->body ||
           call_refuse(call, RESULT_SYNTAX, NULL, "the body is not JSON: line %d, column %d: %s",
                       error.line, error.column, error.text);
}

void request_read_cltrid(struct call *call, struct evhttp_request *request)
{
    const char *header = request_header(request, "RPP-Cltrid");
    const char *id = token_trim(call_format(call, "%s", header ? header : ""));
    if (strlen(id) >= CLTRID_MIN && strlen(id) <= CLTRID_MAX && syntax_is_ascii_line(id))
        call->cltrid = id;
}

bool request_read(struct call *call, struct evhttp_request *request)
{
    call->if_match = request_header(request, "If-Match");
    return accept_check(call, request_header(request, "Accept")) &&
           object_authorization_read(call, request_header(request, "RPP-Authorization")) &&
           body_read(call, request);
}
