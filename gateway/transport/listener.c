#include "gateway/transport/listener.h"

#include <errno.h>
#include <netinet/tcp.h>
#include <unistd.h>

enum { BACKLOG = 65535 /* the kernel lowers it to net.core.somaxconn */ };

static bool switch_on(int socket, int level, int option)
{
    return setsockopt(socket, level, option, &(int){1}, sizeof(int)) == 0;
}

static int bind_socket(struct address *address, bool shared)
{
    union socket_address name;
    socklen_t length = address_to_socket(address, &name);
    int made = socket(name.any.sa_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (made < 0)
        return -1;
    /* Accepted sockets inherit the last two options. */
    if (switch_on(made, SOL_SOCKET, SO_REUSEADDR) &&
        (address_is_v4(address) || switch_on(made, IPPROTO_IPV6, IPV6_V6ONLY)) &&
        (!shared || switch_on(made, SOL_SOCKET, SO_REUSEPORT)) &&
        switch_on(made, SOL_SOCKET, SO_KEEPALIVE) && switch_on(made, IPPROTO_TCP, TCP_NODELAY) &&
        bind(made, &name.any, length) == 0 && getsockname(made, &name.any, &length) == 0 &&
        (!shared || listen(made, BACKLOG) == 0)) {
        *address = address_from_socket(&name);
        return made;
    }
    int error = errno;
    close(made);
    errno = error;
    return -1;
}

bool listener_open(struct address *address, int sockets[], size_t count)
{
    /* SO_REUSEPORT alone would quietly share the port with another gateway. */
    int trial = bind_socket(address, false);
    if (trial < 0)
        return false;
    close(trial);

    size_t opened = 0;
    while (opened < count && (sockets[opened] = bind_socket(address, true)) >= 0)
        opened++;
    if (opened == count)
        return true;
    int error = errno;
    while (opened)
        close(sockets[--opened]);
    errno = error;
    return false;
}
