#include "contrib/sandbox/registry/contact.h"

#include "contrib/sandbox/base/syntax.h"
#include "contrib/sandbox/body/shape.h"

enum { POSTCODE_MAX = 16 };

static const struct part {
    const char *kind;
    size_t min, max;
} parts[] = {{"name", 0, 3}, {"locality", 1, 1}, {"region", 0, 1}, {"postcode", 0, 1}};

static bool part_check(struct call *call, const struct part *part, const json_t *components,
                       const char *path)
{
    size_t i, count = 0;
    json_t *component;
    json_array_foreach (components, i, component) {
        if (!member_is(component, "kind", part->kind))
            continue;
        count++;
        if (member_is(component, "kind", "postcode") &&
            syntax_length(member_text(component, "value")) > POSTCODE_MAX)
            return call_refuse(call, RESULT_RANGE, path, "postcode: expected at most %d characters",
                               POSTCODE_MAX);
    }
    if (count < part->min)
        return call_refuse(call, RESULT_MISSING, path, "the address has no %s", part->kind);
    return count <= part->max ||
           call_refuse(call, RESULT_RANGE, path,
                       "expected at most %zu address components of kind %s", part->max, part->kind);
}

static bool address_check(struct call *call, const json_t *card, const char *card_path)
{
    const json_t *components =
        json_object_get(json_object_get(json_object_get(card, "addresses"), "addr"), "components");
    const char *path = call_format(call, "%s.addresses.addr.components", card_path);
    for (size_t i = 0; components && i < sizeof parts / sizeof *parts; i++)
        if (!part_check(call, &parts[i], components, path))
            return false;
    return true;
}

bool contact_admit(struct call *call, const struct object *contact)
{
    json_t *card = json_object_get(contact->data, "contactInfo"), *localized;
    const char *language;
    json_object_foreach (json_object_get(card, "localizations"), language, localized)
        if (!address_check(call, localized,
                           shape_path(call, "$.contactInfo.localizations", language)))
            return false;
    return address_check(call, card, "$.contactInfo");
}
