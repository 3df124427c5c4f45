#include "gateway/import/stock.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "gateway/system/must.h"
#include "mappings/rpp/object.h"

static void close_file(void *file)
{
    fclose(file);
}

bool stock_open(struct stock *stock, struct arena *arena)
{
    *stock = (struct stock){.arena = arena};
    for (size_t kind = 0; kind < OBJECT_KINDS; kind++)
        stock->by_id[kind].arena = arena;
    const char *directory = getenv("TMPDIR");
    char *path =
        arena_printf(arena, "%s/epp2rpp-XXXXXX", directory && *directory ? directory : "/tmp");
    int file = mkstemp(path);
    if (file < 0)
        return false;
    unlink(path);
    stock->file = must(fdopen(file, "w"));
    arena_defer(arena, close_file, stock->file);
    return true;
}

bool stock_add(struct stock *stock, struct arena *scratch, const struct object *object,
               struct entry **added)
{
    struct rpp_settings settings = rpp_settings_default();
    struct entry *entry = *added = arena_alloc(stock->arena, sizeof *entry);
    *entry = (struct entry){.id = arena_strdup(stock->arena, object->id),
                            .offset = stock->size,
                            .kind = object->kind,
                            .outcome = OUTCOME_NOT_TRIED};
    const char *text =
        rpp_json_dump(scratch, rpp_object_write_stored(scratch, object, &settings), &entry->length);
    VEC_ADD(stock->arena, stock->entries[object->kind], entry);
    map_set(&stock->by_id[object->kind], entry->id, entry);
    stock->size += (off_t)entry->length;
    return fwrite(text, 1, entry->length, stock->file) == entry->length;
}

bool stock_seal(struct stock *stock)
{
    return fflush(stock->file) == 0;
}

bool stock_fetch(struct stock *stock, const struct entry *entry, struct object *object,
                 struct fault *fault)
{
    char *text = arena_alloc(fault->arena, entry->length);
    errno = EIO;
    if (!stock_seal(stock) ||
        pread(fileno(stock->file), text, entry->length, entry->offset) != (ssize_t)entry->length)
        return fault_set(fault, RESULT_FAILED, "the temporary file: %s", strerror(errno));
    return rpp_object_read(rpp_json_parse(fault->arena, text, entry->length), entry->kind, object,
                           fault);
}

struct entry *stock_find(const struct stock *stock, enum object_kind kind, const char *id)
{
    return map_get(&stock->by_id[kind], id);
}

struct entry *stock_superordinate(const struct stock *stock, const char *host)
{
    for (;;) {
        struct entry *domain = stock_find(stock, OBJECT_DOMAIN, host);
        const char *dot = strchr(host, '.');
        if (domain || !dot)
            return domain;
        host = dot + 1;
    }
}
