#include "mappings/dns/master.h"

#include "mappings/base/text.h"
#include "mappings/dns/field/string.h"
#include "mappings/dns/ldns.h"
#include "mappings/dns/name.h"
#include "mappings/dns/table.h"
#include "mappings/dns/token.h"
#include "mappings/dns/wire.h"

uint16_t dns_master_type(const char *text)
{
    uint16_t type = dns_type_parse(text);
    return type ? type : dns_ldns_type(text);
}

/* The index of the field that comes at `place` in a master file; false after the last. */
static bool field_at(const struct dns_type *row, size_t place, size_t *index)
{
    if (row->master_order && !row->master_order[place])
        return false;
    *index = row->master_order ? (size_t)(row->master_order[place] - '0') : place;
    return row->fields[*index].kind;
}

static const char *take_strings(struct arena *arena, struct dns_tokens *tokens)
{
    struct buffer text = {.arena = arena};
    while (tokens->count) {
        const char *token = dns_tokens_take(arena, tokens, 1), *quote = *token == '"' ? "" : "\"";
        buffer_add(&text, text_join(arena, text.length ? " " : "", quote, token, quote, NULL));
    }
    return text.data;
}

/* The text of one field, from at least one token. */
static const char *take_field(struct arena *arena, enum dns_shape shape, struct dns_tokens *tokens)
{
    if (shape == DNS_STRINGS)
        return take_strings(arena, tokens);
    size_t count = shape == DNS_WORDS ? tokens->count : 1;
    while (shape == DNS_ANGLE && count < tokens->count &&
           text_is_digit(*tokens->items[count - 1].text))
        count++;
    return dns_tokens_take(arena, tokens, count);
}

static bool take_fields(const struct dns_type *row, struct dns_tokens *tokens, const char *origin,
                        const char **texts, struct fault *fault)
{
    for (size_t place = 0, i; tokens->count && field_at(row, place, &i); place++) {
        const struct dns_kind *kind = dns_field_kind(&row->fields[i], texts);
        if (!kind)
            continue;
        texts[i] = take_field(fault->arena, kind->shape, tokens);
        if (kind->shape != DNS_NAME)
            continue;
        const char *why = "in quotes";
        const char *name =
            *texts[i] == '"' ? NULL : dns_name_read(fault->arena, texts[i], origin, &why);
        if (!name)
            return fault_set(fault, RESULT_VALUE, "%s: expected %s: %s", row->fields[i].member,
                             kind->expected, why);
        texts[i] = dns_name_absolute(fault->arena, name);
    }
    return !tokens->count || fault_set(fault, RESULT_VALUE, "there is more after the last field");
}

bool dns_master_read(struct dns_record *record, const char *owner, uint16_t type, const char *rdata,
                     const char *origin, struct fault *fault)
{
    struct dns_tokens tokens = {0};
    if (!dns_tokens_read(rdata, &tokens, fault))
        return false;
    const struct dns_type *row = dns_type_row(type);
    if (row->master_generic || (tokens.count && text_equal(tokens.items[0].text, "\\#")))
        return dns_generic_read(record, owner, type,
                                dns_tokens_take(fault->arena, &tokens, tokens.count), fault);
    if (!row->name)
        return dns_ldns_parse(record, owner, type, tokens, origin, fault);
    const char *texts[DNS_FIELDS_MOST] = {NULL};
    return take_fields(row, &tokens, origin, texts, fault) &&
           dns_record_make(record, owner, type, texts, fault);
}

static void add_strings(struct buffer *out, const struct dns_kind *kind, const char *text)
{
    struct buffer wire = {.arena = out->arena};
    kind->encode(&(struct dns_scope){.arena = out->arena, .kind = kind}, text, &wire);
    struct dns_octets rest = dns_octets_of(&wire), string;
    while (dns_octets_take_counted(&rest, kind->width, &string)) {
        buffer_add_char(out, ' ');
        dns_string_add_quoted(out, string);
        if (!rest.length)
            break;
    }
}

static const char *write_generic(struct arena *arena, const struct dns_record *record)
{
    struct buffer wire = {.arena = arena};
    dns_wire_write(record, &wire, &(struct fault){.arena = arena});
    struct dns_octets octets = dns_octets_of(&wire);
    struct dns_scope scope = {.arena = arena, .kind = &DNS_KIND_GENERIC};
    return scope.kind->decode(&scope, &octets);
}

const char *dns_master_write(struct arena *arena, const struct dns_record *record)
{
    const struct dns_type *row = dns_type_row(record->type);
    if (row->master_generic)
        return write_generic(arena, record);
    struct buffer out = {.arena = arena};
    for (size_t place = 0, i; field_at(row, place, &i); place++) {
        const struct dns_kind *kind = row->fields[i].kind;
        const char *text = dns_record_field(arena, record, i, true);
        if (text && (kind->shape == DNS_STRING || kind->shape == DNS_STRINGS)) {
            add_strings(&out, kind, text);
        } else if (text && *text) {
            buffer_add_char(&out, ' ');
            buffer_add(&out, text);
        }
    }
    return out.length ? out.data + 1 : "";
}
