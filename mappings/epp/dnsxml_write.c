#include "mappings/base/text.h"
#include "mappings/dns/name.h"
#include "mappings/dns/wire.h"
#include "mappings/epp/dnsxml.h"
#include "mappings/epp/dnsxml_field.h"

#define PREFIX "dns"

static void open_record(struct xml_writer *writer, const char *element,
                        const struct dns_record *record, const struct dns_data *data)
{
    struct arena *arena = writer->out->arena;
    xml_open(writer, PREFIX, element);
    xml_write_attribute(writer, "owner", dns_name_absolute(arena, record->owner));
    xml_write_attribute(writer, "class", "IN");
    const char *type = dns_type_name(arena, record->type);
    for (size_t i = 0; i < data->ttls.count; i++) {
        const struct dns_ttl *ttl = &data->ttls.items[i];
        if (ttl->seconds >= 0 && text_equal(ttl->type, type)) {
            xml_write_attribute(writer, "ttl", text_from_number(arena, (uint64_t)ttl->seconds));
            break;
        }
    }
}

/* Writes nothing, and fails, when the type has no element that can hold this record. */
static bool write_own(struct xml_writer *writer, const struct dns_record *record,
                      const struct dns_data *data)
{
    struct arena *arena = writer->out->arena;
    const struct dns_type *row = dns_type_row(record->type);
    if (row->element != DNS_ELEMENT_OWN)
        return false;
    const char *texts[DNS_FIELDS_MOST] = {NULL}, *content = NULL;
    for (size_t i = 0; row->fields[i].kind; i++)
        if (record->fields[i] && !(texts[i] = dnsxml_field_write(arena, record, i)))
            return false;

    open_record(writer, text_upper(arena, row->name), record, data);
    for (size_t i = 0; row->fields[i].kind; i++) {
        const struct dns_field *field = &row->fields[i];
        if (field->length_attribute)
            xml_write_attribute(writer, field->length_attribute,
                                text_from_number(arena, dnsxml_field_length(arena, record, i)));
        if (field->attribute)
            xml_write_attribute(writer, field->attribute, texts[i]);
        else
            content = texts[i];
    }
    xml_write_text(writer, content);
    xml_close(writer);
    return true;
}

static void write_generic(struct xml_writer *writer, const struct dns_record *record,
                          const struct dns_data *data)
{
    struct arena *arena = writer->out->arena;
    struct buffer rdata = {.arena = arena};
    /* Only a DS can lack a wire form, and it always fits its own element. */
    dns_wire_write(record, &rdata, &(struct fault){.arena = arena});
    open_record(writer, "TYPE", record, data);
    xml_write_attribute(writer, "rrtype", text_from_number(arena, record->type));
    xml_write_text(writer, dns_hex_format(arena, dns_octets_of(&rdata)));
    xml_close(writer);
}

void dnsxml_write(struct xml_writer *writer, const struct dns_data *data)
{
    xml_open_namespace(writer, PREFIX, "dnsxml", DNSXML_URI);
    for (size_t i = 0; i < data->records.count; i++)
        if (!write_own(writer, &data->records.items[i], data))
            write_generic(writer, &data->records.items[i], data);
    xml_close(writer);
}
