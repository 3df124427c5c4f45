#include "contrib/sandbox/http/replay.h"

enum { GENERATION_SIZE = 32768 };

bool replay_check(struct replay *replay, struct call *call)
{
    if (!call->cltrid)
        return call_refuse(call, RESULT_MISSING, NULL,
                           "expected an RPP-Cltrid header of 3 to 64 ASCII characters");
    const char *key = call_format(call, "%s:%s", call->client, call->cltrid);
    if (json_object_get(replay->newer, key) || json_object_get(replay->older, key))
        return call_refuse(call, RESULT_USE, NULL, "the RPP-Cltrid %s has been used before",
                           call->cltrid);
    if (!replay->newer || json_object_size(replay->newer) == GENERATION_SIZE) {
        json_decref(replay->older);
        replay->older = replay->newer;
        replay->newer = json_object();
    }
    json_object_set_new(replay->newer, key, json_true());
    return true;
}

void replay_free(struct replay *replay)
{
    json_decref(replay->newer);
    json_decref(replay->older);
}
