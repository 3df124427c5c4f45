#include "mappings/epp/dnsxml_field.h"

#include "mappings/base/text.h"
#include "mappings/dns/field/string.h"

enum { DOMAIN_TYPE_MOST = 255, DNS_MINFO = 14 };

static struct dns_octets encode(struct arena *arena, const struct dns_kind *kind, const char *text)
{
    struct buffer wire = {.arena = arena};
    kind->encode(&(struct dns_scope){.arena = arena, .kind = kind}, text, &wire);
    return dns_octets_of(&wire);
}

/* The draft does not say that bare text has escapes, so the `\d` of a regular expression is more
 * likely two octets than one. It is refused rather than guessed. */
static bool has_doubtful_escape(const char *text)
{
    if (dns_string_is_quoted(text))
        return false;
    for (; (text = strchr(text, '\\')); text += 2)
        if (!text[1] || !strchr("\\\";0123456789", text[1]))
            return true;
    return false;
}

const char *dnsxml_field_read(const struct dns_field *field, const char *text, struct fault *fault)
{
    const struct dns_kind *kind = field->kind;
    bool is_string =
        kind->shape == DNS_STRING || kind->shape == DNS_STRINGS || kind == &DNS_KIND_GENERIC;
    if (is_string && has_doubtful_escape(text)) {
        fault_set(fault, RESULT_VALUE, "%s: a backslash must be written as two", field->member);
        return NULL;
    }
    /* An XML formatter's line breaks and indentation would otherwise become part of the record. */
    if (is_string && !dns_string_is_quoted(text) && strpbrk(text, "\r\n")) {
        fault_set(fault, RESULT_VALUE, "%s: put the text in quotes, or write a line break as \\010",
                  field->member);
        return NULL;
    }
    if (kind != &DNS_KIND_GENERIC && kind != &DNS_KIND_PORTS)
        return is_string ? text : text_collapse(fault->arena, text);

    struct buffer wire = {.arena = fault->arena};
    bool parsed = is_string ? dns_string_parse(text, &wire) : dns_hex_parse(text, &wire);
    struct dns_octets octets = dns_octets_of(&wire);
    text = parsed ? kind->decode(&(struct dns_scope){.arena = fault->arena, .kind = kind}, &octets)
                  : NULL;
    if (!text)
        fault_set(fault, RESULT_VALUE, "%s: expected %s", field->member,
                  is_string ? "a string" : "a bit map in hex");
    return text;
}

/* The schema's rrMnemonicType misspells MINFO, and its pattern misses TYPE0 and TYPE65500 to
 * TYPE65529. NULL for those numbers. */
static const char *type_mnemonic(struct arena *arena, const char *name)
{
    uint16_t type = dns_type_parse(name);
    if (!type || (type >= 65500 && type <= 65529))
        return NULL;
    bool listed = dns_type_row(type)->element != DNS_ELEMENT_NONE && type != DNS_MINFO;
    return listed ? name : arena_printf(arena, "TYPE%u", type);
}

static const char *type_list(struct arena *arena, const char *text)
{
    struct buffer list = {.arena = arena};
    for (char *rest = dns_words(arena, text); rest;) {
        const char *mnemonic = type_mnemonic(arena, strsep(&rest, " "));
        if (!mnemonic)
            return NULL;
        buffer_add(&list, mnemonic);
        buffer_add(&list, rest ? " " : "");
    }
    return buffer_text(&list);
}

const char *dnsxml_field_write(struct arena *arena, const struct dns_record *record, size_t index)
{
    const struct dns_kind *kind =
        dns_field_kind(&dns_type_row(record->type)->fields[index], record->fields);
    const char *text = dns_record_field(arena, record, index, true);
    if (kind->shape == DNS_NAME)
        return strlen(text) <= DOMAIN_TYPE_MOST ? text : NULL;
    if (kind == &DNS_KIND_SALT)
        return text_equal(text, "-") ? "" : text;
    if (kind == &DNS_KIND_PORTS)
        return dns_hex_format(arena, encode(arena, kind, text));
    if (kind == &DNS_KIND_GENERIC)
        return dns_string_format(arena, encode(arena, kind, text));
    if (kind == &DNS_KIND_TYPES)
        return type_list(arena, text);
    if (kind == &DNS_KIND_TYPE) {
        const char *mnemonic = record->type == DNS_SIG ? NULL : type_mnemonic(arena, text);
        return mnemonic ? mnemonic : text_from_number(arena, dns_type_parse(text));
    }
    return text;
}

size_t dnsxml_field_length(struct arena *arena, const struct dns_record *record, size_t index)
{
    const struct dns_kind *kind = dns_type_row(record->type)->fields[index].kind;
    return encode(arena, kind, record->fields[index]).length - kind->width;
}
