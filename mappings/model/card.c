#include "mappings/model/card.h"

#include <unicode/uloc.h>
#include <unicode/ustring.h>
#include <unicode/utrans.h>

#include "mappings/base/buffer.h"
#include "mappings/base/text.h"
#include "mappings/dns/name.h"

size_t postal_field_limit(enum postal_field field)
{
    if (field == POSTAL_COUNTRY)
        return 2;
    return field == POSTAL_CODE ? 16 : 255;
}

bool postal_is_empty(const struct postal *postal)
{
    return postal_equal(postal, &(struct postal){0});
}

bool postal_is_ascii(const struct postal *postal)
{
    for (size_t i = 0; i < POSTAL_FIELDS; i++)
        if (postal->fields[i] && !text_is_ascii(postal->fields[i]))
            return false;
    return true;
}

bool postal_equal(const struct postal *a, const struct postal *b)
{
    for (size_t i = 0; i < POSTAL_FIELDS; i++)
        if (!text_equal(a->fields[i], b->fields[i]))
            return false;
    return true;
}

bool phone_equal(const struct phone *a, const struct phone *b)
{
    return text_equal(a->number, b->number) && text_equal(a->extension, b->extension);
}

bool card_equal(const struct card *a, const struct card *b)
{
    for (size_t i = 0; i < POSTAL_FORMS; i++)
        if (!postal_equal(&a->postal[i], &b->postal[i]))
            return false;
    for (size_t i = 0; i < PHONE_KINDS; i++)
        if (!phone_equal(&a->phones[i], &b->phones[i]))
            return false;
    return text_equal(a->email, b->email);
}

/* What has no ASCII form becomes a question mark. */
static const char *transliterate(struct arena *arena, const UTransliterator *rules,
                                 const char *text)
{
    /* The longest expansion of one character, U+FDFA, is to about twenty. */
    int32_t capacity = 32 * (int32_t)strlen(text), length = 0;
    UChar *units = arena_alloc(arena, (size_t)capacity * sizeof *units);
    UErrorCode status = U_ZERO_ERROR;
    u_strFromUTF8WithSub(units, capacity, &length, text, -1, '?', NULL, &status);
    int32_t limit = length;
    utrans_transUChars(rules, units, &length, capacity, 0, &limit, &status);

    struct buffer out = {.arena = arena};
    for (int32_t i = 0; i < length && i < capacity; i++)
        if (!U16_IS_TRAIL(units[i]))
            buffer_add_char(&out, (char)(units[i] >= ' ' && units[i] <= '~' ? units[i] : '?'));
    return text_is_blank(buffer_text(&out)) ? "?" : text_collapse(arena, out.data);
}

struct postal postal_transliterate(struct arena *arena, const struct postal *postal)
{
    struct postal result = *postal;
    if (postal_is_ascii(postal))
        return result;
    UErrorCode status = U_ZERO_ERROR;
    UTransliterator *rules = utrans_openU(u"Any-Latin; Latin-ASCII; [[:M:][:Lm:][:Cf:]] Remove", -1,
                                          UTRANS_FORWARD, NULL, 0, NULL, &status);
    for (enum postal_field i = 0; i < POSTAL_FIELDS; i++) {
        const char *text = postal->fields[i];
        size_t limit = postal_field_limit(i);
        if (text && !text_is_ascii(text))
            result.fields[i] =
                text_cut(arena, transliterate(arena, rules, text_cut(arena, text, limit)), limit);
    }
    utrans_close(rules);
    return result;
}

bool card_relabel(struct card *card)
{
    if (postal_is_ascii(&card->postal[POSTAL_INT]))
        return true;
    if (!postal_is_empty(&card->postal[POSTAL_LOC]))
        return false;
    card->postal[POSTAL_LOC] = card->postal[POSTAL_INT];
    card->postal[POSTAL_INT] = (struct postal){0};
    card->languages[POSTAL_LOC] = card->languages[POSTAL_INT];
    card->languages[POSTAL_INT] = NULL;
    return true;
}

void card_complete(struct arena *arena, struct card *card)
{
    if (postal_is_empty(&card->postal[POSTAL_INT]))
        card->postal[POSTAL_INT] = postal_transliterate(arena, &card->postal[POSTAL_LOC]);
}

static void value_apply(const char *change, const char **value)
{
    if (change)
        *value = *change ? change : NULL;
}

static bool postal_apply(const struct postal *change, struct postal *postal, struct fault *fault)
{
    bool is_new = postal_is_empty(postal) && !postal_is_empty(change);
    for (size_t i = 0; i < POSTAL_FIELDS; i++)
        value_apply(change->fields[i], &postal->fields[i]);
    if (is_new && (!postal->fields[POSTAL_NAME] || !postal->fields[POSTAL_CITY]))
        return fault_set(fault, RESULT_MISSING,
                         "<contact:postalInfo>: the contact has none of this type yet, so it needs "
                         "both <contact:name> and <contact:addr>");
    return true;
}

static bool int_is_derived(struct arena *arena, const struct card *card)
{
    if (postal_is_empty(&card->postal[POSTAL_LOC]))
        return false;
    struct postal derived = postal_transliterate(arena, &card->postal[POSTAL_LOC]);
    return postal_equal(&card->postal[POSTAL_INT], &derived);
}

static bool postals_apply(const struct postal change[], struct card *card, struct fault *fault)
{
    struct postal *international = &card->postal[POSTAL_INT], *local = &card->postal[POSTAL_LOC];
    const struct postal *local_change = &change[POSTAL_LOC];
    /* Info shows a stored `int` that is not ASCII as `loc`, so that is what the client changes. */
    if (!postal_is_empty(local_change) && postal_is_empty(local) &&
        !postal_is_ascii(international)) {
        *local = *international;
        *international = postal_transliterate(fault->arena, local);
    }
    if (!postal_is_ascii(&change[POSTAL_INT])) {
        if (!postal_is_empty(local_change) ||
            !(postal_is_empty(local) || int_is_derived(fault->arena, card)))
            return fault_set(fault, RESULT_VALUE,
                             "<contact:postalInfo>: type=\"int\" must be ASCII, because the "
                             "contact has a type=\"loc\"");
        if (postal_is_empty(local))
            *local = *international;
        local_change = &change[POSTAL_INT];
        *international = (struct postal){0};
    } else if (!postal_is_empty(&change[POSTAL_INT])) {
        postal_apply(&change[POSTAL_INT], international, fault);
    } else if (postal_is_empty(local_change)) {
        return true;
    } else if (int_is_derived(fault->arena, card)) {
        *international = (struct postal){0};
    }
    postal_apply(local_change, local, fault);
    card_complete(fault->arena, card);
    return !fault->code;
}

bool card_apply(const struct card *change, struct card *card, struct fault *fault)
{
    for (size_t i = 0; i < PHONE_KINDS; i++)
        if (change->phones[i].number)
            card->phones[i] = *change->phones[i].number ? change->phones[i] : (struct phone){0};
    value_apply(change->email, &card->email);
    return postals_apply(change->postal, card, fault);
}

bool card_is_country(const char *text)
{
    /* XK is user-assigned, and in general use for Kosovo. */
    return text_index(text, uloc_getISOCountries()) >= 0 || text_equal(text, "XK");
}

bool card_is_phone(const char *text)
{
    static const char DIGITS[] = "0123456789";
    if (text[0] != '+')
        return false;
    size_t country = strspn(text + 1, DIGITS);
    if (country < 1 || country > 3 || text[1 + country] != '.')
        return false;
    size_t number = strspn(text + 2 + country, DIGITS);
    return number >= 1 && number <= 14 && !text[2 + country + number] && strlen(text) <= 17;
}

/* E.164 country codes: 1 and 7 have one digit, these have two, and all others three. */
static size_t country_code_length(const char *digits)
{
    static const char TWO_DIGITS[] =
        "20 27 30 31 32 33 34 36 39 40 41 43 44 45 46 47 48 49 51 52 53 "
        "54 55 56 57 58 60 61 62 63 64 65 66 81 82 84 86 90 91 92 93 94 "
        "95 98";
    if (*digits == '1' || *digits == '7')
        return 1;
    return strstr(TWO_DIGITS, (const char[]){digits[0], digits[1], '\0'}) ? 2 : 3;
}

const char *card_phone_form(struct arena *arena, const char *text)
{
    if (card_is_phone(text))
        return text;
    if (*text != '+' || text[1 + strspn(text + 1, "0123456789-.() ")])
        return NULL;
    struct buffer digits = {.arena = arena};
    for (; *text; text++)
        if (text_is_digit(*text))
            buffer_add_char(&digits, *text);
    if (digits.length < 4)
        return NULL;
    size_t country = country_code_length(digits.data);
    text = arena_printf(arena, "+%.*s.%s", (int)country, digits.data, digits.data + country);
    return card_is_phone(text) ? text : NULL;
}

/* RFC 5322 §3.4.1, with RFC 6532's characters beyond ASCII. */
static bool is_local_part(const char *text, size_t length)
{
    if (length > 2 && text[0] == '"' && text[length - 1] == '"')
        return true;
    for (size_t i = 0; i < length; i++) {
        bool inner_dot = text[i] == '.' && i > 0 && i + 1 < length && text[i + 1] != '.';
        if (!inner_dot && !text_is_letter(text[i]) && !text_is_digit(text[i]) &&
            (unsigned char)text[i] < 0x80 && !strchr("!#$%&'*+-/=?^_`{|}~", text[i]))
            return false;
    }
    return length > 0;
}

bool card_is_email(struct arena *arena, const char *text)
{
    const char *at = strrchr(text, '@'), *why;
    return at && at - text <= 64 && is_local_part(text, (size_t)(at - text)) &&
           text[strlen(text) - 1] != '.' && dns_name_parse(arena, at + 1, &why);
}
