/* The TLS of every connection: EPP on either side, and HTTPS to the registry. */
#pragma once

#include <openssl/ssl.h>

#include "mappings/base/arena.h"

/* A context with the versions and cipher suites of RFC 9325, freed with the arena. */
SSL_CTX *tls_context_new(struct arena *arena, const SSL_METHOD *method);

/* Each loads a PEM file. It returns NULL, or else the path and what is wrong with the file. The
 * certificate, with its chain, comes before its key. */
const char *tls_use_certificate(struct arena *arena, SSL_CTX *context, const char *path);
const char *tls_use_key(struct arena *arena, SSL_CTX *context, const char *path);
const char *tls_trust(struct arena *arena, SSL_CTX *context, const char *path);

/* After OpenSSL has failed to load a file: the path, and why, given what was `expected`. */
const char *tls_file_error(struct arena *arena, const char *path, const char *expected);
