#include "mappings/epp/syntax.h"

#include "mappings/base/text.h"
#include "mappings/xml/writer.h"

#define LETTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
#define DIGITS "0123456789"
/* XML Schema's \w takes symbols, and no punctuation. */
#define WORD LETTERS DIGITS "$+<=>^`|~"

const char *const EPP_CONTACT_ROLES[] = {"admin", "billing", "tech", NULL};
const char *const EPP_POSTAL_FORMS[] = {"int", "loc", NULL};
const char *const EPP_TTL_TYPES[] = {"NS", "DS", "DNAME", "A", "AAAA", "custom", NULL};

bool epp_is_token(const char *text, size_t least, size_t most)
{
    if (!text)
        return false;
    size_t length = 0;
    while (text[length] > ' ' && text[length] <= '~')
        length++;
    if (text[length]) {
        if (*text == ' ' || text[strlen(text) - 1] == ' ' || strpbrk(text, "\t\r\n") ||
            strstr(text, "  ") || !xml_can_hold(text))
            return false;
        length = text_length(text);
    }
    return length >= least && length <= most;
}

bool epp_is_label(const char *text)
{
    return epp_is_token(text, 1, EPP_MOST_LABEL);
}

bool epp_is_client_id(const char *text)
{
    return epp_is_token(text, 3, 16);
}

bool epp_is_transaction_id(const char *text)
{
    return epp_is_token(text, 3, 64);
}

bool epp_is_object_id(enum object_kind kind, const char *text)
{
    return kind == OBJECT_CONTACT ? epp_is_client_id(text) : epp_is_label(text);
}

const char *epp_id_element(enum object_kind kind)
{
    return kind == OBJECT_CONTACT ? "id" : "name";
}

bool epp_is_roid(const char *text)
{
    size_t local = text ? strspn(text, WORD "_") : 0;
    if (local < 1 || local > 80 || text[local] != '-')
        return false;
    size_t repository = strspn(text + local + 1, WORD);
    return repository >= 1 && repository <= 8 && !text[local + 1 + repository];
}

bool epp_is_language(const char *text)
{
    for (const char *allowed = LETTERS; text; allowed = LETTERS DIGITS) {
        size_t length = strspn(text, allowed);
        if (length < 1 || length > 8 || text[length] != '-')
            return length >= 1 && length <= 8 && !text[length];
        text += length + 1;
    }
    return false;
}
