/* Carries finished lines to standard error on a thread of its own, so that no loop waits for it. */
#pragma once

#include <stddef.h>
#include <stdint.h>

void log_queue_start(void);
/* Writes what is left, unless standard error has stopped taking it. */
void log_queue_stop(void);

/* Drops the line when the queue is full. Without the thread, writes it at once. */
void log_queue_add(const char *line, size_t length);

/* How many lines have been dropped. */
uint64_t log_queue_dropped(void);
