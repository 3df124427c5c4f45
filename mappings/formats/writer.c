#include "mappings/formats/writer.h"

#include "mappings/base/text.h"
#include "mappings/formats/creatable.h"
#include "mappings/formats/dnsxml.h"
#include "mappings/formats/epp.h"
#include "mappings/formats/ldif.h"
#include "mappings/formats/rpp.h"
#include "mappings/formats/zone.h"

const char *const FORMAT_TARGET_NAMES[] = {"rpp", "epp", "zone", "dnsxml", "ldif", NULL};
static const struct format_target *const TARGETS[] = {&RPP_TARGET, &EPP_TARGET, &ZONE_TARGET,
                                                      &DNSXML_TARGET, &LDIF_TARGET};

static const struct format_target *target_of(const struct format_writer *writer)
{
    const struct format_target *target = TARGETS[text_index(writer->format, FORMAT_TARGET_NAMES)];
    return target == &RPP_TARGET && writer->create ? &RPP_CREATE_TARGET : target;
}

static struct writing writing_start(const struct format_writer *writer, struct arena *arena,
                                    struct format_place place)
{
    return (struct writing){writer, arena, place, {.arena = arena}, {.arena = arena}};
}

static const char *write_frame(const struct format_writer *writer, struct arena *arena,
                               void (*write)(struct writing *))
{
    struct writing writing = writing_start(writer, arena, (struct format_place){0});
    if (write)
        write(&writing);
    return buffer_text(&writing.out);
}

const char *format_write_start(const struct format_writer *writer, struct arena *arena)
{
    return write_frame(writer, arena, target_of(writer)->start);
}

const char *format_write_end(const struct format_writer *writer, struct arena *arena)
{
    return write_frame(writer, arena, target_of(writer)->end);
}

/* Leaves out, and lists, a domain that the output would bring back into the DNS. */
static bool holds_back(struct writing *writing, const struct format_target *target,
                       const struct object *object)
{
    const char *hold = object_hold(object);
    if (!hold || writing->writer->include_held || target->holds == TARGET_ALL ||
        (target->holds == TARGET_BODIES && object_has_status(object, "clientHold")))
        return false;
    tally_note(writing->writer->tally, writing->place,
               arena_printf(writing->arena, "domain %s: held back for %s", object->id, hold));
    writing_lose(writing, "domain on hold or pending (--include-held writes it)");
    return true;
}

/* Tallies the parts of the model that lie beyond what the target holds. */
static void lose_parts(struct writing *writing, const struct format_target *target,
                       const struct object *object)
{
    const struct {
        bool present;
        unsigned needs;
        const char *what;
    } parts[] = {
        {object->provenance.sponsor, TARGET_ALL, "sponsoring registrar"},
        {object->expires, TARGET_ALL,
         target->holds == TARGET_RECORDS ? "expiry" : "exact expiry (approached with a period)"},
        {object->period.value, TARGET_COMMANDS, "period"},
        {object->registrant, TARGET_COMMANDS, "registrant"},
        {object->lists[LIST_CONTACTS].count, TARGET_COMMANDS, "a domain's contacts"},
        {object->auth_info, TARGET_COMMANDS, "authInfo"},
        {object->idn_table, TARGET_COMMANDS, "IDN table"},
        {object->dns.max_sig_life, TARGET_COMMANDS, "maxSigLife"},
    };
    for (size_t i = 0; i < ARRAY_COUNT(parts); i++)
        if (parts[i].present && target->holds < parts[i].needs)
            writing_lose(writing, parts[i].what);
    if (target->holds < TARGET_ALL)
        tally_not_creatable(writing->writer->tally, writing->place, object);

    const struct items *statuses = &object->lists[LIST_STATUSES];
    for (size_t i = 0; i < statuses->count && target->holds < TARGET_BODIES; i++)
        if (status_is_client(statuses->items[i].value))
            writing_lose(writing,
                         text_join(writing->arena, "status ", statuses->items[i].value, NULL));
}

static struct object for_create(struct writing *writing, const struct object *object)
{
    struct phrases notes = {0};
    struct object creatable = object_creatable(writing->arena, object, &notes);
    for (size_t i = 0; i < notes.count; i++)
        writing_lose(writing, notes.items[i]);
    if (object->expires)
        creatable.period = period_toward(object->expires, writing->writer->now);
    return creatable;
}

const char *format_write_object(const struct format_writer *writer, struct arena *arena,
                                const struct object *object, struct format_place place)
{
    const struct format_target *target = target_of(writer);
    struct writing writing = writing_start(writer, arena, place);
    if (target->holds == TARGET_RECORDS && object->kind == OBJECT_CONTACT) {
        writing_lose(&writing, "contact");
        return "";
    }
    if (holds_back(&writing, target, object))
        return "";
    bool creates = target->holds == TARGET_COMMANDS || target->holds == TARGET_BODIES;
    struct object written = creates ? for_create(&writing, object) : *object;
    if (!target->object(&writing, &written)) {
        tally_bad(writer->tally, place,
                  arena_printf(arena, "%s %s: %s", OBJECT_NAMES[object->kind], object->id,
                               writing.fault.reason));
        return "";
    }
    lose_parts(&writing, target, object);
    writer->tally->objects[object->kind]++;
    return buffer_text(&writing.out);
}

const char *format_write_organisation(const struct format_writer *writer, struct arena *arena,
                                      const struct organisation *organisation,
                                      struct format_place place)
{
    const struct format_target *target = target_of(writer);
    struct writing writing = writing_start(writer, arena, place);
    if (target->organisation) {
        target->organisation(&writing, organisation);
        writer->tally->organisations++;
    } else {
        writing_lose(&writing, "organisation");
    }
    return buffer_text(&writing.out);
}
