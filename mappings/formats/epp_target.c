#include "mappings/base/text.h"
#include "mappings/epp/create.h"
#include "mappings/formats/epp.h"

/* One frame on each line. */
static bool write_object(struct writing *writing, const struct object *object)
{
    struct xml_writer writer = {.out = &writing->out};
    struct phrases notes = {0};
    if (!epp_create_write(&writer, object, &notes, &writing->fault))
        return false;
    buffer_add_char(&writing->out, '\n');
    for (size_t i = 0; i < notes.count; i++)
        writing_lose(writing, notes.items[i]);
    const char *const *languages = object->card.languages;
    if (languages[POSTAL_INT] ||
        (languages[POSTAL_LOC] && !text_equal(languages[POSTAL_LOC], "und")))
        writing_lose(writing, "the language of a postal form");
    return true;
}

const struct format_target EPP_TARGET = {.holds = TARGET_COMMANDS, .object = write_object};
