/* Heap memory that may have held a password is wiped before it is reused. */
#pragma once

/* Has libxml2 and OpenSSL wipe all that they free. Call it before either is used. */
void wipe_install(void);

/* As free, after wiping the whole block. */
void wipe_free(void *memory);
