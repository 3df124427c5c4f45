/* How one RPP server wants to be spoken to. */
#pragma once

#include <stdbool.h>

enum rpp_dialect { RPP_IETF, RPP_DNS_DATA_01, RPP_DIALECTS };
enum rpp_update_method { RPP_UPDATE_PATCH, RPP_UPDATE_PUT };

/* "ietf", "dns-data-01"; ends with NULL. */
extern const char *const RPP_DIALECT_NAMES[RPP_DIALECTS + 1];

#define RPP_DEFAULT_MEDIA_TYPE "application/rpp+json; version=1.0"
#define RPP_DEFAULT_LOGIN_PATH "/domainNames/epp2rpp-login-probe.example/availability"

struct rpp_settings {
    enum rpp_dialect dialect;
    const char *base_url; /* without a final slash */
    const char *media_type;
    const char *profile; /* or NULL */
    const char *login_path;
    enum rpp_update_method update_method;
    bool allow_unsafe_put;
};

/* The defaults, with the base URL https://rpp.example/rpp. */
struct rpp_settings rpp_settings_default(void);
