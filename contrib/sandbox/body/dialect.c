#include "contrib/sandbox/body/dialect.h"

#include "contrib/sandbox/base/syntax.h"

#include <string.h>

const char *dialect_name(const struct call *call, const char *name)
{
    static const char *const names[][2] = {
        {"hostName", "name"},
        {"nameservers", "_object_references.nameserver"},
        {"maxSigLifetime", "maximumSignatureLifetime"},
    };
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        if (strcmp(name, names[i][DIALECT_IETF]) == 0)
            return names[i][call->options->dialect];
    return name;
}

static void member_rename(json_t *object, const char *from, const char *to)
{
    if (json_object_get(object, from)) {
        json_object_set(object, to, json_object_get(object, from));
        json_object_del(object, from);
    }
}

/* NULL removes it. */
static void type_set(json_t *object, const char *type)
{
    if (type)
        json_object_set_new(object, "@type", json_string(type));
    else
        json_object_del(object, "@type");
}

static void dns_respell(json_t *dns, bool ietf)
{
    json_t *controls = json_object_get(dns, "controls"), *record;
    size_t i;
    type_set(dns, ietf ? "dnsData" : NULL);
    type_set(controls, ietf ? "dnsControls" : NULL);
    json_array_foreach (json_object_get(dns, "records"), i, record)
        type_set(record, ietf ? "dnsRecord" : NULL);
    if (ietf)
        member_rename(controls, "maximumSignatureLifetime", "maxSigLifetime");
    else
        member_rename(controls, "maxSigLifetime", "maximumSignatureLifetime");
}

static void nameservers_read(struct call *call, json_t *domain)
{
    json_t *hosts = json_array(), *link;
    size_t i;
    json_array_foreach (
        json_object_get(json_object_get(domain, "_object_references"), "nameserver"), i, link) {
        char *name = syntax_fold(call_format(call, "%s", member_text(link, "name")));
        char *dot = strrchr(name, '.');
        if (dot && !dot[1])
            *dot = '\0';
        json_array_append_new(hosts, json_pack("{ss ss}", "@type", "host", "hostName", name));
    }
    json_object_set_new(domain, "nameservers", hosts);
    json_object_del(domain, "_object_references");
}

static void nameservers_write(struct call *call, json_t *domain)
{
    json_t *links = call_keep(call, json_array()), *host;
    size_t i;
    json_array_foreach (json_object_get(domain, "nameservers"), i, host) {
        const char *name = member_text(host, "hostName");
        json_array_append_new(links,
                              json_pack("{ss+ ss++ ss}", "name", name, ".", "href", call->base_url,
                                        "/hosts/", name, "rel", "nameserver"));
    }
    if (json_array_size(links))
        json_object_set_new(domain, "_object_references", json_pack("{sO}", "nameserver", links));
    json_object_del(domain, "nameservers");
}

void dialect_read(struct call *call, json_t *object)
{
    if (call->options->dialect == DIALECT_IETF)
        return;
    dns_respell(json_object_get(object, "dns"), true);
    if (member_is(object, "@type", "Domain")) {
        type_set(object, "domainName");
        nameservers_read(call, object);
    } else if (member_is(object, "@type", "Host")) {
        type_set(object, "host");
        member_rename(object, "name", "hostName");
    }
}

void dialect_write(struct call *call, json_t *object)
{
    if (call->options->dialect == DIALECT_IETF)
        return;
    dns_respell(json_object_get(object, "dns"), false);
    if (member_is(object, "@type", "domainName")) {
        type_set(object, "Domain");
        nameservers_write(call, object);
    } else if (member_is(object, "@type", "host")) {
        type_set(object, "Host");
        member_rename(object, "hostName", "name");
    }
}
