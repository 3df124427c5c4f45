/* The canned backend over HTTP/2. A request is turned into the text that HTTP/1.1 would have had,
 * as far as the choice of a reply needs, and the reply's text into frames. */
#include <err.h>
#include <sys/queue.h>

#include "contrib/bench/programs/backend/backend.h"
#include "contrib/bench/programs/frames.h"

enum { MOST_STREAMS = 128 /* as in nginx */, MOST_FIELDS = 16, WINDOW = 1 << 30 };

struct stream {
    struct http2 *http2;
    int32_t id;
    struct event *due; /* only with a delay */
    struct inbox method, path, values, reply;
    size_t sent; /* of the reply */
    LIST_ENTRY(stream) link;
};

struct http2 {
    struct link *link;
    nghttp2_session *session;
    struct event *flush; /* so that the replies of one turn of the loop share a write */
    struct inbox output;
    LIST_HEAD(, stream) streams;
};

static void stream_free(struct stream *stream)
{
    LIST_REMOVE(stream, link);
    if (stream->due)
        event_free(stream->due);
    free(stream->method.data);
    free(stream->path.data);
    free(stream->values.data);
    free(stream->reply.data);
    free(stream);
}

static ssize_t read_body(nghttp2_session *session, int32_t id, uint8_t *space, size_t room,
                         uint32_t *flags, nghttp2_data_source *source, void *context)
{
    (void)session, (void)id, (void)context;
    struct stream *stream = source->ptr;
    size_t left = stream->reply.length - stream->sent, count = left < room ? left : room;
    memcpy(space, stream->reply.data + stream->sent, count);
    stream->sent += count;
    if (count == left)
        *flags |= NGHTTP2_DATA_FLAG_EOF;
    return (ssize_t)count;
}

static void on_due(evutil_socket_t socket, short what, void *context)
{
    (void)socket, (void)what;
    struct stream *stream = context;
    inbox_add(&stream->method, stream->path.data, stream->path.length);
    inbox_add(&stream->method, stream->values.data, stream->values.length);
    const char *text = backend_reply(stream->method.data);
    inbox_add(&stream->reply, text, strlen(text));

    nghttp2_nv fields[MOST_FIELDS] = {frames_field(":status", strchr(text, ' ') + 1, 3)};
    size_t count = 1;
    stream->sent = (size_t)(frames_add_fields(text, fields, &count, MOST_FIELDS) - text);
    nghttp2_data_provider body = {{.ptr = stream}, read_body};
    if (nghttp2_submit_response(stream->http2->session, stream->id, fields, count, &body) != 0)
        errx(1, "cannot answer a stream");
    backend.streams++;
    event_active(stream->http2->flush, 0, 0);
}

static int on_begin(nghttp2_session *session, const nghttp2_frame *frame, void *context)
{
    struct stream *stream = resize(NULL, sizeof *stream);
    *stream = (struct stream){.http2 = context, .id = frame->hd.stream_id};
    LIST_INSERT_HEAD(&stream->http2->streams, stream, link);
    return nghttp2_session_set_stream_user_data(session, stream->id, stream);
}

static int on_field(nghttp2_session *session, const nghttp2_frame *frame, const uint8_t *name,
                    size_t name_length, const uint8_t *value, size_t length, uint8_t flags,
                    void *context)
{
    (void)name_length, (void)flags, (void)context;
    struct stream *stream = nghttp2_session_get_stream_user_data(session, frame->hd.stream_id);
    struct inbox *place = strcmp((const char *)name, ":method") == 0 ? &stream->method
                          : strcmp((const char *)name, ":path") == 0 ? &stream->path
                                                                     : &stream->values;
    inbox_add(place, value, length);
    inbox_add(place, " ", 1);
    return 0;
}

static int on_frame(nghttp2_session *session, const nghttp2_frame *frame, void *context)
{
    (void)context;
    struct stream *stream = nghttp2_session_get_stream_user_data(session, frame->hd.stream_id);
    if (!stream || !(frame->hd.flags & NGHTTP2_FLAG_END_STREAM))
        return 0;
    if (backend.delay)
        event_add(stream->due = evtimer_new(backend.base, on_due, stream), backend.delay);
    else
        on_due(-1, 0, stream);
    return 0;
}

static int on_close(nghttp2_session *session, int32_t id, uint32_t error, void *context)
{
    (void)error, (void)context;
    struct stream *stream = nghttp2_session_get_stream_user_data(session, id);
    if (stream)
        stream_free(stream);
    return 0;
}

static void on_flush(evutil_socket_t socket, short what, void *context)
{
    (void)socket, (void)what;
    struct http2 *http2 = context;
    frames_send(http2->session, &http2->output, http2->link);
}

struct http2 *http2_new(struct link *link)
{
    static const nghttp2_settings_entry SETTINGS[] = {
        {NGHTTP2_SETTINGS_MAX_CONCURRENT_STREAMS, MOST_STREAMS},
        {NGHTTP2_SETTINGS_INITIAL_WINDOW_SIZE, WINDOW},
    };
    struct http2 *http2 = resize(NULL, sizeof *http2);
    *http2 = (struct http2){link, .flush = event_new(backend.base, -1, 0, on_flush, http2)};
    nghttp2_session_callbacks *callbacks;
    if (nghttp2_session_callbacks_new(&callbacks) != 0)
        errx(1, "out of memory");
    nghttp2_session_callbacks_set_on_begin_headers_callback(callbacks, on_begin);
    nghttp2_session_callbacks_set_on_header_callback(callbacks, on_field);
    nghttp2_session_callbacks_set_on_frame_recv_callback(callbacks, on_frame);
    nghttp2_session_callbacks_set_on_stream_close_callback(callbacks, on_close);
    if (nghttp2_session_server_new(&http2->session, callbacks, http2) != 0 ||
        nghttp2_submit_settings(http2->session, 0, SETTINGS, sizeof SETTINGS / sizeof *SETTINGS) ||
        nghttp2_session_set_local_window_size(http2->session, 0, 0, WINDOW) != 0)
        errx(1, "cannot set HTTP/2 up");
    nghttp2_session_callbacks_del(callbacks);
    return http2;
}

void http2_free(struct http2 *http2)
{
    if (!http2)
        return;
    nghttp2_session_del(http2->session);
    for (struct stream *stream = LIST_FIRST(&http2->streams), *next; stream; stream = next) {
        next = LIST_NEXT(stream, link);
        stream_free(stream);
    }
    event_free(http2->flush);
    free(http2->output.data);
    free(http2);
}

bool http2_receive(struct http2 *http2)
{
    event_active(http2->flush, 0, 0);
    return frames_receive(http2->session, &http2->link->inbox);
}
