#include "contrib/sandbox/http/server.h"

#include "contrib/sandbox/base/syntax.h"
#include "contrib/sandbox/http/reply.h"
#include "contrib/sandbox/http/request.h"
#include "contrib/sandbox/http/route.h"
#include "contrib/sandbox/registry/clock.h"

#include <errno.h>
#include <event2/event.h>
#include <event2/listener.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

enum {
    BODY_MAX = 4 << 20,
    HEADERS_MAX = 16 << 10,
    BACKLOG = 1024,
    IDLE_SECONDS = 600,
    HOST_MAX = 256
};

struct server {
    const struct options *options;
    struct store *store;
    struct replay replay;
    char authority[HOST_MAX + sizeof "[]:65535"];
    uint32_t run; /* random: transaction ids stay unique across restarts */
    unsigned long long requests;
};

/* URLs in replies use the name that the client used, so that they work through a proxy. */
static const char *base_url_make(struct call *call, struct evhttp_request *request, const char *own)
{
    static const char allowed[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.-:[]";
    const char *host = request_header(request, "Host");
    return call_format(call, "http://%s/rpp",
                       host && host[0] && !host[strspn(host, allowed)] ? host : own);
}

static void request_handle(struct evhttp_request *request, void *argument)
{
    struct server *server = argument;
    struct call call;
    call_init(&call, server->options, server->store);
    call.base_url = base_url_make(&call, request, server->authority);
    call.svtrid = call_format(&call, "SBX-%08X-%llu", server->run, ++server->requests);

    /* What time has changed is committed apart: it stands even if the request is refused. */
    store_begin(server->store);
    clock_catch_up(&call);
    bool stored = store_end(server->store, true), rpp = true;
    if (stored) {
        store_begin(server->store);
        rpp = route_answer(&call, request, &server->replay);
        stored = store_end(server->store, call.result < RESULT_UNKNOWN_COMMAND);
    }
    if (!stored)
        call_refuse(&call, RESULT_FAILED, NULL,
                    "the registry's database failed; nothing was changed");
    reply_send(&call, request, rpp);
    call_free(&call);
}

/* Returns NULL, or what is wrong. */
static const char *address_resolve(const char *text, struct addrinfo **address)
{
    const char *colon = strrchr(text, ':');
    long port = colon ? syntax_number(colon + 1) : -1;
    if (port < 0 || port > 65535 || colon == text || colon - text >= HOST_MAX)
        return "expected HOST:PORT";
    bool bracketed = text[0] == '[' && colon[-1] == ']';
    char host[HOST_MAX];
    snprintf(host, sizeof host, "%.*s", (int)(colon - text) - 2 * bracketed, text + bracketed);
    int error =
        getaddrinfo(host, colon + 1, &(struct addrinfo){.ai_socktype = SOCK_STREAM}, address);
    return error ? gai_strerror(error) : NULL;
}

static void authority_find(struct server *server, int socket)
{
    struct sockaddr_storage address;
    socklen_t size = sizeof address;
    char host[HOST_MAX] = "", port[sizeof "65535"] = "";
    if (getsockname(socket, (struct sockaddr *)&address, &size) == 0)
        getnameinfo((struct sockaddr *)&address, size, host, sizeof host, port, sizeof port,
                    NI_NUMERICHOST | NI_NUMERICSERV);
    snprintf(server->authority, sizeof server->authority, strchr(host, ':') ? "[%s]:%s" : "%s:%s",
             host, port);
}

/* Returns NULL, or what is wrong. */
static const char *server_listen(struct server *server, struct event_base *base,
                                 struct evhttp *http)
{
    struct addrinfo *address = NULL;
    const char *fault = address_resolve(server->options->listen, &address);
    if (!address)
        return fault;
    struct evconnlistener *listener =
        evconnlistener_new_bind(base, NULL, NULL, LEV_OPT_CLOSE_ON_FREE | LEV_OPT_REUSEABLE,
                                BACKLOG, address->ai_addr, (int)address->ai_addrlen);
    int error = errno;
    freeaddrinfo(address);
    if (!listener)
        return strerror(error);
    int socket = evconnlistener_get_fd(listener);
    /* Connections inherit it. */
    setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    authority_find(server, socket);

    evhttp_set_allowed_methods(http, EVHTTP_REQ_GET | EVHTTP_REQ_HEAD | EVHTTP_REQ_POST |
                                         EVHTTP_REQ_PUT | EVHTTP_REQ_PATCH | EVHTTP_REQ_DELETE |
                                         EVHTTP_REQ_OPTIONS);
    evhttp_set_max_body_size(http, BODY_MAX);
    evhttp_set_max_headers_size(http, HEADERS_MAX);
    evhttp_set_timeout(http, IDLE_SECONDS);
    evhttp_set_gencb(http, request_handle, server);
    return evhttp_bind_listener(http, listener) ? NULL : strerror(ENOMEM);
}

static void signal_handle(evutil_socket_t number, short events, void *base)
{
    (void)number;
    (void)events;
    event_base_loopexit(base, NULL);
}

static void server_loop(const struct server *server, struct event_base *base)
{
    struct event *terminate = evsignal_new(base, SIGTERM, signal_handle, base);
    struct event *interrupt = evsignal_new(base, SIGINT, signal_handle, base);
    evsignal_add(terminate, NULL);
    evsignal_add(interrupt, NULL);
    signal(SIGPIPE, SIG_IGN);
    fprintf(stderr, "epp2rpp-sandbox: listening on http://%s/rpp\n", server->authority);
    event_base_dispatch(base);
    event_free(terminate);
    event_free(interrupt);
}

bool server_run(const struct options *options, struct store *store)
{
    struct server server = {.options = options, .store = store};
    evutil_secure_rng_get_bytes(&server.run, sizeof server.run);
    struct event_base *base = event_base_new();
    struct evhttp *http = base ? evhttp_new(base) : NULL;
    const char *fault = http ? server_listen(&server, base, http) : strerror(errno);
    if (fault)
        fprintf(stderr, "epp2rpp-sandbox: cannot listen on %s: %s\n", options->listen, fault);
    else
        server_loop(&server, base);
    if (http)
        evhttp_free(http);
    if (base)
        event_base_free(base);
    replay_free(&server.replay);
    return !fault;
}
