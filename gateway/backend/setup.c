#include "gateway/backend/setup.h"

#include <openssl/err.h>
#include <signal.h>
#include <stdlib.h>

#include "gateway/system/clock.h"
#include "gateway/system/must.h"
#include "mappings/base/text.h"

const char *const BACKEND_TROUBLE_NAMES[BACKEND_TROUBLES] = {
    "resolve", "connect", "tls", "timeout", "closed", "reply", "token"};

/* RFC 9325 §4.2. Those of TLS 1.3 all qualify. */
static const char CIPHERS[] = "ECDHE-ECDSA-AES128-GCM-SHA256:ECDHE-RSA-AES128-GCM-SHA256:"
                              "ECDHE-ECDSA-AES256-GCM-SHA384:ECDHE-RSA-AES256-GCM-SHA384";
static const unsigned char PROTOCOLS[] = "\x08http/1.1";

void *backend_alloc(size_t size)
{
    return must(calloc(1, size));
}

int64_t backend_deadline(double seconds)
{
    return clock_now() + (int64_t)(seconds * SECONDS(1));
}

static const char *present(const char *text)
{
    return text && *text ? text : NULL;
}

const char *backend_url_check(const char *url, bool allow_plaintext)
{
    struct arena arena = {0};
    const char *expected = url_parse(&arena, url, allow_plaintext, &(struct url){0});
    arena_free(&arena);
    return expected;
}

/* Each of the following steps returns an error in `arena`, or NULL. */
static const char *read_urls(struct backend *backend, const struct backend_settings *settings,
                             struct arena *arena)
{
    if (!settings->urls.count || settings->urls.count > BACKEND_MOST_URLS)
        return arena_printf(arena, "[rpp] url: expected 1 to %d of them", BACKEND_MOST_URLS);
    for (size_t i = 0; i < settings->urls.count; i++) {
        struct url *url = &backend->urls[backend->url_count++];
        const char *expected =
            url_parse(&backend->arena, settings->urls.items[i], settings->allow_plaintext, url);
        if (expected)
            return arena_printf(arena, "[rpp] url: expected %s", expected);
        size_t length = strlen(url->path);
        while (length && url->path[length - 1] == '/')
            length--;
        url->path = arena_strndup(&backend->arena, url->path, length);
    }
    const char *expected = present(settings->token_url)
                               ? url_parse(&backend->arena, settings->token_url,
                                           settings->allow_plaintext, &backend->token_url)
                               : NULL;
    return expected ? arena_printf(arena, "[rpp] token_url: expected %s", expected) : NULL;
}

static const char *check_resolver(const char *resolver)
{
    struct sockaddr_storage address;
    int length = sizeof address;
    if (resolver && evutil_parse_sockaddr_port(resolver, (struct sockaddr *)&address, &length) != 0)
        return "[rpp] resolver: expected an IP address, with or without a port";
    return NULL;
}

static const char *tls_error(struct arena *arena, const char *key, const char *path)
{
    unsigned long error = ERR_peek_error();
    const char *reason =
        ERR_SYSTEM_ERROR(error) ? strerror(ERR_GET_REASON(error)) : ERR_reason_error_string(error);
    ERR_clear_error();
    return arena_printf(arena, "[rpp] %s: cannot use %s: %s", key, path,
                        reason ? reason : "not in PEM form");
}

static const char *load_identity(SSL_CTX *tls, const struct backend_settings *settings,
                                 struct arena *arena)
{
    const char *certificate = present(settings->certificate), *key = present(settings->private_key);
    if (!certificate != !key)
        return "[rpp] certificate and private_key: expected both or neither";
    if (!certificate)
        return NULL;
    /* An empty pass phrase keeps OpenSSL from asking for one on the terminal. */
    SSL_CTX_set_default_passwd_cb_userdata(tls, "");
    if (SSL_CTX_use_certificate_chain_file(tls, certificate) != 1)
        return tls_error(arena, "certificate", certificate);
    if (SSL_CTX_use_PrivateKey_file(tls, key, SSL_FILETYPE_PEM) != 1 ||
        SSL_CTX_check_private_key(tls) != 1)
        return tls_error(arena, "private_key", key);
    return NULL;
}

static const char *load_tls(struct backend *backend, const struct backend_settings *settings,
                            struct arena *arena)
{
    bool needed = backend->token_url.secure;
    for (size_t i = 0; i < backend->url_count; i++)
        needed |= backend->urls[i].secure;
    if (!needed)
        return NULL;

    ERR_clear_error();
    SSL_CTX *tls = backend->tls = SSL_CTX_new(TLS_client_method());
    if (!tls || !SSL_CTX_set_min_proto_version(tls, TLS1_2_VERSION) ||
        !SSL_CTX_set_cipher_list(tls, CIPHERS) ||
        SSL_CTX_set_alpn_protos(tls, PROTOCOLS, sizeof PROTOCOLS - 1) != 0)
        return tls_error(arena, "url", "TLS");
    SSL_CTX_set_security_level(tls, 2);
    SSL_CTX_set_verify(tls, SSL_VERIFY_PEER, NULL);
    /* A missing close_notify hides no truncation: every body that we use is JSON. */
    SSL_CTX_set_options(tls, SSL_OP_NO_RENEGOTIATION | SSL_OP_NO_COMPRESSION |
                                 SSL_OP_IGNORE_UNEXPECTED_EOF | SSL_OP_CLEANSE_PLAINTEXT);
    SSL_CTX_set_mode(tls, SSL_MODE_ENABLE_PARTIAL_WRITE);
    SSL_CTX_set_read_ahead(tls, 1);
    /* Whatever `ca` lists is trusted, even if it is no root. */
    X509_VERIFY_PARAM_set_flags(SSL_CTX_get0_param(tls), X509_V_FLAG_PARTIAL_CHAIN);

    const char *ca = present(settings->ca);
    if ((ca ? SSL_CTX_load_verify_file(tls, ca) : SSL_CTX_set_default_verify_paths(tls)) != 1)
        return tls_error(arena, "ca", ca ? ca : "the system's trust store");
    return load_identity(tls, settings, arena);
}

struct backend *backend_new(const struct backend_settings *settings, const struct rpp_settings *rpp,
                            struct arena *arena, const char **error)
{
    struct backend *backend = backend_alloc(sizeof *backend);
    struct arena *own = &backend->arena;
    atomic_init(&backend->references, 1);
    backend->token_scope = arena_strdup(own, present(settings->token_scope));
    backend->resolver = arena_strdup(own, present(settings->resolver));
    backend->connections = settings->connections ? settings->connections : BACKEND_CONNECTIONS;
    backend->reply_size = settings->reply_size ? settings->reply_size : BACKEND_REPLY_SIZE;
    backend->rpp = *rpp;
    backend->rpp.base_url = arena_strdup(own, rpp->base_url);
    backend->rpp.media_type = arena_strdup(own, rpp->media_type);
    backend->rpp.profile = arena_strdup(own, present(rpp->profile));
    backend->rpp.login_path = arena_strdup(own, rpp->login_path);

    *error = read_urls(backend, settings, arena);
    if (!*error)
        *error = check_resolver(backend->resolver);
    if (!*error)
        *error = load_tls(backend, settings, arena);
    if (*error) {
        backend_release(backend);
        return NULL;
    }
    /* OpenSSL writes to sockets without MSG_NOSIGNAL. */
    signal(SIGPIPE, SIG_IGN);
    return backend;
}

void backend_hold(struct backend *backend)
{
    atomic_fetch_add(&backend->references, 1);
}

void backend_release(struct backend *backend)
{
    if (!backend || atomic_fetch_sub(&backend->references, 1) > 1)
        return;
    SSL_CTX_free(backend->tls);
    arena_free(&backend->arena);
    free(backend);
}
