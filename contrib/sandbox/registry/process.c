#include "contrib/sandbox/registry/process.h"

void process_start(struct call *call, struct object *object, const char *collection,
                   json_t *process)
{
    json_object_set_new(object->state, collection, process);
    call->reply = process;
    call->status = 201;
    call_set_header(
        call, "Location",
        call_format(call, "%s/processes/%s/latest", object_url(call, object), collection));
}

bool process_read(struct call *call, const char *collection)
{
    struct object object;
    if (!object_require_own(call, &object))
        return false;
    call->reply = json_object_get(object.state, collection);
    return call->reply ||
           call_refuse(call, RESULT_ABSENT, NULL, "%s has no %s", object.name, collection);
}
