#include "contrib/sandbox/dns/controls.h"

#include "contrib/sandbox/body/dialect.h"
#include "contrib/sandbox/dns/rrtype.h"

#include <string.h>

struct bounds {
    int min, usual, max;
};

static const struct bounds ttl = {60, 86400, 604800};
static const struct bounds signature_lifetime = {3600, 1209600, 31536000};

static json_t *bounds_describe(const struct bounds *bounds)
{
    return json_pack("{si si si}", "min", bounds->min, "default", bounds->usual, "max",
                     bounds->max);
}

json_t *controls_describe(void)
{
    json_t *ttls = json_object();
    for (const struct rrtype *type = rrtypes; type->name; type++)
        json_object_set_new(ttls, type->name, bounds_describe(&ttl));
    return json_pack("{so s{so}}", "ttl", ttls, "maxSigLifetime", "ds",
                     bounds_describe(&signature_lifetime));
}

static bool control_applies(const struct bounds *bounds, enum kind kind, const char *name)
{
    if (bounds == &signature_lifetime)
        return kind == KIND_DOMAIN && strcmp(name, "ds") == 0;
    const struct rrtype *type = rrtype_find(name);
    return type && (kind == KIND_DOMAIN || type->role == ROLE_ADDRESS);
}

static bool control_check(struct call *call, enum kind kind, json_t *controls, const char *control,
                          const struct bounds *bounds)
{
    const char *type;
    json_t *value;
    json_object_foreach (json_object_get(controls, control), type, value) {
        const char *path =
            shape_path(call, shape_path(call, "$.dns.controls", dialect_name(call, control)), type);
        if (!control_applies(bounds, kind, type))
            return call_refuse(call, RESULT_POLICY, path, "%s cannot be set for %s records here",
                               control, type);
        if (json_integer_value(value) < bounds->min || json_integer_value(value) > bounds->max)
            return call_refuse(call, RESULT_RANGE, path, "%s of %s records: expected %d to %d",
                               control, type, bounds->min, bounds->max);
    }
    return true;
}

bool controls_check(struct call *call, enum kind kind, json_t *controls)
{
    return control_check(call, kind, controls, "ttl", &ttl) &&
           control_check(call, kind, controls, "maxSigLifetime", &signature_lifetime);
}
