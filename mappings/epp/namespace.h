/* The namespaces that the gateway knows. */
#pragma once

#include "mappings/model/policy.h"

/* The first three are numbered as enum object_kind. */
enum epp_namespace {
    EPP_DOMAIN,
    EPP_HOST,
    EPP_CONTACT,
    EPP_SECDNS,
    EPP_TTL,
    EPP_RGP,
    EPP_IDN,
    EPP_DNSXML,
    EPP_LOGIN_SECURITY,
    EPP_UNHANDLED,
    EPP_SECURE_AUTH_INFO,
    EPP_NAMESPACES
};

#define EPP_URI "urn:ietf:params:xml:ns:epp-1.0"

/* The prefixes are the RFCs' own, because some clients depend on them. */
extern const struct epp_namespace_name {
    const char *prefix, *uri;
} EPP_NAMES[EPP_NAMESPACES];

/* A set of namespaces is a mask of these. */
#define EPP_BIT(namespace) (1U << (namespace))

/* EPP_NAMESPACES for an unknown URI. */
enum epp_namespace epp_namespace_find(const char *uri);

/* The namespaces that a policy offers. */
unsigned epp_namespaces_offered(const struct policy *policy);
