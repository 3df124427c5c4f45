#include "contrib/sandbox/registry/transfer.h"

#include "contrib/sandbox/base/calendar.h"
#include "contrib/sandbox/body/schema.h"
#include "contrib/sandbox/registry/authinfo.h"
#include "contrib/sandbox/registry/message.h"
#include "contrib/sandbox/registry/process.h"
#include "contrib/sandbox/registry/renewal.h"
#include "contrib/sandbox/registry/status.h"

enum { ANSWER_DAYS = 5, GRACE_DAYS = 5 };

static json_t *transfer_latest(const struct object *object)
{
    return json_object_get(object->state, "transferProcesses");
}

/* The year that a transfer adds by default stops at the horizon. */
static time_t expiry_after(const struct call *call, const struct object *domain,
                           const json_t *process)
{
    time_t expiry = calendar_add_months(object_time(domain, "expiry"),
                                        renewal_months(json_object_get(process, "transferPeriod")));
    return expiry < renewal_horizon(call) ? expiry : renewal_horizon(call);
}

/* The members of a message that repeat those of its process. */
static json_t *details_make(struct call *call, json_t *process)
{
    return call_keep(call, json_pack("{sO sO sO}", "requestDate",
                                     json_object_get(process, "requestDate"), "actionDate",
                                     json_object_get(process, "actionDate"), "process", process));
}

static bool request_check(struct call *call, const struct object *object)
{
    if (call->body &&
        !shape_check(call, schema_transfer[object->kind], VIEW_CREATE, call->body, "$"))
        return false;
    if (member_is(call->body, "transferDir", "push") ||
        json_object_get(call->body, "gainingClientId"))
        return call_refuse(call, RESULT_NO_OPTION, "$.transferDir",
                           "only pull transfers are offered");
    if (object_is_own(call, object))
        return call_refuse(call, RESULT_NOT_TRANSFERABLE, NULL, "%s already sponsors %s",
                           call->client, object->name);
    if (!authinfo_verify(call, object))
        return false;
    if (member_is(object->state, "pending", "pendingTransfer"))
        return call_refuse(call, RESULT_IN_TRANSFER, NULL, "a transfer of %s is already pending",
                           object->name);
    const json_t *period = json_object_get(call->body, "transferPeriod");
    time_t expiry = object_time(object, "expiry");
    return status_allows(call, object, "clientTransferProhibited") &&
           (!period || renewal_extend(call, period, "$.transferPeriod", &expiry));
}

bool transfer_request(struct call *call)
{
    struct object object;
    if (!object_require(call, &object) || !request_check(call, &object))
        return false;
    time_t deadline = call->now + ANSWER_DAYS * DAY;
    json_t *process = json_pack(
        "{ss ss ss ss so ss so sO*}", "@type", kinds[object.kind].transfer_type, "transferDir",
        "pull", "trStatus", "pending", "reqClientId", call->client, "requestDate",
        calendar_json(call->now), "actClientId", object_sponsor(&object), "actionDate",
        calendar_json(deadline), "transferPeriod", json_object_get(call->body, "transferPeriod"));
    if (object.kind == KIND_DOMAIN)
        json_object_set_new(process, "expiryDate",
                            calendar_json(expiry_after(call, &object, process)));
    process_start(call, &object, "transferProcesses", process);
    object_begin(call, &object, "pendingTransfer", deadline);
    object_save(call, &object);

    json_t *details = details_make(call, process);
    json_object_set_new(details, "status", json_string("pending"));
    message_send(call, object_sponsor(&object), "transferRequestMessage", &object, details);
    return true;
}

bool transfer_read(struct call *call)
{
    struct object object;
    if (!object_require(call, &object))
        return false;
    json_t *process = transfer_latest(&object);
    bool party = object_is_own(call, &object) || member_is(process, "reqClientId", call->client) ||
                 member_is(process, "actClientId", call->client);
    if (!party && !call->auth_value)
        return call_refuse(call, RESULT_AUTHORIZATION, NULL, "%s has no part in a transfer of %s",
                           call->client, object.name);
    if (!party && !authinfo_verify(call, &object))
        return false;
    call->reply = process;
    return process || call_refuse(call, RESULT_NOT_IN_TRANSFER, NULL,
                                  "no transfer of %s has been requested", object.name);
}

static void sponsor_change(struct call *call, struct object *object, const char *client)
{
    object_set_metadata(object, "spClientId", json_string(client));
    object_set_metadata(object, "trDate", calendar_json(call->now));
    json_object_del(object->data, "authInfo"); /* RFC 9154 §5.4: the loser knows it */
}

static void transfer_complete(struct call *call, struct object *object, json_t *process)
{
    const char *gainer = member_text(process, "reqClientId");
    sponsor_change(call, object, gainer);
    if (object->kind != KIND_DOMAIN)
        return;
    time_t expiry = expiry_after(call, object, process);
    object_set_time(object, "expiry", expiry);
    json_object_set_new(process, "expiryDate", calendar_json(expiry));
    json_object_clear(json_object_get(object->state, "grace"));
    status_begin_grace(call, object, "rgpTransferPeriod", GRACE_DAYS);

    size_t i;
    json_t *row, *rows = object_children(call, object);
    struct object host;
    json_array_foreach (rows, i, row) {
        if (object_find_row(call, row, &host)) {
            sponsor_change(call, &host, gainer);
            object_save(call, &host);
        }
    }
}

static void transfer_end(struct call *call, struct object *object, const char *outcome,
                         bool approved)
{
    json_t *process = transfer_latest(object);
    const char *loser = call_format(call, "%s", object_sponsor(object));
    json_object_update_new(process,
                           json_pack("{ss so ss*}", "trStatus", outcome, "actionDate",
                                     calendar_json(call->now), "actClientId", call->client));
    json_object_del(process, "expiryDate");
    if (approved)
        transfer_complete(call, object, process);
    object_settle(object);
    object_save(call, object);

    json_t *details = details_make(call, process);
    json_object_update_new(details, json_pack("{ss sO*}", "trStatus", outcome, "expiryDate",
                                              json_object_get(process, "expiryDate")));
    message_send(call, member_text(process, "reqClientId"), "transferOutcomeMessage", object,
                 details);
    message_send(call, loser, "transferOutcomeMessage", object, details);
    call->reply = process;
}

/* `party` is the member of the process that names who may answer so. */
static bool transfer_answer(struct call *call, const char *party, const char *outcome,
                            bool approved)
{
    struct object object;
    if (!object_require(call, &object) ||
        (call->body &&
         !shape_check(call, schema_transfer_answer[object.kind], VIEW_CREATE, call->body, "$")))
        return false;
    if (!member_is(object.state, "pending", "pendingTransfer"))
        return call_refuse(call, RESULT_NOT_IN_TRANSFER, NULL, "no transfer of %s is pending",
                           object.name);
    if (!member_is(transfer_latest(&object), party, call->client))
        return call_refuse(
            call, RESULT_AUTHORIZATION, NULL,
            "only the requester may cancel a transfer, and only the sponsor approve or reject it");
    transfer_end(call, &object, outcome, approved);
    return true;
}

bool transfer_cancel(struct call *call)
{
    return transfer_answer(call, "reqClientId", "clientCancelled", false);
}

bool transfer_approve(struct call *call)
{
    return transfer_answer(call, "actClientId", "clientApproved", true);
}

bool transfer_reject(struct call *call)
{
    return transfer_answer(call, "actClientId", "clientRejected", false);
}

void transfer_lapse(struct call *call, struct object *object)
{
    transfer_end(call, object, "serverApproved", true);
}
