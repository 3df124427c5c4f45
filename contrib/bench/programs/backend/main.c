/* A canned RPP backend on loopback, which counts its connections. */
#include "contrib/bench/programs/backend/backend.h"

#include <err.h>
#include <nghttp2/nghttp2.h>
#include <unistd.h>

static const char USAGE[] =
    "Usage: bench-backend DELAY_MS CERTIFICATE CREDENTIALS [START FILE]...\n"
    "Prints its port. A request is answered, after the delay, with the first FILE whose START it\n"
    "begins with, or else with 404; but with 401 if it lacks the CREDENTIALS. Unless CERTIFICATE\n"
    "is empty, it speaks TLS with that file and the key in it, and HTTP/2 to those who ask.\n"
    "For each line that it reads, it prints three counts since the last: the connections that it\n"
    "has had, the most at one time, and the requests in HTTP/2.\n";

static const char REFUSAL[] =
    "HTTP/1.1 401 Unauthorized\r\nRPP-Code: 02200\r\nContent-Length: 0\r\n\r\n";
static const char NOT_FOUND[] = "HTTP/1.1 404 Not Found\r\nContent-Length: 0\r\n\r\n";

struct backend backend;

static SSL_CTX *tls;
static const char *credentials;
static struct rule {
    const char *start;
    struct template reply;
} * rules;
static size_t rule_count;
static struct {
    unsigned open, seen, most;
} connections;

struct connection {
    struct link link;
    struct event *due;
    struct http2 *http2; /* or NULL */
};

const char *backend_reply(const char *request)
{
    if (!strstr(request, credentials))
        return REFUSAL;
    for (const struct rule *rule = rules; rule < rules + rule_count; rule++) {
        if (strncmp(request, rule->start, strlen(rule->start)) != 0)
            continue;
        const char *serial = serial_find(request);
        if (serial)
            template_fill(&rule->reply, serial);
        return rule->reply.text;
    }
    return NOT_FOUND;
}

static void hang_up(struct connection *connection)
{
    connections.open--;
    http2_free(connection->http2);
    event_free(connection->due);
    link_close(&connection->link);
    free(connection);
}

static void on_due(evutil_socket_t socket, short what, void *context)
{
    (void)socket, (void)what;
    struct link *link = context;
    const char *reply = backend_reply(link->inbox.data);
    link->inbox.length = 0;
    link_write(link, reply, strlen(reply));
}

static void on_readable(evutil_socket_t socket, short what, void *context)
{
    struct connection *connection = context;
    struct link *link = &connection->link;
    bool open = link_read(link);
    if (open && tls && !connection->http2 && strncmp(link->inbox.data, "PRI ", 4) == 0)
        connection->http2 = http2_new(link);
    if (!open || (connection->http2 && !http2_receive(connection->http2)))
        hang_up(connection);
    else if (connection->http2 || link->inbox.length < inbox_http_length(&link->inbox))
        return;
    else if (backend.delay)
        event_add(connection->due, backend.delay);
    else
        on_due(socket, what, link);
}

static void on_accept(int socket)
{
    connections.seen++;
    if (++connections.open > connections.most)
        connections.most = connections.open;
    struct connection *connection = resize(NULL, sizeof *connection);
    *connection = (struct connection){.due = evtimer_new(backend.base, on_due, &connection->link)};
    link_open(&connection->link, backend.base, socket, tls, on_readable, connection);
}

static void on_question(evutil_socket_t input, short what, void *context)
{
    (void)what, (void)context;
    if (read(input, &(char){0}, 1) != 1)
        _exit(0);
    printf("%u %u %lu\n", connections.seen, connections.most, backend.streams);
    fflush(stdout);
    connections.seen = connections.most = connections.open;
    backend.streams = 0;
}

static int choose_protocol(SSL *ssl, const unsigned char **chosen, unsigned char *length,
                           const unsigned char *offered, unsigned size, void *context)
{
    (void)ssl, (void)context;
    return nghttp2_select_next_protocol((unsigned char **)chosen, length, offered, size) < 0
               ? SSL_TLSEXT_ERR_NOACK
               : SSL_TLSEXT_ERR_OK;
}

int main(int argc, char **argv)
{
    if (argc < 4 || argc % 2) {
        fputs(USAGE, stderr);
        return 2;
    }
    unsigned delay = number_argument(argv[1]);
    if (*argv[2]) {
        tls = link_tls_context(argv[2]);
        SSL_CTX_set_alpn_select_cb(tls, choose_protocol, NULL);
    }
    credentials = argv[3];
    rules = resize(NULL, (size_t)argc * sizeof *rules);
    for (int i = 4; i < argc; i += 2)
        rules[rule_count++] = (struct rule){argv[i], template_read(argv[i + 1])};

    /* The default clock ticks in milliseconds, which would lengthen the delay. */
    struct event_config *config = event_config_new();
    if (delay)
        event_config_set_flag(config,
                              EVENT_BASE_FLAG_PRECISE_TIMER | EVENT_BASE_FLAG_NO_CACHE_TIME);
    backend.base = event_base_new_with_config(config);
    event_config_free(config);
    if (delay)
        backend.delay = event_base_init_common_timeout(
            backend.base, &(struct timeval){delay / 1000, delay % 1000 * 1000L});

    event_add(event_new(backend.base, STDIN_FILENO, EV_READ | EV_PERSIST, on_question, NULL), NULL);
    link_listen(backend.base, on_accept);
    return event_base_dispatch(backend.base) != 0;
}
