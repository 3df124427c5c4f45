#include "gateway/backend/connection.h"

#include <errno.h>
#include <netinet/tcp.h>
#include <openssl/err.h>
#include <openssl/x509v3.h>
#include <string.h>
#include <unistd.h>

#include "gateway/backend/setup.h"
#include "gateway/system/must.h"

enum { READ_SIZE = 32768 };

/* Why a TLS call has failed; NULL for an orderly close. It leaves the error queue empty, as
 * SSL_get_error needs it to be for every connection of this thread. */
static const char *tls_failure(const struct connection *connection, int kind)
{
    int number = errno;
    long verdict = SSL_get_verify_result(connection->tls);
    const char *reason = ERR_reason_error_string(ERR_peek_error());
    ERR_clear_error();
    if (verdict != X509_V_OK)
        return X509_verify_cert_error_string(verdict);
    if (kind == SSL_ERROR_ZERO_RETURN)
        return NULL;
    if (kind == SSL_ERROR_SYSCALL)
        return strerror(number ? number : ECONNRESET);
    return reason ? reason : "TLS error";
}

static void fail(struct connection *connection, const char *failure)
{
    connection->failed = true;
    connection->failure = failure;
}

/* Whether a TLS call that made no progress only has to wait; if not, the connection has failed. */
static bool tls_waits(struct connection *connection, int result)
{
    int kind = SSL_get_error(connection->tls, result);
    if (kind == SSL_ERROR_WANT_WRITE)
        event_add(&connection->writable, NULL);
    else if (kind != SSL_ERROR_WANT_READ)
        fail(connection, tls_failure(connection, kind));
    return !connection->failed;
}

static void shake_hands(struct connection *connection)
{
    ERR_clear_error();
    int result = SSL_connect(connection->tls);
    if (result == 1) {
        connection->stage = CONNECTION_UP;
        connection->handler->ready(connection->context);
    } else if (!tls_waits(connection, result)) {
        connection->handler->ended(connection->context, BACKEND_TLS,
                                   connection->failure ? connection->failure
                                                       : "closed during the handshake");
    }
}

static void finish_connecting(struct connection *connection)
{
    int error = 0;
    socklen_t size = sizeof error;
    if (getsockopt(connection->socket, SOL_SOCKET, SO_ERROR, &error, &size) != 0 ||
        (!error && event_add(&connection->readable, NULL) != 0))
        error = errno;
    if (error) {
        connection->handler->ended(connection->context, BACKEND_CONNECT, strerror(error));
    } else if (connection->tls) {
        connection->stage = CONNECTION_HANDSHAKE;
        shake_hands(connection);
    } else {
        connection->stage = CONNECTION_UP;
        connection->handler->ready(connection->context);
    }
}

/* Writes what the socket takes. After an error the rest stays unsent, and reading goes on: a
 * server may have answered before it read everything. Returns false then. */
static bool flush(struct connection *connection)
{
    while (connection->unsent) {
        size_t written = 0;
        bool waits = false;
        if (connection->tls) {
            int result =
                SSL_write_ex(connection->tls, connection->output, connection->unsent, &written);
            waits = !result && SSL_want_write(connection->tls) &&
                    BIO_should_retry(SSL_get_wbio(connection->tls));
            if (!result)
                ERR_clear_error();
        } else {
            ssize_t result = send(connection->socket, connection->output, connection->unsent, 0);
            written = result > 0 ? (size_t)result : 0;
            waits = result < 0 && (errno == EAGAIN || errno == EINTR);
        }
        if (!written)
            return waits && event_add(&connection->writable, NULL) == 0;
        connection->output += written;
        connection->unsent -= written;
    }
    return true;
}

static size_t read_plain(struct connection *connection, char bytes[READ_SIZE])
{
    ssize_t result = recv(connection->socket, bytes, READ_SIZE, 0);
    if (result == 0 || (result < 0 && errno != EAGAIN && errno != EINTR))
        fail(connection, result ? strerror(errno) : NULL);
    return result > 0 ? (size_t)result : 0;
}

static size_t read_tls(struct connection *connection, char bytes[READ_SIZE])
{
    size_t length = 0, got;
    if (ERR_peek_error())
        ERR_clear_error();
    do {
        if (!SSL_read_ex(connection->tls, bytes + length, READ_SIZE - length, &got)) {
            tls_waits(connection, 0);
            return length;
        }
        length += got;
    } while (length < READ_SIZE && SSL_has_pending(connection->tls));
    /* The socket will not tell of what OpenSSL has read ahead. */
    if (length == READ_SIZE)
        event_active(&connection->readable, EV_READ, 0);
    return length;
}

static void receive(struct connection *connection)
{
    char bytes[READ_SIZE];
    size_t length = 0;
    if (!connection->failed)
        length = connection->tls ? read_tls(connection, bytes) : read_plain(connection, bytes);
    if (length) {
        if (connection->failed)
            event_active(&connection->readable, EV_READ, 0);
        connection->handler->received(connection->context, bytes, length);
        explicit_bzero(bytes, length);
    } else if (connection->failed) {
        connection->handler->ended(connection->context, BACKEND_CLOSED, connection->failure);
    }
}

static void on_event(evutil_socket_t socket, short what, void *context)
{
    (void)socket;
    struct connection *connection = context;
    if (connection->stage == CONNECTION_CONNECTING)
        finish_connecting(connection);
    else if (connection->stage == CONNECTION_HANDSHAKE)
        shake_hands(connection);
    else if ((what & EV_WRITE) && connection->unsent)
        flush(connection);
    else
        receive(connection);
}

/* RFC 9525: a name is matched with the DNS names of the certificate, an address with its
 * addresses. RFC 6066 §3 allows only names in SNI, and no final dot. */
static bool tls_start(struct connection *connection, const struct url *url, SSL_CTX *context)
{
    SSL *tls = connection->tls = SSL_new(context);
    if (!tls || !SSL_set_fd(tls, connection->socket))
        return false;
    if (url->numeric)
        return X509_VERIFY_PARAM_set1_ip_asc(SSL_get0_param(tls), url->host) == 1;
    char name[TLSEXT_MAXLEN_host_name + 1];
    size_t length = strlen(url->host);
    length -= url->host[length - 1] == '.';
    snprintf(name, sizeof name, "%.*s", (int)length, url->host);
    SSL_set_hostflags(tls,
                      X509_CHECK_FLAG_NO_PARTIAL_WILDCARDS | X509_CHECK_FLAG_NEVER_CHECK_SUBJECT);
    return length && SSL_set1_host(tls, name) == 1 && SSL_set_tlsext_host_name(tls, name) == 1;
}

struct connection *connection_open(struct event_base *base, const struct url *url,
                                   const union socket_address *address, SSL_CTX *tls)
{
    int descriptor = socket(address->any.sa_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (descriptor < 0)
        return NULL;
    struct connection *connection = must(calloc(1, sizeof *connection));
    connection->socket = descriptor;
    memcpy(&connection->address, address, sizeof *address);
    event_assign(&connection->readable, base, descriptor, EV_READ | EV_PERSIST, on_event,
                 connection);
    event_assign(&connection->writable, base, descriptor, EV_WRITE, on_event, connection);
    setsockopt(descriptor, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));

    socklen_t size = address->any.sa_family == AF_INET ? sizeof address->v4 : sizeof address->v6;
    int error = 0;
    if (url->secure && !tls_start(connection, url, tls))
        error = EPROTO;
    else if ((connect(descriptor, &address->any, size) != 0 && errno != EINPROGRESS) ||
             event_add(&connection->writable, NULL) != 0)
        error = errno;
    if (!error)
        return connection;
    connection_free(connection);
    errno = error;
    return NULL;
}

void connection_free(struct connection *connection)
{
    if (!connection)
        return;
    event_del(&connection->readable);
    event_del(&connection->writable);
    if (connection->tls) {
        /* With output pending, a close_notify would push out the rest of an abandoned request. */
        if (connection->stage == CONNECTION_UP && connection_is_clean(connection))
            SSL_shutdown(connection->tls);
        SSL_free(connection->tls);
        ERR_clear_error();
    }
    close(connection->socket);
    free(connection);
}

bool connection_send(struct connection *connection, const char *bytes, size_t length)
{
    BIO *wire = connection->tls ? SSL_get_wbio(connection->tls) : NULL;
    uint64_t before = wire ? BIO_number_written(wire) : 0;
    connection->output = bytes;
    connection->unsent = length;
    return flush(connection) ||
           (wire ? BIO_number_written(wire) != before : connection->unsent != length);
}

bool connection_is_clean(const struct connection *connection)
{
    return !connection->unsent && !connection->failed;
}

bool connection_has_news(const struct connection *connection)
{
    char byte;
    return recv(connection->socket, &byte, 1, MSG_PEEK) >= 0 || errno != EAGAIN;
}
