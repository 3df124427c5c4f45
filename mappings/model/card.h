/* A contact's name and addresses (RFC 5733). An absent value is NULL. */
#pragma once

#include "mappings/base/fault.h"

enum postal_field {
    POSTAL_NAME,
    POSTAL_ORGANISATION,
    POSTAL_STREET, /* the first of three lines; the address runs from here to the end */
    POSTAL_CITY = POSTAL_STREET + 3,
    POSTAL_REGION,
    POSTAL_CODE,
    POSTAL_COUNTRY,
    POSTAL_FIELDS
};

struct postal {
    const char *fields[POSTAL_FIELDS];
};

enum postal_form { POSTAL_INT, POSTAL_LOC, POSTAL_FORMS };
enum phone_kind { PHONE_VOICE, PHONE_FAX, PHONE_KINDS };

struct phone {
    const char *number; /* +49.6215550100 */
    const char *extension;
};

struct card {
    struct postal postal[POSTAL_FORMS];
    const char *languages[POSTAL_FORMS]; /* the tag of each form, where one is known */
    struct phone phones[PHONE_KINDS];
    const char *email;
};

bool postal_is_empty(const struct postal *postal);
bool postal_is_ascii(const struct postal *postal);
bool postal_equal(const struct postal *a, const struct postal *b);
bool phone_equal(const struct phone *a, const struct phone *b);
/* The languages take no part. */
bool card_equal(const struct card *a, const struct card *b);

/* `postal` in printable ASCII, as ICU transliterates it. */
struct postal postal_transliterate(struct arena *arena, const struct postal *postal);

/* Text that is labelled `int` and is not ASCII becomes `loc`, unless there is a `loc` already:
 * then the result is false. */
bool card_relabel(struct card *card);

/* Gives a card that has `loc` alone its transliteration as `int`. */
void card_complete(struct arena *arena, struct card *card);

/* The syntax of single values. A country is an upper-case ISO 3166-1 alpha-2 code. */
bool card_is_country(const char *text);
bool card_is_phone(const char *text);
bool card_is_email(struct arena *arena, const char *text);

/* A global number of any notation (+1-703-555-0100) in EPP's (+1.7035550100), or NULL. */
const char *card_phone_form(struct arena *arena, const char *text);

/* The most characters that RFC 5733 allows in a field. */
size_t postal_field_limit(enum postal_field field);

/* Applies `change`, in which NULL leaves a value alone and "" clears it. An `int` that was derived
 * from `loc` follows it. */
bool card_apply(const struct card *change, struct card *card, struct fault *fault);
