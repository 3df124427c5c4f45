#include "contrib/bench/programs/link.h"

#include <arpa/inet.h>
#include <err.h>
#include <errno.h>
#include <event2/listener.h>
#include <netinet/tcp.h>
#include <openssl/err.h>
#include <poll.h>
#include <signal.h>
#include <unistd.h>

SSL_CTX *link_tls_context(const char *path)
{
    SSL_CTX *tls = SSL_CTX_new(TLS_server_method());
    if (!tls || SSL_CTX_use_certificate_chain_file(tls, path) != 1 ||
        SSL_CTX_use_PrivateKey_file(tls, path, SSL_FILETYPE_PEM) != 1 ||
        !SSL_CTX_set_ciphersuites(tls, "TLS_AES_128_GCM_SHA256"))
        errx(2, "%s: expected a certificate and its key", path);
    SSL_CTX_set_read_ahead(tls, 1);
    return tls;
}

static void (*on_socket)(int socket);

static void on_accept(struct evconnlistener *listener, evutil_socket_t socket,
                      struct sockaddr *address, int length, void *context)
{
    (void)listener, (void)address, (void)length, (void)context;
    on_socket(socket);
}

void link_listen(struct event_base *base, void (*accepted)(int socket))
{
    signal(SIGPIPE, SIG_IGN);
    on_socket = accepted;
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    struct evconnlistener *listener = evconnlistener_new_bind(
        base, on_accept, NULL, 0, SOMAXCONN, (struct sockaddr *)&address, sizeof address);
    if (!listener || getsockname(evconnlistener_get_fd(listener), (struct sockaddr *)&address,
                                 &(socklen_t){sizeof address}) != 0)
        err(1, "listen");
    printf("%u\n", ntohs(address.sin_port));
    fflush(stdout);
}

void link_open(struct link *link, struct event_base *base, int socket, SSL_CTX *tls,
               event_callback_fn wake, void *owner)
{
    setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    *link = (struct link){.socket = socket,
                          .tls = tls ? SSL_new(tls) : NULL,
                          .readable = event_new(base, socket, EV_READ | EV_PERSIST, wake, owner)};
    if ((tls && !SSL_set_fd(link->tls, socket)) || event_add(link->readable, NULL) != 0)
        errx(1, "cannot set a connection up");
    if (tls)
        SSL_set_accept_state(link->tls);
}

void link_connect(struct link *link, struct event_base *base, unsigned port, const char *protocol,
                  event_callback_fn wake, void *owner)
{
    static SSL_CTX *tls;
    if (!tls && (tls = SSL_CTX_new(TLS_client_method())))
        SSL_CTX_set_read_ahead(tls, 1);
    struct sockaddr_in address = {AF_INET, htons((uint16_t)port),
                                  .sin_addr = {htonl(INADDR_LOOPBACK)}};
    int server = socket(AF_INET, SOCK_STREAM, 0);
    if (!tls || server < 0 || connect(server, (struct sockaddr *)&address, sizeof address) != 0)
        err(1, "connect");
    link_open(link, base, server, protocol ? tls : NULL, wake, owner);
    if (protocol) {
        char list[16];
        int length = snprintf(list, sizeof list, "%c%s", (int)strlen(protocol), protocol);
        SSL_set_connect_state(link->tls);
        if (SSL_set_alpn_protos(link->tls, (unsigned char *)list, (unsigned)length) != 0 ||
            SSL_connect(link->tls) != 1)
            errx(1, "the TLS handshake has failed");
    }
    evutil_make_socket_nonblocking(server);
}

void link_close(struct link *link)
{
    event_free(link->readable);
    SSL_free(link->tls);
    ERR_clear_error();
    close(link->socket);
    free(link->inbox.data);
}

/* After a read or a write that moved nothing. */
static bool only_waits(const struct link *link, ssize_t result)
{
    if (!link->tls)
        return result < 0 && errno == EAGAIN;
    int error = SSL_get_error(link->tls, (int)result);
    return error == SSL_ERROR_WANT_READ || error == SSL_ERROR_WANT_WRITE;
}

bool link_read(struct link *link)
{
    do {
        size_t room = inbox_room(&link->inbox);
        char *space = link->inbox.data + link->inbox.length;
        ssize_t count =
            link->tls ? SSL_read(link->tls, space, (int)room) : recv(link->socket, space, room, 0);
        inbox_grew(&link->inbox, count > 0 ? (size_t)count : 0);
        if (count <= 0)
            return only_waits(link, count);
    } while (link->tls && SSL_has_pending(link->tls));
    return true;
}

void link_write(struct link *link, const void *bytes, size_t length)
{
    for (const char *at = bytes, *end = at + length; at < end;) {
        ssize_t count = link->tls ? SSL_write(link->tls, at, (int)(end - at))
                                  : send(link->socket, at, (size_t)(end - at), 0);
        if (count > 0)
            at += count;
        else if (only_waits(link, count))
            poll(&(struct pollfd){.fd = link->socket, .events = POLLOUT}, 1, -1);
        else
            return;
    }
}
