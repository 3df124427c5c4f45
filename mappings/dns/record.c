#include "mappings/dns/record.h"

#include "mappings/base/text.h"
#include "mappings/dns/name.h"
#include "mappings/dns/table.h"

enum { QUOTED_MOST = 64, DESCRIBED_MOST = 96 };

static const char *shorten(struct arena *arena, const char *text, size_t most)
{
    const char *cut = text_cut(arena, text, most);
    return cut == text ? text : text_join(arena, cut, "...", NULL);
}

static const char *field_clean(struct dns_scope *scope, const char *text)
{
    if (scope->kind->clean)
        return scope->kind->clean(scope, text);
    struct buffer wire = {.arena = scope->arena};
    if (!scope->kind->encode(scope, text, &wire))
        return NULL;
    struct dns_octets octets = dns_octets_of(&wire);
    return scope->kind->decode(scope, &octets);
}

/* Sets `fields[index]` from `text`, which may be NULL. */
static bool field_make(const struct dns_field *field, const char **fields, size_t index,
                       const char *text, struct fault *fault)
{
    const struct dns_kind *kind = field->kind;
    struct dns_scope scope = {.arena = fault->arena, .kind = kind, .fields = fields};
    if (kind->is_present && !kind->is_present(&scope))
        return !text || fault_set(fault, RESULT_VALUE, "%s: the other fields leave no room for it",
                                  field->member);
    if (!text && !(text = field->fallback))
        return field->optional || fault_set(fault, RESULT_VALUE, "%s is missing: expected %s",
                                            field->member, kind->expected);
    if ((fields[index] = field_clean(&scope, text)))
        return true;
    return fault_set(fault, scope.out_of_range ? RESULT_RANGE : RESULT_VALUE,
                     "%s: expected %s, not \"%s\"%s%s", field->member, kind->expected,
                     shorten(fault->arena, text, QUOTED_MOST), scope.detail ? ": " : "",
                     scope.detail ? scope.detail : "");
}

bool dns_record_make_within(struct dns_record *record, const char *owner, uint16_t type,
                            const char *const fields[], const char *apex, struct fault *fault)
{
    const struct dns_type *row = dns_type_row(type);
    size_t count = 0;
    while (row->fields[count].kind)
        count++;
    const char **clean = arena_alloc(fault->arena, count * sizeof *clean);
    for (size_t i = 0; i < count; i++) {
        const char *text = fields[i];
        if (apex && row->fields[i].kind->shape == DNS_NAME && text_equal(text, "@"))
            text = dns_name_absolute(fault->arena, apex);
        if (!field_make(&row->fields[i], clean, i, text, fault))
            return false;
    }
    *record = (struct dns_record){.owner = owner, .type = type, .fields = clean};
    return true;
}

bool dns_record_make(struct dns_record *record, const char *owner, uint16_t type,
                     const char *const fields[], struct fault *fault)
{
    return dns_record_make_within(record, owner, type, fields, NULL, fault);
}

const char *dns_record_field(struct arena *arena, const struct dns_record *record, size_t index,
                             bool strict)
{
    const struct dns_kind *kind = dns_type_row(record->type)->fields[index].kind;
    const char *text = record->fields[index];
    if (text && kind->shape == DNS_NAME)
        return dns_name_absolute(arena, text);
    return text && strict && kind->strict ? kind->strict(arena, text) : text;
}

const char *dns_record_key(struct arena *arena, const struct dns_record *record)
{
    if (record->defect)
        return arena_printf(arena, "\n%p %p", record->origin, (const void *)record->defect);

    /* No canonical spelling holds a line break. */
    struct buffer key = {.arena = arena};
    buffer_add(&key, record->owner);
    buffer_add_char(&key, ' ');
    buffer_add(&key, dns_type_name(arena, record->type));
    const struct dns_field *fields = dns_type_row(record->type)->fields;
    for (size_t i = 0; fields[i].kind; i++) {
        const char *text = record->fields[i];
        if (!text)
            continue;
        buffer_add_char(&key, '\n');
        buffer_add(&key, fields[i].kind->strict ? fields[i].kind->strict(arena, text) : text);
    }
    return key.data;
}

const char *dns_record_describe(struct arena *arena, const struct dns_record *record)
{
    struct buffer rdata = {.arena = arena};
    for (size_t i = 0; record->fields && dns_type_row(record->type)->fields[i].kind; i++) {
        const char *text = dns_record_field(arena, record, i, false);
        if (text && *text) {
            buffer_add_char(&rdata, ' ');
            buffer_add(&rdata, text);
        }
    }
    const char *type = record->type ? text_upper(arena, dns_type_name(arena, record->type)) : "?";
    return text_join(arena, record->owner, ". ", type,
                     shorten(arena, buffer_text(&rdata), DESCRIBED_MOST), NULL);
}
