#include "mappings/rpp/card.h"

#include "mappings/base/text.h"

static const char *const PHONE_KEYS[] = {"voice", "fax"};
static const char EXTENSION[] = ";ext=";

/* The kind of each address component, by its field. */
static const char *const COMPONENTS[POSTAL_FIELDS] = {
    [POSTAL_STREET] = "name",   [POSTAL_STREET + 1] = "name", [POSTAL_STREET + 2] = "name",
    [POSTAL_CITY] = "locality", [POSTAL_REGION] = "region",   [POSTAL_CODE] = "postcode",
};

/* The key of the entry that EPP shows: the profile's own if it is there, or else the first. */
static const char *entry_key(const json_t *card, const char *map, const char *preferred)
{
    json_t *entries = json_object_get(card, map);
    if (json_object_get(entries, preferred) || !json_object_size(entries))
        return preferred;
    return json_object_iter_key(json_object_iter(entries));
}

static const char *phone_key(const json_t *card, enum phone_kind kind)
{
    json_t *phones = json_object_get(card, "phones"), *phone;
    const char *key;
    if (json_object_get(phones, PHONE_KEYS[kind]))
        return PHONE_KEYS[kind];
    json_object_foreach (phones, key, phone) {
        bool fax =
            text_starts(key, "fax") || json_is_true(rpp_json_find(phone, "features", "fax", NULL));
        if (fax == (kind == PHONE_FAX) && !text_equal(key, PHONE_KEYS[PHONE_VOICE]))
            return key;
    }
    return PHONE_KEYS[kind];
}

static const json_t *entry(const json_t *card, const char *map, const char *preferred)
{
    return rpp_json_find(card, map, entry_key(card, map, preferred), NULL);
}

static void read_value(struct arena *arena, const json_t *json, const char *name,
                       const char **value)
{
    const char *text = rpp_json_member(arena, json, name);
    if (text && !text_is_blank(text))
        *value = text;
}

static enum postal_field component_field(const json_t *component)
{
    const char *kind = json_string_value(json_object_get(component, "kind"));
    enum postal_field field = POSTAL_STREET;
    while (field < POSTAL_COUNTRY && !text_equal(kind, COMPONENTS[field]))
        field++;
    return field;
}

static void read_components(struct arena *arena, const json_t *components, struct postal *postal)
{
    const json_t *component;
    size_t i;
    for (i = POSTAL_STREET; i < POSTAL_COUNTRY; i++)
        postal->fields[i] = NULL;
    json_array_foreach (components, i, component) {
        enum postal_field field = component_field(component);
        const char *value = NULL;
        read_value(arena, component, "value", &value);
        if (field == POSTAL_COUNTRY || !value)
            continue;
        while (postal->fields[field] && text_equal(COMPONENTS[field + 1], COMPONENTS[field]))
            field++;
        const char **slot = &postal->fields[field];
        /* Cut, so that a card with very many lines costs no more than their sum. */
        *slot = *slot ? text_cut(arena, text_join(arena, *slot, ", ", value, NULL), 256) : value;
    }
}

static void read_postal(struct arena *arena, const json_t *json, struct postal *postal)
{
    const json_t *address = entry(json, "addresses", "addr");
    read_value(arena, json_object_get(json, "name"), "full", &postal->fields[POSTAL_NAME]);
    read_value(arena, entry(json, "organizations", "org"), "name",
               &postal->fields[POSTAL_ORGANISATION]);
    read_value(arena, address, "countryCode", &postal->fields[POSTAL_COUNTRY]);
    if (json_object_get(address, "components"))
        read_components(arena, json_object_get(address, "components"), postal);
}

static void read_phone(struct arena *arena, const json_t *json, struct phone *phone)
{
    read_value(arena, json, "number", &phone->number);
    if (!phone->number)
        return;
    if (text_starts(phone->number, "tel:"))
        phone->number += strlen("tel:");
    const char *extension = strstr(phone->number, EXTENSION);
    if (extension) {
        phone->number = arena_strndup(arena, phone->number, (size_t)(extension - phone->number));
        phone->extension = extension + strlen(EXTENSION);
    }
}

void rpp_card_read(struct arena *arena, const json_t *json, struct card *card)
{
    read_postal(arena, json, &card->postal[POSTAL_INT]);
    read_value(arena, json, "language", &card->languages[POSTAL_INT]);
    const json_t *local = entry(json, "localizations", "und");
    struct postal *postal = &card->postal[POSTAL_LOC];
    read_postal(arena, local, postal);
    if (!postal_is_empty(postal)) {
        card->languages[POSTAL_LOC] = entry_key(json, "localizations", "und");
        /* A localization may list only what differs (RFC 9553 §2.7.1). One that is written out in
         * full stands alone, so that it can lack an organisation. */
        if (!postal->fields[POSTAL_NAME] || !postal->fields[POSTAL_CITY] ||
            !postal->fields[POSTAL_COUNTRY]) {
            *postal = card->postal[POSTAL_INT];
            read_postal(arena, local, postal);
        }
    }
    for (enum phone_kind kind = 0; kind < PHONE_KINDS; kind++)
        read_phone(arena, rpp_json_find(json, "phones", phone_key(json, kind), NULL),
                   &card->phones[kind]);
    read_value(arena, entry(json, "emails", "email"), "address", &card->email);
}

static json_t *container(json_t *parent, const char *name)
{
    if (!json_is_object(json_object_get(parent, name)))
        json_object_set_new(parent, name, json_object());
    return json_object_get(parent, name);
}

/* Sets `map.key.name`, or with NULL takes the entry away, and then the map if it is empty. */
static void write_entry(json_t *card, const char *map, const char *key, const char *name,
                        const char *text)
{
    json_t *entries = container(card, map);
    if (text)
        rpp_json_set(container(entries, key), name, text);
    else
        json_object_del(entries, key);
    if (!json_object_size(entries))
        json_object_del(card, map);
}

static void write_address(json_t *json, const struct postal *postal)
{
    const char *key = entry_key(json, "addresses", "addr");
    json_t *address = container(container(json, "addresses"), key);
    json_t *components = json_array(), *component;
    size_t i;
    for (i = POSTAL_STREET; i < POSTAL_COUNTRY; i++)
        if (postal->fields[i])
            json_array_append_new(
                components, json_pack("{ssss}", "kind", COMPONENTS[i], "value", postal->fields[i]));
    /* EPP never showed components of other kinds, so the command did not name them. */
    json_array_foreach (json_object_get(address, "components"), i, component)
        if (component_field(component) == POSTAL_COUNTRY)
            json_array_append(components, component);
    json_object_set_new(address, "components", components);
    rpp_json_set(address, "countryCode", postal->fields[POSTAL_COUNTRY]);
}

static void write_postal(json_t *json, const struct postal *before, const struct postal *after)
{
    bool moved = false;
    for (size_t i = POSTAL_STREET; i < POSTAL_FIELDS; i++)
        moved |= !text_equal(before->fields[i], after->fields[i]);
    if (!text_equal(before->fields[POSTAL_NAME], after->fields[POSTAL_NAME]))
        rpp_json_set(container(json, "name"), "full", after->fields[POSTAL_NAME]);
    if (!text_equal(before->fields[POSTAL_ORGANISATION], after->fields[POSTAL_ORGANISATION]))
        write_entry(json, "organizations", entry_key(json, "organizations", "org"), "name",
                    after->fields[POSTAL_ORGANISATION]);
    if (moved)
        write_address(json, after);
}

static void write_local(struct arena *arena, json_t *json, const struct card *after)
{
    const char *language = after->languages[POSTAL_LOC] ? after->languages[POSTAL_LOC] : "und";
    json_t *local = container(container(json, "localizations"), language);
    struct postal own = {0};
    read_postal(arena, rpp_json_keep(arena, json_deep_copy(local)), &own);
    write_postal(local, &own, &after->postal[POSTAL_LOC]);
}

static void write_phone(struct arena *arena, json_t *json, enum phone_kind kind,
                        const struct phone *phone)
{
    const char *key = arena_strdup(arena, phone_key(json, kind));
    const char *uri = text_join(arena, "tel:", phone->number, phone->extension ? EXTENSION : NULL,
                                phone->extension, NULL);
    write_entry(json, "phones", key, "number", phone->number ? uri : NULL);
    if (phone->number && kind == PHONE_FAX)
        json_object_set_new(container(rpp_json_find(json, "phones", key, NULL), "features"), "fax",
                            json_true());
}

json_t *rpp_card_write(struct arena *arena, const json_t *stored, const struct card *before,
                       const struct card *after)
{
    static const struct card EMPTY;
    json_t *json = json_is_object(stored) ? json_deep_copy(stored)
                                          : json_pack("{ssss}", "@type", "Card", "version", "2.0");
    before = before ? before : &EMPTY;
    if (!stored)
        rpp_json_set(json, "language", after->languages[POSTAL_INT]);
    write_postal(json, &before->postal[POSTAL_INT], &after->postal[POSTAL_INT]);
    for (enum phone_kind kind = 0; kind < PHONE_KINDS; kind++)
        if (!phone_equal(&before->phones[kind], &after->phones[kind]))
            write_phone(arena, json, kind, &after->phones[kind]);
    if (!text_equal(before->email, after->email))
        write_entry(json, "emails", entry_key(json, "emails", "email"), "address", after->email);

    /* A partial localization would change with the top level, so it is written out then too. */
    if (!postal_is_empty(&after->postal[POSTAL_LOC]) &&
        !(postal_equal(&before->postal[POSTAL_LOC], &after->postal[POSTAL_LOC]) &&
          postal_equal(&before->postal[POSTAL_INT], &after->postal[POSTAL_INT])))
        write_local(arena, json, after);
    return json;
}
