#include "mappings/formats/card_check.h"

#include "mappings/base/text.h"

static void check_postal(struct draft *draft, struct postal *postal, bool is_contact)
{
    const char **fields = postal->fields;
    bool needs_address = is_contact;
    for (size_t i = POSTAL_STREET; i < POSTAL_FIELDS; i++)
        needs_address |= fields[i] != NULL;
    for (enum postal_field i = 0; i < POSTAL_COUNTRY; i++)
        if (fields[i] && text_length(fields[i]) > postal_field_limit(i))
            draft_fail(draft, "a line of its address is longer than %zu characters",
                       postal_field_limit(i));
    if (!fields[POSTAL_NAME])
        draft_fail(draft, "it has no name");
    if (needs_address && (!fields[POSTAL_CITY] || !fields[POSTAL_COUNTRY]))
        draft_fail(draft, "an address needs a city and a country code");
    if (!fields[POSTAL_COUNTRY])
        return;
    fields[POSTAL_COUNTRY] = text_upper(draft->arena, fields[POSTAL_COUNTRY]);
    if (!card_is_country(fields[POSTAL_COUNTRY]))
        draft_fail(draft, "\"%.16s\" is no ISO 3166-1 country code", fields[POSTAL_COUNTRY]);
}

bool card_check(struct draft *draft, bool is_contact)
{
    struct card *card = &draft->object.card;
    for (size_t form = 0; form < POSTAL_FORMS; form++)
        if (!postal_is_empty(&card->postal[form]))
            check_postal(draft, &card->postal[form], is_contact);
    if (is_contact && postal_is_empty(&card->postal[POSTAL_INT]) &&
        postal_is_empty(&card->postal[POSTAL_LOC]))
        draft_fail(draft, "it has no postal information");
    for (size_t kind = 0; kind < PHONE_KINDS; kind++)
        if (card->phones[kind].number && !card_is_phone(card->phones[kind].number))
            draft_fail(draft, "expected a telephone number such as +49.6215550100");
    if (card->email ? !card_is_email(draft->arena, card->email) : is_contact)
        draft_fail(draft, "expected an email address");
    if (!draft_ok(draft))
        return false;

    if (!card_relabel(card)) {
        draft_lose(draft, "letters beyond ASCII in an int form beside a loc form (transliterated)");
        card->postal[POSTAL_INT] = postal_transliterate(draft->arena, &card->postal[POSTAL_INT]);
    }
    card_complete(draft->arena, card);
    return true;
}
