#include "contrib/sandbox/registry/review.h"

#include "contrib/sandbox/registry/message.h"

#include <fnmatch.h>

static bool name_matches(const char *name, const json_t *patterns)
{
    size_t i;
    json_t *pattern;
    json_array_foreach (patterns, i, pattern)
        if (fnmatch(json_string_value(pattern), name, FNM_CASEFOLD) == 0)
            return true;
    return false;
}

void review_begin(struct call *call, struct object *object)
{
    bool declined = name_matches(object->name, call->options->decline);
    if (!declined && !name_matches(object->name, call->options->review))
        return;
    object_begin(call, object, "pendingCreate", call->now + call->options->review_time);
    json_object_set_new(object->state, "approved", json_boolean(!declined));
}

void review_decide(struct call *call, struct object *object)
{
    if (json_is_true(json_object_get(object->state, "approved"))) {
        message_send_outcome(call, object, true, "The creation was approved");
        object_settle(object);
        object_save(call, object);
    } else {
        message_send_outcome(call, object, false, "The creation was declined");
        object_delete(call, object);
    }
}
