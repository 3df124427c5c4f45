#include "mappings/dns/token.h"

#include "mappings/base/buffer.h"
#include "mappings/base/text.h"

/* The first of `stops` that no backslash protects, or the end. */
static const char *find_unescaped(const char *text, const char *stops)
{
    for (; !strchr(stops, *text); text++)
        if (*text == '\\' && text[1])
            text++;
    return text;
}

/* NULL when a quote is not closed. */
static const char *token_end(const char *text)
{
    if (*text != '"')
        return find_unescaped(text, " \t\r\n();\"");
    text = find_unescaped(text + 1, "\"");
    return *text ? text + 1 : NULL;
}

bool dns_tokens_read(const char *text, struct dns_tokens *tokens, struct fault *fault)
{
    long depth = 0;
    for (const char *end = NULL; *text && depth >= 0;) {
        if (*text == ';') {
            text = strchrnul(text, '\n');
        } else if (*text == '(' || *text == ')' || text_is_space(*text)) {
            depth += (*text == '(') - (*text == ')');
            text++;
        } else {
            bool attached = text == end;
            if (!(end = token_end(text)))
                return fault_set(fault, RESULT_VALUE, "a quote is not closed");
            const char *copy = arena_strndup(fault->arena, text, (size_t)(end - text));
            VEC_ADD(fault->arena, *tokens, (struct dns_token){copy, attached});
            text = end;
        }
    }
    return !depth || fault_set(fault, RESULT_VALUE, "the parentheses do not match");
}

const char *dns_tokens_take(struct arena *arena, struct dns_tokens *tokens, size_t count)
{
    struct buffer text = {.arena = arena};
    for (; count; count--, tokens->count--, tokens->items++) {
        if (text.length && !tokens->items->attached)
            buffer_add_char(&text, ' ');
        buffer_add(&text, tokens->items->text);
    }
    return buffer_text(&text);
}

bool dns_period_parse(const char *text, uint64_t *seconds)
{
    static const char UNITS[] = "smhdwSMHDW";
    static const uint64_t SECONDS[] = {1, 60, 3600, 86400, 604800};
    *seconds = 0;
    do {
        uint64_t count = 0;
        if (!text_is_digit(*text))
            return false;
        for (; text_is_digit(*text); text++)
            count = count > UINT32_MAX ? count : count * 10 + (uint64_t)(*text - '0');
        const char *unit = *text ? strchr(UNITS, *text++) : UNITS;
        if (!unit)
            return false;
        if (*seconds <= UINT32_MAX)
            *seconds += count * SECONDS[(size_t)(unit - UNITS) % ARRAY_COUNT(SECONDS)];
    } while (*text);
    return true;
}
