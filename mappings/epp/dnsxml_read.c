#include <strings.h>

#include "mappings/base/text.h"
#include "mappings/dns/master.h"
#include "mappings/dns/name.h"
#include "mappings/dns/wire.h"
#include "mappings/epp/dnsxml.h"
#include "mappings/epp/dnsxml_field.h"

enum { QUOTED_MOST = 64 };

/* One element while it is read. Its fault is about the record alone, until `finish` names it. */
struct reader {
    const struct xml_node *node;
    const char *apex;
    struct arena *arena;
    struct fault fault;
    bool *taken; /* for each attribute */
    struct dnsxml_entry entry;
};

static struct reader start(const struct xml_node *node, const char *apex, struct arena *arena)
{
    return (struct reader){.node = node,
                           .apex = apex,
                           .arena = arena,
                           .fault = {.arena = arena},
                           .taken = arena_alloc(arena, (node->attribute_count + 1) * sizeof(bool)),
                           .entry = {.element = node, .ttl = DNS_TTL_DEFAULT}};
}

static const char *take(struct reader *reader, const char *name)
{
    for (size_t i = 0; i < reader->node->attribute_count; i++) {
        const struct xml_attribute *attribute = &reader->node->attributes[i];
        if (!*attribute->uri && text_equal(attribute->name, name)) {
            reader->taken[i] = true;
            return attribute->value;
        }
    }
    return NULL;
}

static const char *take_token(struct reader *reader, const char *name)
{
    const char *value = take(reader, name);
    return value ? text_collapse(reader->arena, value) : NULL;
}

static const char *take_required(struct reader *reader, const char *name)
{
    const char *value = take(reader, name);
    if (!value)
        fault_set(&reader->fault, RESULT_MISSING, "the attribute %s is missing", name);
    return value;
}

static bool is_number(const char *text, uint64_t expected)
{
    uint64_t number;
    return text_to_number(text, &number) && number == expected;
}

/* Refuses attributes that nothing took, and passes any fault on with the record's name. */
static bool finish(struct reader *reader, struct fault *fault)
{
    for (size_t i = 0; i < reader->node->attribute_count; i++) {
        const struct xml_attribute *attribute = &reader->node->attributes[i];
        if (!reader->taken[i] && !text_equal(attribute->uri, XSI_URI))
            fault_set(&reader->fault, RESULT_SYNTAX, "unknown attribute %s", attribute->name);
    }
    if (!reader->fault.code)
        return true;
    struct dns_record named = {.owner = reader->entry.record.owner,
                               .type = reader->entry.record.type};
    if (!named.owner || !named.type)
        return xml_fail(fault, reader->node, reader->fault.code, "%s", reader->fault.reason);
    return xml_fail(fault, reader->node, reader->fault.code, "%s: %s",
                    dns_record_describe(reader->arena, &named), reader->fault.reason);
}

static void read_owner(struct reader *reader, const char *text, const char *otherwise)
{
    const char *why = NULL;
    reader->entry.record.owner =
        text
            ? dns_owner_parse(reader->arena, text_collapse(reader->arena, text), reader->apex, &why)
            : otherwise;
    if (!reader->entry.record.owner)
        fault_set(&reader->fault, RESULT_VALUE, "owner \"%s\": %s",
                  text_cut(reader->arena, text, QUOTED_MOST), why);
}

static void read_class_and_ttl(struct reader *reader)
{
    const char *class = take_token(reader, "class"), *ttl = take_token(reader, "ttl");
    if (class && !dns_class_is_in(class))
        fault_set(&reader->fault, RESULT_POLICY, "the class must be IN");
    uint64_t seconds;
    if (!ttl)
        return;
    if (!text_to_number(ttl + (*ttl == '+' || *ttl == '-'), &seconds))
        fault_set(&reader->fault, RESULT_VALUE, "ttl: expected a number of seconds");
    else if (seconds > DNS_TTL_MOST || *ttl == '-')
        fault_set(&reader->fault, RESULT_RANGE, "ttl: expected 0 to %d", DNS_TTL_MOST);
    else
        reader->entry.ttl = (int64_t)seconds;
}

static void read_type(struct reader *reader, const char *name)
{
    const char *text = take_required(reader, name);
    if (!text)
        return;
    text = text_collapse(reader->arena, text);
    if (text_is_digit(*text))
        text = text_join(reader->arena, "TYPE", text, NULL);
    /* MGINFO is the schema's name for MINFO. */
    reader->entry.record.type = dns_master_type(text_equal(text, "MGINFO") ? "MINFO" : text);
    if (!reader->entry.record.type)
        fault_set(&reader->fault, RESULT_VALUE, "%s: expected a record type, from 1 to 65535",
                  name);
}

/* draft-daley-dnsxml-00 §3.3.16: an APL may give one prefix in attributes, instead of its text. */
static const char *apl_content(struct reader *reader)
{
    static const char *const NAMES[] = {"n", "addressfamily", "afdpart", "prefix", "afdlength"};
    const char *parts[ARRAY_COUNT(NAMES)];
    bool any = false;
    for (size_t i = 0; i < ARRAY_COUNT(NAMES); i++)
        any |= (parts[i] = take_token(reader, NAMES[i])) != NULL;
    if (!any)
        return reader->node->text;
    if (!text_is_blank(reader->node->text) || !parts[1] || !parts[2] || !parts[3]) {
        fault_set(&reader->fault, RESULT_VALUE,
                  "expected either text, or addressfamily, afdpart and prefix");
        return NULL;
    }
    return text_join(reader->arena, parts[0] ? parts[0] : "", parts[1], ":", parts[2], "/",
                     parts[3], NULL);
}

static const char *field_text(struct reader *reader, const struct dns_field *field)
{
    if (!field->attribute)
        return reader->entry.record.type == DNS_APL ? apl_content(reader) : reader->node->text;
    bool may_be_missing = field->fallback || field->optional || field->kind->choose;
    return may_be_missing ? take(reader, field->attribute)
                          : take_required(reader, field->attribute);
}

static void check_lengths(struct reader *reader, const struct dns_field *fields)
{
    for (size_t i = 0; fields[i].kind; i++) {
        const char *name = fields[i].length_attribute,
                   *given = name ? take_token(reader, name) : NULL;
        if (given &&
            !is_number(given, dnsxml_field_length(reader->arena, &reader->entry.record, i)))
            fault_set(&reader->fault, RESULT_VALUE, "%s is not the length of %s", name,
                      fields[i].member);
    }
}

static void read_fields(struct reader *reader)
{
    struct dns_record *record = &reader->entry.record;
    const struct dns_field *fields = dns_type_row(record->type)->fields;
    const char *texts[DNS_FIELDS_MOST] = {NULL};
    bool has_content = false;
    for (size_t i = 0; fields[i].kind; i++) {
        const char *text = field_text(reader, &fields[i]);
        texts[i] = text ? dnsxml_field_read(&fields[i], text, &reader->fault) : NULL;
        has_content |= !fields[i].attribute;
    }
    if (!has_content && !text_is_blank(reader->node->text))
        fault_set(&reader->fault, RESULT_SYNTAX, "expected no text");
    if (reader->fault.code)
        return;
    if (dns_record_make_within(record, record->owner, record->type, texts, reader->apex,
                               &reader->fault))
        check_lengths(reader, fields);
    else
        reader->fault.code = RESULT_VALUE;
}

static void read_generic(struct reader *reader, const char *length)
{
    struct dns_record *record = &reader->entry.record;
    struct buffer rdata = {.arena = reader->arena};
    if (!dns_hex_parse(reader->node->text, &rdata))
        fault_set(&reader->fault, RESULT_VALUE, "expected pairs of hex digits");
    else if (length && !is_number(length, rdata.length))
        fault_set(&reader->fault, RESULT_VALUE, "rdlength is not the length of the rdata");
    else
        dns_wire_read(record, record->owner, record->type, dns_octets_of(&rdata), &reader->fault);
}

static void read_element_type(struct reader *reader)
{
    const struct xml_node *node = reader->node;
    uint16_t type = text_equal(node->uri, DNSXML_URI) ? dns_master_type(node->name) : 0;
    const struct dns_type *row = dns_type_row(type);
    if (row->element != DNS_ELEMENT_NONE && strcasecmp(node->name, row->name) == 0)
        reader->entry.record.type = type;
    else if (type)
        fault_set(&reader->fault, RESULT_SYNTAX, "unknown element: use <TYPE rrtype=\"%u\">", type);
    else
        fault_set(&reader->fault, RESULT_SYNTAX, "unknown element");
}

static void join_rrset(struct reader *reader, const struct dnsxml_entry *rrset)
{
    struct dnsxml_entry *entry = &reader->entry;
    if (entry->ttl == DNS_TTL_DEFAULT)
        entry->ttl = rrset->ttl;
    const char *other = NULL;
    if (entry->record.type != rrset->record.type)
        other = "type";
    else if (!text_equal(entry->record.owner, rrset->record.owner))
        other = "owner";
    else if (rrset->ttl != DNS_TTL_DEFAULT && entry->ttl != rrset->ttl)
        other = "ttl";
    if (other)
        fault_set(&reader->fault, RESULT_POLICY, "its RRset has another %s", other);
}

static bool read_record(const struct xml_node *node, const char *apex,
                        const struct dnsxml_entry *rrset, struct dnsxml_entries *entries,
                        struct fault *fault)
{
    struct reader reader = start(node, apex, fault->arena);
    bool is_generic = xml_is(node, DNSXML_URI, "TYPE");
    if (is_generic)
        read_type(&reader, "rrtype");
    else
        read_element_type(&reader);
    read_owner(&reader, take(&reader, "owner"), rrset ? rrset->record.owner : apex);
    read_class_and_ttl(&reader);
    if (rrset)
        join_rrset(&reader, rrset);
    if (node->children)
        fault_set(&reader.fault, RESULT_SYNTAX, "unknown element %s inside", node->children->name);

    const char *length = take_token(&reader, "rdlength");
    if (!reader.fault.code && is_generic)
        read_generic(&reader, length);
    else if (!reader.fault.code)
        read_fields(&reader);
    if (!finish(&reader, fault))
        return false;
    VEC_ADD(fault->arena, *entries, reader.entry);
    return true;
}

static void refuse_text(struct reader *reader)
{
    if (!text_is_blank(reader->node->text))
        fault_set(&reader->fault, RESULT_SYNTAX, "expected records, and no text");
}

static bool read_rrset(const struct xml_node *node, const char *apex,
                       struct dnsxml_entries *entries, struct fault *fault)
{
    struct reader reader = start(node, apex, fault->arena);
    reader.entry.is_rrset = true;
    const char *owner = take(&reader, "owner");
    read_type(&reader, "type");
    read_owner(&reader, owner || !node->children ? owner : xml_attribute(node->children, "owner"),
               apex);
    read_class_and_ttl(&reader);
    refuse_text(&reader);
    if (!finish(&reader, fault))
        return false;
    VEC_ADD(fault->arena, *entries, reader.entry);
    XML_EACH (child, node)
        if (!read_record(child, apex, &reader.entry, entries, fault))
            return false;
    return true;
}

bool dnsxml_read(const struct xml_node *dnsxml, const char *apex, struct dnsxml_entries *entries,
                 struct fault *fault)
{
    struct reader reader = start(dnsxml, apex, fault->arena);
    refuse_text(&reader);
    if (!finish(&reader, fault))
        return false;
    XML_EACH (child, dnsxml) {
        /* The draft's examples spell it RRSet, and its schema RRset. */
        bool is_rrset = xml_is(child, DNSXML_URI, "RRset") || xml_is(child, DNSXML_URI, "RRSet");
        if (!(is_rrset ? read_rrset(child, apex, entries, fault)
                       : read_record(child, apex, NULL, entries, fault)))
            return false;
    }
    return true;
}
