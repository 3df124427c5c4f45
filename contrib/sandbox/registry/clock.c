#include "contrib/sandbox/registry/clock.h"

#include "contrib/sandbox/base/calendar.h"
#include "contrib/sandbox/base/syntax.h"
#include "contrib/sandbox/registry/redemption.h"
#include "contrib/sandbox/registry/renewal.h"
#include "contrib/sandbox/registry/review.h"
#include "contrib/sandbox/registry/transfer.h"

#define OFFSET_MAX (36525 * DAY)

static json_int_t clock_offset(struct call *call)
{
    return json_integer_value(call_query_value(call, "SELECT clock_offset FROM registry", ""));
}

static void object_age(struct call *call, struct object *object)
{
    if (object_time(object, "deadline") != call->now)
        renewal_expire(call, object);
    else if (member_is(object->state, "pending", "pendingCreate"))
        review_decide(call, object);
    else if (member_is(object->state, "pending", "pendingTransfer"))
        transfer_lapse(call, object);
    else
        redemption_lapse(call, object);
}

/* Each change is a call of its own, with no client, so that many take no more memory than one. */
static bool change_make_next(const struct call *request)
{
    struct call call;
    struct object object;
    call_init(&call, request->options, request->store);
    const json_t *row = json_array_get(
        call_query(&call, "SELECT id, due FROM object WHERE due <= ? ORDER BY due LIMIT 1", "i",
                   (json_int_t)request->now),
        0);
    bool found = row && object_find_row(&call, row, &object);
    if (found) {
        call.now = (time_t)json_integer_value(json_array_get(row, 1));
        object_age(&call, &object);
    }
    call_free(&call);
    return found;
}

void clock_catch_up(struct call *call)
{
    call->now = time(NULL) + (time_t)clock_offset(call);
    while (change_make_next(call))
        continue;
}

static json_int_t parameter_number(const struct call *call, const char *name)
{
    const char *text = member_text(call->query, name);
    return text ? syntax_number(text) : 0;
}

bool clock_advance(struct call *call)
{
    json_int_t days = parameter_number(call, "days"), seconds = parameter_number(call, "seconds");
    if (days < 0 || seconds < 0)
        return call_refuse(call, RESULT_VALUE, NULL,
                           "days and seconds: expected whole numbers, with no sign");
    json_int_t offset = clock_offset(call) + days * DAY + seconds;
    if (offset > OFFSET_MAX)
        return call_refuse(call, RESULT_RANGE, NULL, "the clock can be at most 100 years ahead");
    call_query(call, "UPDATE registry SET clock_offset = ?", "i", offset);
    clock_catch_up(call);
    call->reply = call_keep(call, json_pack("{so}", "datetime", calendar_json(call->now)));
    return true;
}
