#include "contrib/bench/programs/load/session.h"

#include <arpa/inet.h>
#include <err.h>
#include <errno.h>
#include <limits.h>
#include <netinet/tcp.h>
#include <openssl/err.h>
#include <unistd.h>

static struct template read_part(const char *name, const char *suffix)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s.%s", name, suffix);
    return template_read(path);
}

struct command command_read(const char *name, bool is_epp)
{
    struct command command = {read_part(name, "request"), read_part(name, "expected")};
    if (is_epp) {
        if (strspn(command.request.text, " ") != EPP_HEADER)
            errx(2, "%s.request: expected four spaces, as room for the header", name);
        memcpy(command.request.text, &(uint32_t){htonl((uint32_t)command.request.length)},
               EPP_HEADER);
    }
    for (char *at = command.expected.text; (at = strchr(at, '\n'));)
        *at++ = '\0';
    return command;
}

/* Whether a TLS call did its work; if not, it is to be repeated at the next event. */
static bool progressed(const struct session *session, int result)
{
    int error = result > 0 ? SSL_ERROR_NONE : SSL_get_error(session->tls, result);
    if (error == SSL_ERROR_NONE || error == SSL_ERROR_WANT_READ || error == SSL_ERROR_WANT_WRITE)
        return result > 0;
    const char *reason = ERR_reason_error_string(ERR_get_error());
    errx(1, "a connection ended: %s", reason ? reason : "closed or refused");
}

static void transmit(struct session *session)
{
    const struct template *request = &session->command->request;
    template_fill(request, session->serial);
    if (progressed(session, SSL_write(session->tls, request->text, (int)request->length)))
        session->state = SESSION_WAITING;
}

static size_t reply_length(const struct session *session)
{
    return session->target->is_epp ? inbox_epp_length(&session->inbox)
                                   : inbox_http_length(&session->inbox);
}

static const char *find_expected(const char *reply, const char *from, const char *part)
{
    const char *found = strstr(from, part);
    if (!found)
        errx(1, "a reply lacks %s: %.2000s", part, reply);
    return found + strlen(part);
}

static void check(const struct session *session)
{
    if (session->state != SESSION_WAITING || session->inbox.length != reply_length(session))
        errx(1, "more arrived than was asked for");
    const char *reply = session->inbox.data + (session->target->is_epp ? EPP_HEADER : 0);
    if (!session->command) {
        find_expected(reply, reply, "<greeting>");
        return;
    }
    const struct template *expected = &session->command->expected;
    template_fill(expected, session->serial);
    const char *from = reply, *end = expected->text + expected->length;
    for (const char *line = expected->text; line < end; line += strlen(line) + 1)
        from = find_expected(reply, from, line);
}

static bool receive(struct session *session)
{
    struct inbox *inbox = &session->inbox;
    do {
        size_t room = inbox_room(inbox);
        int count = SSL_read(session->tls, inbox->data + inbox->length, (int)room);
        if (!progressed(session, count))
            return false;
        inbox_grew(inbox, (size_t)count);
    } while (inbox->length < reply_length(session));
    check(session);
    inbox->length = 0;
    return true;
}

static void on_event(evutil_socket_t socket, short what, void *context)
{
    (void)socket, (void)what;
    struct session *session = context;
    bool expects_reply = true;
    if (session->state == SESSION_CONNECTING) {
        if (!progressed(session, SSL_connect(session->tls)))
            return;
        session->state = SESSION_WAITING;
        expects_reply = session->target->is_epp;
    }
    if (session->state == SESSION_SENDING)
        transmit(session);
    if (session->state == SESSION_SENDING || (expects_reply && !receive(session)))
        return;
    session->state = SESSION_READY;
    session->target->on_ready(session);
}

void session_open(struct session *session, const struct target *target)
{
    struct sockaddr_in address = {.sin_family = AF_INET,
                                  .sin_port = htons(target->port),
                                  .sin_addr = {htonl(INADDR_LOOPBACK)}};
    int fd = socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK, 0);
    if (fd < 0 || setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int)) != 0 ||
        (connect(fd, (struct sockaddr *)&address, sizeof address) != 0 && errno != EINPROGRESS))
        err(1, "connect");
    /* Edge-triggered, so that a command costs no epoll_ctl. */
    short events = EV_READ | EV_WRITE | EV_ET | EV_PERSIST;
    *session = (struct session){.target = target,
                                .tls = SSL_new(target->tls),
                                .event = event_new(target->base, fd, events, on_event, session)};
    if (!session->tls || !SSL_set_fd(session->tls, fd) || event_add(session->event, NULL) != 0)
        errx(1, "cannot set a connection up");
}

void session_send(struct session *session, const struct command *command)
{
    static uint64_t serial;
    uint64_t rest = ++serial;
    for (size_t i = SERIAL_DIGITS; i--; rest /= 10)
        session->serial[i] = (char)('0' + rest % 10);
    session->command = command;
    session->state = SESSION_SENDING;
    transmit(session);
}

void session_close(struct session *session)
{
    int fd = event_get_fd(session->event);
    SSL_shutdown(session->tls);
    SSL_free(session->tls);
    event_free(session->event);
    close(fd);
    free(session->inbox.data);
    *session = (struct session){0};
}
