#include "mappings/epp/write/view.h"

#include "mappings/base/map.h"
#include "mappings/base/text.h"

enum { MOST_NOTES = 20, MOST_NOTE_LENGTH = 200 };

static const struct {
    void (*write)(struct epp_view *view);
    unsigned objects;
} WRITERS[EPP_NAMESPACES] = {
    [EPP_DOMAIN] = {epp_domain_write, EPP_BIT(EPP_DOMAIN)},
    [EPP_HOST] = {epp_host_write, EPP_BIT(EPP_HOST)},
    [EPP_CONTACT] = {epp_contact_write, EPP_BIT(EPP_CONTACT)},
    [EPP_SECDNS] = {epp_secdns_write, EPP_BIT(EPP_DOMAIN)},
    [EPP_TTL] = {epp_ttl_write, EPP_BIT(EPP_DOMAIN) | EPP_BIT(EPP_HOST)},
    [EPP_RGP] = {epp_rgp_write, EPP_BIT(EPP_DOMAIN)},
    [EPP_IDN] = {epp_idn_write, EPP_BIT(EPP_DOMAIN)},
    [EPP_DNSXML] = {epp_records_write, EPP_BIT(EPP_DOMAIN)},
};

void epp_view_write(struct epp_view *view, enum epp_namespace namespace, struct xml_writer *xml)
{
    if (!(WRITERS[namespace].objects & EPP_BIT(view->object->kind)))
        return;
    if (!view->roles && view->object->kind == OBJECT_DOMAIN)
        view->roles = domain_roles(view->arena, view->object);
    view->xml = xml;
    view->prefix = EPP_NAMES[namespace].prefix;
    WRITERS[namespace].write(view);
}

void epp_view_open(struct epp_view *view, enum epp_namespace namespace)
{
    xml_open_namespace(view->xml, view->prefix, view->is_create ? "create" : "infData",
                       EPP_NAMES[namespace].uri);
}

void epp_view_leaf(struct epp_view *view, const char *name, const char *text)
{
    xml_write_leaf(view->xml, view->prefix, name, text);
}

void epp_view_tagged(struct epp_view *view, const char *name, const char *attribute,
                     const char *value, const char *text)
{
    xml_open(view->xml, view->prefix, name);
    xml_write_attribute(view->xml, attribute, value);
    xml_write_text(view->xml, text);
    xml_close(view->xml);
}

void epp_view_note(struct epp_view *view, const char *format, ...)
{
    if (view->notes->count == MOST_NOTES && !view->is_create)
        return;
    va_list arguments;
    va_start(arguments, format);
    const char *note = arena_vprintf(view->arena, format, arguments);
    va_end(arguments);
    VEC_ADD(view->arena, *view->notes, text_cut(view->arena, note, MOST_NOTE_LENGTH));
}

void epp_view_fail(struct epp_view *view, const char *problem)
{
    fault_set(view->fault, RESULT_FAILED, "the %s has no valid EPP form: %s",
              OBJECT_NAMES[view->object->kind], problem);
}

bool epp_view_can_show(struct epp_view *view, const struct dns_record *record)
{
    if (record->defect)
        epp_view_fail(view, record->defect);
    return !record->defect;
}

struct dns_records epp_view_records(struct epp_view *view, enum record_role role)
{
    const struct dns_records *all = &view->object->dns.records;
    struct dns_records records = {0};
    struct map seen = {.arena = view->arena};
    for (size_t i = 0; i < all->count; i++)
        if (view->roles[i] == role && all->items[i].type &&
            epp_view_can_show(view, &all->items[i]) &&
            map_add(&seen, dns_record_key(view->arena, &all->items[i])))
            VEC_ADD(view->arena, records, all->items[i]);
    return records;
}

void epp_view_address(struct epp_view *view, const char *name, const struct dns_record *record)
{
    /* The schema wants three characters. */
    const char *address = text_equal(record->fields[0], "::") ? "::0" : record->fields[0];
    epp_view_tagged(view, name, "ip", record->type == DNS_A ? "v4" : "v6", address);
}
