#include "contrib/bench/programs/floor/http2.h"

#include <err.h>

#include "contrib/bench/programs/floor/work.h"
#include "contrib/bench/programs/frames.h"

enum { MOST_FIELDS = 16, WINDOW = 1 << 30 };

static struct link back;
static nghttp2_session *session;
static struct event *flush; /* so that the requests of one turn of the loop share a write */
static nghttp2_nv fields[MOST_FIELDS];
static size_t field_count;

static int on_data(nghttp2_session *unused, uint8_t flags, int32_t stream, const uint8_t *bytes,
                   size_t length, void *context)
{
    (void)unused, (void)flags, (void)context;
    struct http2_call *call = nghttp2_session_get_stream_user_data(session, stream);
    if (call)
        inbox_add(&call->body, bytes, length);
    return 0;
}

static int on_close(nghttp2_session *unused, int32_t stream, uint32_t error, void *context)
{
    (void)unused, (void)context;
    struct http2_call *call = nghttp2_session_get_stream_user_data(session, stream);
    if (error)
        errx(1, "the backend has reset a stream");
    if (call) {
        work_on_reply(call->body.data, call->body.length);
        call->body.length = 0;
        call->stream = 0;
        event_active(call->answered, 0, 0);
    }
    return 0;
}

static void on_readable(evutil_socket_t socket, short what, void *context)
{
    (void)socket, (void)what, (void)context;
    if (!link_read(&back) || !frames_receive(session, &back.inbox))
        errx(1, "the backend has closed the connection");
    if (nghttp2_session_want_write(session))
        event_active(flush, 0, 0);
}

static void on_flush(evutil_socket_t socket, short what, void *context)
{
    (void)socket, (void)what, (void)context;
    static struct inbox output;
    frames_send(session, &output, &back);
}

static bool is_named(const nghttp2_nv *field, const char *name)
{
    return strncmp((const char *)field->name, name, strlen(name)) == 0;
}

/* Host must be the first header, since it becomes a pseudo-header. */
static void read_request(const char *request)
{
    const char *path = strchr(request, ' ') + 1;
    fields[0] = frames_field(":method", request, (size_t)(path - request) - 1);
    fields[1] = frames_field(":path", path, strcspn(path, " "));
    fields[2] = frames_field(":scheme", "https", strlen("https"));
    field_count = 3;
    if (*frames_add_fields(request, fields, &field_count, MOST_FIELDS))
        errx(2, "HTTP/2: expected a request with no body");
    for (nghttp2_nv *field = fields; field < fields + field_count; field++) {
        if (is_named(field, "Host:"))
            *field = frames_field(":authority", (const char *)field->value, field->valuelen);
        else if (is_named(field, "RPP-Cltrid:")) /* it is new each time */
            field->flags = NGHTTP2_NV_FLAG_NO_INDEX;
    }
}

void http2_connect(struct event_base *base, unsigned port, const char *request)
{
    read_request(request);
    link_connect(&back, base, port, "h2", on_readable, NULL);
    flush = event_new(base, -1, 0, on_flush, NULL);
    nghttp2_session_callbacks *callbacks;
    if (nghttp2_session_callbacks_new(&callbacks) != 0)
        errx(1, "out of memory");
    nghttp2_session_callbacks_set_on_data_chunk_recv_callback(callbacks, on_data);
    nghttp2_session_callbacks_set_on_stream_close_callback(callbacks, on_close);
    if (nghttp2_session_client_new(&session, callbacks, NULL) != 0 ||
        nghttp2_submit_settings(session, 0, NULL, 0) != 0 ||
        nghttp2_session_set_local_window_size(session, 0, 0, WINDOW) != 0)
        errx(1, "cannot set HTTP/2 up");
    nghttp2_session_callbacks_del(callbacks);
    event_active(flush, 0, 0);
}

void http2_send(struct http2_call *call)
{
    call->stream = nghttp2_submit_request(session, NULL, fields, field_count, NULL, call);
    if (call->stream < 0)
        errx(1, "cannot open a stream");
    event_active(flush, 0, 0);
}

void http2_forget(struct http2_call *call)
{
    if (call->stream)
        nghttp2_session_set_stream_user_data(session, call->stream, NULL);
    free(call->body.data);
}
