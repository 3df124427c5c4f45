#include "mappings/formats/epp.h"

#include <strings.h>

#include "mappings/base/text.h"
#include "mappings/epp/dnsxml.h"
#include "mappings/epp/namespace.h"
#include "mappings/formats/xml_object.h"

#define URN "urn:ietf:params:xml:ns:"

const struct xml_node *epp_frame_object(struct reading *reading, const struct xml_node *root)
{
    static const char *const CHANGES[] = {"update", "delete", "renew", NULL};
    const struct xml_node *command = xml_find(root, "command"),
                          *response = xml_find(root, "response");
    const struct xml_node *result = xml_find(response, "result");
    const struct xml_node *object = command ? xml_find(xml_find(command, "create"), "create")
                                            : xml_find(xml_find(response, "resData"), "infData");
    const char *code = result ? xml_attribute(result, "code") : NULL;
    const char *verb = command && command->children ? command->children->name : NULL;
    if (code && text_starts(code, "2"))
        reading_bad(reading, result->line, "the response is an error (%.4s), and has no object",
                    code);
    else if (object)
        return object;
    else if (text_index(verb, CHANGES) >= 0)
        reading_bad(reading, root->line,
                    "<%s> is a change: expected a create command or an info response", verb);
    else if (xml_find(command, "create") || !root->children)
        reading_bad(reading, root->line, "the frame has no object");
    else
        reading_lose(reading, root->line, "EPP frame that is no create command or info response");
    return NULL;
}

/* RFC 9803. An empty element stands for the registry's default. */
static void read_ttl(struct draft *draft, const struct xml_node *node)
{
    const char *type = xml_option(draft, node, "for"), *seconds = xml_value(draft, node);
    if (type && strcasecmp(type, "custom") == 0)
        type = xml_option(draft, node, "custom");
    if (seconds)
        draft_set_ttl(draft, type, seconds);
}

static void read_ttls(struct draft *draft, const struct xml_node *node)
{
    static const struct xml_row ROWS[] = {{"ttl", .read = read_ttl}, {.closed = true}};
    xml_table_read(draft, node, ROWS);
}

static void read_grace(struct draft *draft, const struct xml_node *node)
{
    static const struct xml_row ROWS[] = {{"rgpStatus", .read = xml_read_rgp_status}, {0}};
    xml_table_read(draft, node, ROWS);
}

static void read_records(struct draft *draft, const struct xml_node *node)
{
    struct dnsxml_entries entries = {0};
    dnsxml_read(node, draft->object.id, &entries, &draft->fault);
    for (size_t i = 0; i < entries.count && draft_ok(draft); i++)
        if (!entries.items[i].is_rrset)
            draft_take_record(draft, &entries.items[i].record, entries.items[i].ttl);
}

enum { DOMAINS = 1 << OBJECT_DOMAIN, HOSTS = 1 << OBJECT_HOST };

static const struct {
    const char *uri;
    unsigned kinds;
    void (*read)(struct draft *, const struct xml_node *);
} EXTENSIONS[] = {
    {URN "secDNS-1.1", DOMAINS, xml_read_secdns},    {URN "secDNS-1.0", DOMAINS, xml_read_secdns},
    {URN "epp:ttl-1.0", DOMAINS | HOSTS, read_ttls}, {URN "rgp-1.0", DOMAINS, read_grace},
    {URN "idn-1.0", DOMAINS, xml_read_idn},          {DNSXML_URI, DOMAINS | HOSTS, read_records},
};

static void read_extension(struct draft *draft, const struct xml_node *node)
{
    for (size_t i = 0; i < ARRAY_COUNT(EXTENSIONS) && draft_ok(draft); i++) {
        if (text_equal(node->uri, EXTENSIONS[i].uri) &&
            EXTENSIONS[i].kinds & 1U << draft->object.kind) {
            EXTENSIONS[i].read(draft, node);
            return;
        }
    }
    if (draft_ok(draft))
        xml_lose(draft->reading, node);
}

void epp_frame_extensions(struct draft *draft, const struct xml_node *object)
{
    XML_EACH (part, object->parent->parent) {
        XML_EACH (node, part) {
            /* RFC 9038 §3: what the client did not name at login comes inside the result. */
            const struct xml_node *moved = xml_find(node, "value");
            if (xml_named(part, "extension"))
                read_extension(draft, node);
            else if (xml_named(node, "extValue") && moved && moved->children)
                read_extension(draft, moved->children);
        }
    }
}

void epp_read(struct reading *reading, const struct xml_node *object)
{
    enum epp_namespace kind = epp_namespace_find(object->uri);
    if (kind > EPP_CONTACT) {
        reading_bad(reading, object->line, "expected a domain, a host or a contact, not \"%s\"",
                    object->uri);
        return;
    }
    struct draft draft = xml_object_read(reading, (enum object_kind)kind, object);
    epp_frame_extensions(&draft, object);
    draft_finish(&draft);
}
