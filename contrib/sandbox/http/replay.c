#include "contrib/sandbox/http/replay.h"

#include <openssl/sha.h>
#include <stdlib.h>
#include <string.h>

enum { GENERATION_SIZE = 32768, SLOT_COUNT = 2 * GENERATION_SIZE };

struct slot {
    bool used;
    unsigned char digest[SHA256_DIGEST_LENGTH];
};

/* One block: an allocation for each id would outlive its request, and the holes between them slow
 * every later malloc(). */
struct generation {
    size_t count;
    struct slot slots[SLOT_COUNT];
};

/* The slot that has the digest, or the free one where it belongs. */
static struct slot *slot_find(struct generation *generation, const unsigned char *digest)
{
    size_t i;
    memcpy(&i, digest, sizeof i);
    for (;; i++) {
        struct slot *slot = &generation->slots[i % SLOT_COUNT];
        if (!slot->used || memcmp(slot->digest, digest, sizeof slot->digest) == 0)
            return slot;
    }
}

bool replay_check(struct replay *replay, struct call *call)
{
    if (!call->cltrid)
        return call_refuse(call, RESULT_MISSING, NULL,
                           "expected an RPP-Cltrid header of 3 to 64 ASCII characters");
    if (!replay->newer || replay->newer->count == GENERATION_SIZE) {
        free(replay->older);
        replay->older = replay->newer;
        replay->newer = calloc(1, sizeof *replay->newer);
        if (!replay->newer)
            abort();
    }
    const char *key = call_format(call, "%s:%s", call->client, call->cltrid);
    struct slot entry = {.used = true};
    SHA256((const unsigned char *)key, strlen(key), entry.digest);
    struct slot *slot = slot_find(replay->newer, entry.digest);
    if (slot->used || (replay->older && slot_find(replay->older, entry.digest)->used))
        return call_refuse(call, RESULT_USE, NULL, "the RPP-Cltrid %s has been used before",
                           call->cltrid);
    *slot = entry;
    replay->newer->count++;
    return true;
}

void replay_free(struct replay *replay)
{
    free(replay->newer);
    free(replay->older);
}
