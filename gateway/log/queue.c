#include "gateway/log/queue.h"

#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "gateway/log/log.h"

enum {
    BATCH_SIZE = 4 << 20,
    /* The pause after a write lets lines gather, so that no command pays for waking the thread. */
    PAUSE_NS = 10 * 1000 * 1000,
    STOP_SECONDS = 2,
};

/* Lines are added to one batch while the other is written. */
static char batches[2][BATCH_SIZE];

static struct {
    pthread_mutex_t lock;
    pthread_cond_t filled;
    pthread_t thread;
    bool running, stopping;
    unsigned open; /* the batch that is being filled */
    size_t length;
    uint64_t dropped;
} queue = {.lock = PTHREAD_MUTEX_INITIALIZER, .filled = PTHREAD_COND_INITIALIZER};

static void write_all(const char *data, size_t length)
{
    while (length) {
        ssize_t count = write(STDERR_FILENO, data, length);
        if (count >= 0) {
            data += count;
            length -= (size_t)count;
        } else if (errno == EAGAIN) {
            poll(&(struct pollfd){.fd = STDERR_FILENO, .events = POLLOUT}, 1, -1);
        } else if (errno != EINTR) {
            return;
        }
    }
}

static void *drain(void *unused)
{
    for (uint64_t reported = 0;;) {
        pthread_mutex_lock(&queue.lock);
        while (!queue.length && !queue.stopping)
            pthread_cond_wait(&queue.filled, &queue.lock);
        const char *batch = batches[queue.open];
        size_t length = queue.length;
        uint64_t dropped = queue.dropped;
        queue.open ^= 1;
        queue.length = 0;
        pthread_mutex_unlock(&queue.lock);
        if (!length)
            return unused;

        if (dropped != reported)
            LOG(LOG_ERROR, "log_overflow", NUMBER_FIELD("dropped", dropped - reported));
        reported = dropped;
        write_all(batch, length);
        nanosleep(&(struct timespec){.tv_nsec = PAUSE_NS}, NULL);
    }
}

void log_queue_start(void)
{
    pthread_mutex_lock(&queue.lock);
    queue.running = pthread_create(&queue.thread, NULL, drain, NULL) == 0;
    pthread_mutex_unlock(&queue.lock);
}

void log_queue_stop(void)
{
    pthread_mutex_lock(&queue.lock);
    bool running = queue.running;
    queue.stopping = true;
    pthread_cond_signal(&queue.filled);
    pthread_mutex_unlock(&queue.lock);

    struct timespec deadline;
    clock_gettime(CLOCK_REALTIME, &deadline);
    deadline.tv_sec += STOP_SECONDS;
    if (running)
        pthread_timedjoin_np(queue.thread, NULL, &deadline);
}

void log_queue_add(const char *line, size_t length)
{
    pthread_mutex_lock(&queue.lock);
    if (!queue.running) {
        write_all(line, length);
    } else if (length > BATCH_SIZE - queue.length) {
        queue.dropped++;
    } else {
        if (!queue.length)
            pthread_cond_signal(&queue.filled);
        memcpy(batches[queue.open] + queue.length, line, length);
        queue.length += length;
    }
    pthread_mutex_unlock(&queue.lock);
}

uint64_t log_queue_dropped(void)
{
    pthread_mutex_lock(&queue.lock);
    uint64_t dropped = queue.dropped;
    pthread_mutex_unlock(&queue.lock);
    return dropped;
}
