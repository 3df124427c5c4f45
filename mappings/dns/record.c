#include "mappings/dns/record.h"

#include "mappings/base/text.h"
#include "mappings/dns/master.h"
#include "mappings/dns/name.h"
#include "mappings/dns/table.h"
#include "mappings/dns/wire.h"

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
                       const char *text, const char *apex, struct fault *fault)
{
    const struct dns_kind *kind = dns_field_kind(field, fields);
    struct dns_scope scope = {.arena = fault->arena, .kind = kind, .fields = fields};
    if (!kind)
        return !text || fault_set(fault, RESULT_VALUE, "%s: the other fields leave no room for it",
                                  field->member);
    if (apex && kind->shape == DNS_NAME && text_equal(text, "@"))
        text = dns_name_absolute(fault->arena, apex);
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

static bool fits_the_wire(const struct dns_record *record, struct fault *fault)
{
    struct buffer rdata = {.arena = fault->arena};
    return dns_type_row(record->type)->always_fits || dns_wire_write(record, &rdata, fault);
}

bool dns_record_make_within(struct dns_record *record, const char *owner, uint16_t type,
                            const char *const fields[], const char *apex, struct fault *fault)
{
    const struct dns_field *row = dns_type_row(type)->fields;
    size_t count = 0;
    while (row[count].kind)
        count++;
    const char **clean = arena_alloc(fault->arena, count * sizeof *clean);
    for (size_t i = 0; i < count; i++)
        if (!field_make(&row[i], clean, i, fields[i], apex, fault))
            return false;
    struct dns_record made = {.owner = owner, .type = type, .fields = clean};
    if (!fits_the_wire(&made, fault))
        return false;
    *record = made;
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
    const char *text = record->fields[index];
    if (!text)
        return NULL;
    const struct dns_kind *kind =
        dns_field_kind(&dns_type_row(record->type)->fields[index], record->fields);
    if (kind->shape == DNS_NAME)
        return dns_name_absolute(arena, text);
    return strict && kind->strict ? kind->strict(arena, text) : text;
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
    const char *type = record->type ? text_upper(arena, dns_type_name(arena, record->type)) : "?";
    const char *rdata = record->fields ? dns_master_write(arena, record) : "";
    return text_join(arena, record->owner, ". ", type, *rdata ? " " : "",
                     shorten(arena, rdata, DESCRIBED_MOST), NULL);
}

struct dns_record dns_record_copy(struct arena *arena, const struct dns_record *record)
{
    size_t count = 0;
    while (!record->defect && dns_type_row(record->type)->fields[count].kind)
        count++;
    const char **fields = count ? arena_alloc(arena, count * sizeof *fields) : NULL;
    for (size_t i = 0; i < count; i++)
        fields[i] = arena_strdup(arena, record->fields[i]);
    return (struct dns_record){arena_strdup(arena, record->owner), record->type, fields,
                               .defect = arena_strdup(arena, record->defect)};
}
