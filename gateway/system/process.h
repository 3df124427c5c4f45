/* What the daemon asks of the operating system. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* The cores that this process may run on. */
unsigned process_cores(void);

/* Raises the limit on open files as far as it may. */
void process_raise_descriptor_limit(void);
/* How many more files can be opened. */
size_t process_spare_descriptors(void);

/* Has the allocator keep some freed memory, so that a large command finds its pages still there. */
void process_keep_free_memory(void);

/* Takes a user's id and groups for good. Returns NULL, or else why not. */
const char *process_become(const char *user);

/* Tells the service manager, if there is one, as sd_notify(3) would. */
void process_notify(const char *state);
