/* A canned RPP backend on loopback: one read and one write for each request. */
#include <arpa/inet.h>
#include <err.h>
#include <event2/event.h>
#include <event2/listener.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <unistd.h>

#include "contrib/bench/inbox.h"

static const char USAGE[] =
    "Usage: bench-backend DELAY_MS CREDENTIALS [START FILE]...\n"
    "Prints its port. A request is answered, after the delay, with the first FILE whose START it\n"
    "begins with, or else with 404; but with 401 if it lacks the CREDENTIALS.\n";

static const char REFUSAL[] =
    "HTTP/1.1 401 Unauthorized\r\nRPP-Code: 02200\r\nContent-Length: 0\r\n\r\n";
static const char NOT_FOUND[] = "HTTP/1.1 404 Not Found\r\nContent-Length: 0\r\n\r\n";

static struct {
    struct event_base *base;
    const struct timeval *delay; /* NULL for none */
    const char *credentials;
    struct rule {
        const char *start;
        struct template reply;
    } * rules;
    size_t rule_count;
} backend;

struct connection {
    int socket;
    struct event *readable, *due;
    struct inbox inbox;
};

static const char *reply_to(const char *request)
{
    if (!strstr(request, backend.credentials))
        return REFUSAL;
    for (const struct rule *rule = backend.rules; rule < backend.rules + backend.rule_count;
         rule++) {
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
    event_free(connection->readable);
    event_free(connection->due);
    close(connection->socket);
    free(connection->inbox.data);
    free(connection);
}

/* The socket blocks, which only a reply of hundreds of records can make it do. */
static void on_due(evutil_socket_t socket, short what, void *context)
{
    (void)socket, (void)what;
    struct connection *connection = context;
    const char *reply = reply_to(connection->inbox.data);
    size_t length = strlen(reply);
    connection->inbox.length = 0;
    if (send(connection->socket, reply, length, MSG_NOSIGNAL) != (ssize_t)length)
        hang_up(connection);
}

static void on_readable(evutil_socket_t socket, short what, void *context)
{
    struct connection *connection = context;
    struct inbox *inbox = &connection->inbox;
    size_t room = inbox_room(inbox);
    ssize_t count = recv(socket, inbox->data + inbox->length, room, 0);
    if (count <= 0) {
        hang_up(connection);
        return;
    }
    inbox_grew(inbox, (size_t)count);
    if (inbox->length < inbox_http_length(inbox))
        return;
    if (backend.delay)
        event_add(connection->due, backend.delay);
    else
        on_due(socket, what, connection);
}

static void on_accept(struct evconnlistener *listener, evutil_socket_t socket,
                      struct sockaddr *address, int length, void *context)
{
    (void)listener, (void)address, (void)length, (void)context;
    setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    struct connection *connection = resize(NULL, sizeof *connection);
    *connection = (struct connection){
        .socket = socket,
        .readable = event_new(backend.base, socket, EV_READ | EV_PERSIST, on_readable, connection),
        .due = evtimer_new(backend.base, on_due, connection),
    };
    event_add(connection->readable, NULL);
}

int main(int argc, char **argv)
{
    if (argc < 3 || argc % 2 == 0) {
        fputs(USAGE, stderr);
        return 2;
    }
    unsigned delay = number_argument(argv[1]);
    backend.credentials = argv[2];
    backend.rules = resize(NULL, (size_t)argc * sizeof *backend.rules);
    for (int i = 3; i < argc; i += 2)
        backend.rules[backend.rule_count++] = (struct rule){argv[i], template_read(argv[i + 1])};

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

    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    struct evconnlistener *listener =
        evconnlistener_new_bind(backend.base, on_accept, NULL, LEV_OPT_LEAVE_SOCKETS_BLOCKING,
                                SOMAXCONN, (struct sockaddr *)&address, sizeof address);
    if (!listener || getsockname(evconnlistener_get_fd(listener), (struct sockaddr *)&address,
                                 &(socklen_t){sizeof address}) != 0)
        err(1, "listen");
    printf("%u\n", ntohs(address.sin_port));
    fflush(stdout);
    return event_base_dispatch(backend.base) != 0;
}
