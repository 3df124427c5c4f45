#include "mappings/epp/namespace.h"

#include "mappings/base/text.h"
#include "mappings/epp/dnsxml.h"

const struct epp_namespace_name EPP_NAMES[EPP_NAMESPACES] = {
    [EPP_DOMAIN] = {"domain", "urn:ietf:params:xml:ns:domain-1.0"},
    [EPP_HOST] = {"host", "urn:ietf:params:xml:ns:host-1.0"},
    [EPP_CONTACT] = {"contact", "urn:ietf:params:xml:ns:contact-1.0"},
    [EPP_SECDNS] = {"secDNS", "urn:ietf:params:xml:ns:secDNS-1.1"},
    [EPP_TTL] = {"ttl", "urn:ietf:params:xml:ns:epp:ttl-1.0"},
    [EPP_RGP] = {"rgp", "urn:ietf:params:xml:ns:rgp-1.0"},
    [EPP_IDN] = {"idn", "urn:ietf:params:xml:ns:idn-1.0"},
    [EPP_DNSXML] = {"dns", DNSXML_URI},
    [EPP_LOGIN_SECURITY] = {"loginSec", "urn:ietf:params:xml:ns:epp:loginSec-1.0"},
    [EPP_UNHANDLED] = {NULL, "urn:ietf:params:xml:ns:epp:unhandled-namespaces-1.0"},
    [EPP_SECURE_AUTH_INFO] = {NULL, "urn:ietf:params:xml:ns:epp:secure-authinfo-transfer-1.0"},
};

enum epp_namespace epp_namespace_find(const char *uri)
{
    enum epp_namespace found = 0;
    while (found < EPP_NAMESPACES && !text_equal(EPP_NAMES[found].uri, uri))
        found++;
    return found;
}

unsigned epp_namespaces_offered(const struct policy *policy)
{
    bool domains = policy->objects[OBJECT_DOMAIN];
    /* RFC 5731 §1.1: a server of host attributes does not announce host objects. */
    bool hosts = policy->objects[OBJECT_HOST] && policy->host_model != HOST_MODEL_ATTR;
    const bool offered[EPP_NAMESPACES] = {
        [EPP_DOMAIN] = domains || !(hosts || policy->objects[OBJECT_CONTACT]),
        [EPP_HOST] = hosts,
        [EPP_CONTACT] = policy->objects[OBJECT_CONTACT],
        [EPP_SECDNS] = domains,
        [EPP_TTL] = policy->ttl && (domains || hosts),
        [EPP_RGP] = domains,
        [EPP_IDN] = domains,
        [EPP_DNSXML] = domains && policy_takes_records(policy),
        [EPP_LOGIN_SECURITY] = true,
        [EPP_UNHANDLED] = true,
        [EPP_SECURE_AUTH_INFO] = policy->secure_auth_info,
    };
    unsigned set = 0;
    for (unsigned i = 0; i < EPP_NAMESPACES; i++)
        set |= offered[i] ? EPP_BIT(i) : 0;
    return set;
}
