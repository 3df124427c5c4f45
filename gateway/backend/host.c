#include "gateway/backend/host.h"

#include <arpa/inet.h>
#include <pthread.h>

#include "gateway/system/clock.h"
#include "mappings/base/text.h"

#define REFRESH_AFTER SECONDS(5)

static void add_literal(struct host *host, const char *text)
{
    struct address address = {0};
    address_parse(text, AF_UNSPEC, &address);
    address.port = host->url->port;
    union socket_address *slot = &host->addresses[host->count++];
    memset(slot, 0, sizeof *slot);
    address_to_socket(&address, slot);
}

void host_init(struct host *host)
{
    if (host->url->numeric) {
        add_literal(host, host->url->host);
    } else if (text_equal(host->url->host, "localhost")) {
        /* RFC 6761 §6.3. Plain HTTP is allowed there, so no name server gets a say. */
        add_literal(host, "127.0.0.1");
        add_literal(host, "::1");
    }
    host->fixed = host->count > 0;
}

bool host_has(const struct host *host, const union socket_address *address)
{
    for (size_t i = 0; i < host->count; i++) {
        if (memcmp(&host->addresses[i].v6, &address->v6, sizeof address->v6) == 0)
            return true;
    }
    return false;
}

/* While the set is the same, so is its order. */
static void take_addresses(struct host *host, const struct evutil_addrinfo *found)
{
    union socket_address addresses[HOST_MOST_ADDRESSES];
    memset(addresses, 0, sizeof addresses);
    size_t count = 0;
    bool changed = false;
    for (; found && count < HOST_MOST_ADDRESSES; found = found->ai_next) {
        union socket_address *address = &addresses[count++];
        memcpy(address, found->ai_addr, found->ai_addrlen);
        if (found->ai_family == AF_INET)
            address->v4.sin_port = htons(host->url->port);
        else
            address->v6.sin6_port = htons(host->url->port);
        changed |= !host_has(host, address);
    }
    if (!changed && count == host->count)
        return;
    memcpy(host->addresses, addresses, sizeof addresses);
    host->count = count;
    host->version++;
}

static void on_answer(int result, struct evutil_addrinfo *found, void *context)
{
    struct host *host = context;
    host->lookup = NULL;
    host->checked = clock_now();
    const char *error = found ? NULL : evutil_gai_strerror(result ? result : EVUTIL_EAI_NONAME);
    if (found) {
        take_addresses(host, found);
        evutil_freeaddrinfo(found);
    }
    if (result != EVUTIL_EAI_CANCEL)
        host->resolved(host->context, error);
}

static void ignore_message(int is_warning, const char *message)
{
    (void)is_warning;
    (void)message;
}

/* evdns would write to standard error, past the log. Its failures are reported per look-up. */
static void silence_library(void)
{
    evdns_set_log_fn(ignore_message);
}

static bool resolver_open(struct host_resolver *resolver)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, silence_library);
    resolver->dns = evdns_base_new(resolver->base, 0);
    if (!resolver->dns)
        return false;
    /* The default of 5 s would spend half a command's time on one lost packet. */
    evdns_base_set_option(resolver->dns, "timeout", "2");
    evdns_base_set_option(resolver->dns, "getaddrinfo-allow-skew", "0.5");
    if (resolver->name_server)
        evdns_base_nameserver_ip_add(resolver->dns, resolver->name_server);
    else
        evdns_base_resolv_conf_parse(resolver->dns, DNS_OPTIONS_ALL & ~DNS_OPTION_HOSTSFILE,
                                     "/etc/resolv.conf");
    /* Without a socket to a name server, a look-up would never end. */
    if (!evdns_base_count_nameservers(resolver->dns))
        host_resolver_close(resolver);
    return resolver->dns != NULL;
}

void host_resolver_close(struct host_resolver *resolver)
{
    if (resolver->dns)
        evdns_base_free(resolver->dns, 0);
    resolver->dns = NULL;
}

void host_look_up(struct host *host)
{
    struct host_resolver *resolver = host->resolver;
    if (host->lookup)
        return;
    if (!resolver->dns && !resolver_open(resolver)) {
        on_answer(EVUTIL_EAI_FAIL, NULL, host);
        return;
    }
    evdns_base_clear_host_addresses(resolver->dns);
    evdns_base_load_hosts(resolver->dns, "/etc/hosts");
    struct evutil_addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_protocol = IPPROTO_TCP};
    struct evdns_getaddrinfo_request *lookup =
        evdns_getaddrinfo(resolver->dns, host->url->host, NULL, &hints, on_answer, host);
    if (lookup)
        host->lookup = lookup;
}

void host_refresh(struct host *host, int64_t now)
{
    if (!host->fixed && host->count && now - host->checked > REFRESH_AFTER)
        host_look_up(host);
}

void host_cancel(struct host *host)
{
    if (host->lookup)
        evdns_getaddrinfo_cancel(host->lookup);
}

bool host_is_busy(const struct host *host, int64_t now)
{
    return host->lookup || (host->checked && now - host->checked < SECONDS(1));
}
