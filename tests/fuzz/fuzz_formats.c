/* The readers of the migration formats: whatever they hand over can be written in every target,
 * and what is written as RPP reads back without an error. */
#include <sys/mman.h>
#include <unistd.h>

#include "mappings/base/buffer.h"
#include "mappings/base/text.h"
#include "mappings/dns/name.h"
#include "mappings/formats/writer.h"
#include "tests/fuzz/fuzz.h"

struct run {
    struct tally tally;
    struct buffer rpp;
    size_t objects, errors;
};

static struct format_writer writer_for(struct run *run, const char *format)
{
    return (struct format_writer){format, &run->tally, rpp_settings_default(), .base_dn = "o=dns"};
}

static bool on_object(void *context, struct arena *arena, const struct object *object,
                      struct format_place place)
{
    struct run *run = context;
    run->objects++;
    for (size_t i = 0; i < object->dns.records.count; i++)
        REQUIRE(!object->dns.records.items[i].defect &&
                dns_name_within(object->dns.records.items[i].owner, object->id));
    for (const char *const *format = FORMAT_TARGET_NAMES; *format && run->rpp.arena; format++) {
        struct format_writer writer = writer_for(run, *format);
        const char *text = format_write_object(&writer, arena, object, place);
        if (text_equal(*format, "rpp"))
            buffer_add(&run->rpp, text);
    }
    return true;
}

static bool on_organisation(void *context, struct arena *arena,
                            const struct organisation *organisation, struct format_place place)
{
    struct run *run = context;
    struct format_writer writer = writer_for(run, "rpp");
    run->objects++;
    if (run->rpp.arena)
        buffer_add(&run->rpp, format_write_organisation(&writer, arena, organisation, place));
    return true;
}

static void on_bad(void *context, struct format_place place, const char *cause)
{
    REQUIRE(place.file && *cause);
    ((struct run *)context)->errors++;
}

static void on_not_carried(void *context, struct format_place place, const char *what)
{
    tally_not_carried(&((struct run *)context)->tally, place, what);
}

static void read_bytes(struct run *run, const void *data, size_t size,
                       struct format_options options)
{
    char path[32];
    int file = memfd_create("input", 0);
    REQUIRE(file >= 0 && write(file, data, size) == (ssize_t)size);
    snprintf(path, sizeof path, "/dev/fd/%d", file);
    run->tally.log = fopen("/dev/null", "w");
    REQUIRE(format_read(
        (const char *[]){path}, 1, &options,
        &(struct format_sink){run, on_object, on_organisation, on_bad, on_not_carried}));
    fclose(run->tally.log);
    tally_free(&run->tally);
    close(file);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct arena arena = {0};
    struct run first = {.rpp = {.arena = &arena}}, second = {0};
    read_bytes(&first, data, size,
               (struct format_options){FORMAT_DETECT, size % 3 ? NULL : "example", size % 5 == 0});
    if (first.objects) {
        read_bytes(&second, first.rpp.data, first.rpp.length, (struct format_options){FORMAT_RPP});
        REQUIRE(second.objects == first.objects && !second.errors);
    }
    arena_free(&arena);
    return 0;
}
