#include "gateway/system/process.h"

#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <malloc.h>
#include <pwd.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

unsigned process_cores(void)
{
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? (unsigned)CPU_COUNT(&cores) : 1;
}

void process_raise_descriptor_limit(void)
{
    struct rlimit limit;
    getrlimit(RLIMIT_NOFILE, &limit);
    setrlimit(RLIMIT_NOFILE, &(struct rlimit){limit.rlim_max, limit.rlim_max});
}

size_t process_spare_descriptors(void)
{
    struct rlimit limit;
    getrlimit(RLIMIT_NOFILE, &limit);
    /* Descriptors are handed out lowest first, so the next one counts those in use. */
    int next = open("/", O_PATH | O_CLOEXEC);
    if (next < 0)
        return 0;
    close(next);
    return limit.rlim_cur - (rlim_t)next;
}

void process_keep_free_memory(void)
{
#ifdef M_TRIM_THRESHOLD
    enum { MIB = 1024 * 1024 };
    mallopt(M_TRIM_THRESHOLD, 32 * MIB);
    mallopt(M_MMAP_THRESHOLD, 4 * MIB);
#endif
}

const char *process_become(const char *user)
{
    const struct passwd *entry = getpwnam(user);
    if (!entry)
        return "no such user";
    uid_t id = entry->pw_uid;
    gid_t group = entry->pw_gid;
    if (getuid() == id && geteuid() == id)
        return NULL;
    if (initgroups(user, group) != 0 || setgid(group) != 0 || setuid(id) != 0)
        return strerror(errno);
    return NULL;
}

void process_notify(const char *state)
{
    const char *path = getenv("NOTIFY_SOCKET");
    struct sockaddr_un to = {.sun_family = AF_UNIX};
    size_t length = path ? strlen(path) : 0;
    if (!length || length > sizeof to.sun_path)
        return;
    memcpy(to.sun_path, path, length);
    if (*path == '@')
        to.sun_path[0] = '\0';
    int sender = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (sender < 0)
        return;
    sendto(sender, state, strlen(state), 0, (struct sockaddr *)&to,
           (socklen_t)(offsetof(struct sockaddr_un, sun_path) + length));
    close(sender);
}
