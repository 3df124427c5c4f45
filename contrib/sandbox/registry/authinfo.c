#include "contrib/sandbox/registry/authinfo.h"

#include "contrib/sandbox/base/syntax.h"

/* RFC 9154 §4.1: 128 bits take 20 printable characters. */
enum { SECURE_LENGTH = 20 };

bool authinfo_admit(struct call *call, struct object *object, const json_t *before)
{
    const json_t *auth_info = json_object_get(object->data, "authInfo");
    const char *password = member_text(auth_info, "authdata");
    if (!password || json_equal(auth_info, json_object_get(before, "authInfo")))
        return true;
    if (!password[0])
        json_object_del(object->data, "authInfo");
    else if (call->options->secure_auth_info && syntax_length(password) < SECURE_LENGTH)
        return call_refuse(call, RESULT_AUTH_INFO, "$.authInfo.authdata",
                           "the authInfo is too weak: expected %d characters or more",
                           SECURE_LENGTH);
    return true;
}

static bool password_fits(const struct call *call, const struct object *object)
{
    return member_is(json_object_get(object->data, "authInfo"), "authdata", call->auth_value) &&
           (!call->auth_roid || member_is(json_object_get(object->state, "provMetadata"),
                                          "repositoryId", call->auth_roid));
}

static bool contact_password_fits(struct call *call, const struct object *domain)
{
    size_t i;
    json_t *row,
        *rows = call_query(call, "SELECT target FROM link WHERE domain = ?", "i", domain->id);
    struct object target;
    json_array_foreach (rows, i, row)
        if (object_find_row(call, row, &target) && password_fits(call, &target))
            return true;
    return false;
}

bool authinfo_verify(struct call *call, const struct object *object)
{
    if (!call->auth_value)
        return call_refuse(call, RESULT_AUTH_INFO, NULL,
                           "the authInfo of %s is needed, in RPP-Authorization", object->name);
    if (password_fits(call, object) || (call->auth_roid && contact_password_fits(call, object)))
        return true;
    return call_refuse(call, RESULT_AUTH_INFO, NULL, "the authInfo does not fit %s", object->name);
}
