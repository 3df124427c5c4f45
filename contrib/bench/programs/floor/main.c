/* The least that a gateway on these libraries can cost. For each frame it makes the same system
 * calls and TLS records, has libxml2 and jansson do their part, and translates nothing: its request
 * and its response are canned. */
#include <err.h>

#include "contrib/bench/programs/floor/http2.h"
#include "contrib/bench/programs/floor/work.h"

static const char USAGE[] =
    "Usage: bench-floor CERTIFICATE BACKEND_PORT HTTPS REQUEST RESPONSE relay|parse|build\n"
    "Prints its port. Each EPP frame sends the file REQUEST to the backend, and is answered with\n"
    "the file RESPONSE, which starts with four spaces. HTTPS is 1.1, 2, or empty for no TLS.\n"
    "`relay` does no more. `parse` parses the frame and the reply, and `build` also makes the\n"
    "request's body as jansson's values.\n";

static const char GREETING[] = "\0\0\0\016<greeting>";

static struct event_base *base;
static SSL_CTX *tls;
static struct template request, response;
static struct {
    unsigned port;
    const char *protocol; /* of each session's own connection, as for link_connect */
    bool is_http2;
} backend;

struct client {
    struct link front, back;
    struct http2_call call;     /* in place of `back` */
    struct event *ask, *answer; /* as in the gateway, writes wait for the end of the loop's turn */
    bool greeted;
    char serial[SERIAL_DIGITS];
};

static const char *body_of(const char *message)
{
    const char *end = strstr(message, "\r\n\r\n");
    if (!end)
        errx(2, "expected an HTTP message");
    return end + strlen("\r\n\r\n");
}

static void hang_up(struct client *client)
{
    link_close(&client->front);
    if (backend.is_http2)
        http2_forget(&client->call);
    else
        link_close(&client->back);
    event_free(client->ask);
    event_free(client->answer);
    free(client);
}

static void on_front(evutil_socket_t socket, short what, void *context)
{
    (void)socket, (void)what;
    struct client *client = context;
    struct inbox *inbox = &client->front.inbox;
    if (!link_read(&client->front)) {
        hang_up(client);
    } else if (!client->greeted && SSL_is_init_finished(client->front.tls)) {
        client->greeted = true;
        link_write(&client->front, GREETING, sizeof GREETING - 1);
    } else if (inbox->length >= inbox_epp_length(inbox)) {
        const char *text = inbox->data + EPP_HEADER, *serial = serial_find(text);
        if (!serial)
            errx(1, "a frame has no serial number");
        work_on_frame(text);
        memcpy(client->serial, serial, SERIAL_DIGITS);
        inbox->length = 0;
        event_active(client->ask, 0, 0);
    }
}

static void on_back(evutil_socket_t socket, short what, void *context)
{
    (void)socket, (void)what;
    struct client *client = context;
    struct inbox *inbox = &client->back.inbox;
    if (!link_read(&client->back))
        errx(1, "the backend has closed a connection");
    if (inbox->length < inbox_http_length(inbox))
        return;
    const char *body = body_of(inbox->data);
    work_on_reply(body, inbox->length - (size_t)(body - inbox->data));
    inbox->length = 0;
    event_active(client->answer, 0, 0);
}

static void on_ask(evutil_socket_t socket, short what, void *context)
{
    (void)socket, (void)what;
    struct client *client = context;
    template_fill(&request, client->serial);
    if (backend.is_http2)
        http2_send(&client->call);
    else
        link_write(&client->back, request.text, request.length);
}

static void on_answer(evutil_socket_t socket, short what, void *context)
{
    (void)socket, (void)what;
    struct client *client = context;
    template_fill(&response, client->serial);
    link_write(&client->front, response.text, response.length);
}

static void on_accept(int front)
{
    struct client *client = resize(NULL, sizeof *client);
    *client = (struct client){.ask = event_new(base, -1, 0, on_ask, client),
                              .answer = event_new(base, -1, 0, on_answer, client)};
    link_open(&client->front, base, front, tls, on_front, client);
    client->call.answered = client->answer;
    if (!backend.is_http2)
        link_connect(&client->back, base, backend.port, backend.protocol, on_back, client);
}

int main(int argc, char **argv)
{
    if (argc != 7) {
        fputs(USAGE, stderr);
        return 2;
    }
    tls = link_tls_context(argv[1]);
    backend.port = number_argument(argv[2]);
    backend.protocol = *argv[3] ? "http/1.1" : NULL;
    backend.is_http2 = strcmp(argv[3], "2") == 0;
    request = template_read(argv[4]);
    response = template_read(argv[5]);
    memcpy(response.text, &(uint32_t){htonl((uint32_t)response.length)}, EPP_HEADER);
    work_choose(argv[6], body_of(request.text));
    base = event_base_new();
    if (backend.is_http2)
        http2_connect(base, backend.port, request.text);
    link_listen(base, on_accept);
    return event_base_dispatch(base) != 0;
}
