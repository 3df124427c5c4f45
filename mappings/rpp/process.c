#include "mappings/rpp/process.h"

#include "mappings/base/text.h"
#include "mappings/rpp/dialect.h"

static const struct rpp_member TRANSFER_MEMBERS[] = {
    {"trStatus", offsetof(struct transfer, status), false},
    {"reqClientId", offsetof(struct transfer, requester), false},
    {"requestDate", offsetof(struct transfer, requested), true},
    {"actClientId", offsetof(struct transfer, actor), false},
    {"actionDate", offsetof(struct transfer, acted), true},
    {"expiryDate", offsetof(struct transfer, expires), true},
};

static const struct rpp_member REPORT_MEMBERS[] = {
    {"preData", offsetof(struct restore, before), false},
    {"postData", offsetof(struct restore, after), false},
    {"deleteTime", offsetof(struct restore, deleted), true},
    {"restoreTime", offsetof(struct restore, restored), true},
    {"restoreReason", offsetof(struct restore, reason), false},
    {"other", offsetof(struct restore, other), false},
};

json_t *rpp_renewal_write(struct arena *arena, const json_t *stored, struct period period)
{
    json_t *json = rpp_json_keep(arena, rpp_json_typed("renewProcess"));
    rpp_json_set(json, "expiryDate", rpp_json_member(arena, stored, "expiryDate"));
    if (period.value)
        json_object_set_new(json, "renewalPeriod", rpp_period_write(period));
    return json;
}

json_t *rpp_transfer_write(struct arena *arena, const struct object *object)
{
    const char *type = object->kind == OBJECT_DOMAIN ? "domainTransferProcess" : "transferProcess";
    json_t *json = rpp_json_keep(arena, rpp_json_typed(type));
    rpp_json_set(json, "transferDir", "pull");
    if (object->period.value)
        json_object_set_new(json, "transferPeriod", rpp_period_write(object->period));
    return json;
}

json_t *rpp_restore_write(struct arena *arena, const struct restore *restore)
{
    json_t *json = rpp_json_keep(arena, rpp_json_typed("restoreProcess"));
    if (!restore->has_report)
        return json;
    json_t *report = rpp_json_typed("restoreReport"), *statements = json_array();
    rpp_members_write(report, REPORT_MEMBERS, ARRAY_COUNT(REPORT_MEMBERS), restore);
    for (size_t i = 0; i < restore->statements.count; i++)
        json_array_append_new(statements, json_string(restore->statements.items[i]));
    json_object_set_new(report, "statements", statements);
    json_object_set_new(json, "restoreReport", report);
    return json;
}

const char *rpp_expiry_read(struct arena *arena, const json_t *json)
{
    return rpp_json_time(arena, json_object_get(json, "expiryDate"));
}

void rpp_transfer_read(struct arena *arena, const json_t *json, struct transfer *transfer)
{
    rpp_members_read(arena, json, TRANSFER_MEMBERS, ARRAY_COUNT(TRANSFER_MEMBERS), transfer);
}

const char *rpp_restore_read(struct arena *arena, const json_t *json)
{
    const char *status = rpp_json_member(arena, json, "restoreStatus");
    if (text_equal(status, "pendingRestore"))
        return "rgpPendingRestore";
    return text_equal(status, "restored") ? NULL : status;
}
