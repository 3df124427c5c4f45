#include "mappings/formats/xml_object.h"

#include <strings.h>

#include "mappings/base/text.h"
#include "mappings/formats/ird.h"

void xml_read_id(struct draft *draft, const struct xml_node *node)
{
    draft_set_id(draft, xml_value(draft, node));
}

static void add_status(struct draft *draft, const struct xml_node *node, const char *word)
{
    const char *label = draft_known_status(draft, word);
    draft_add_item(draft, LIST_STATUSES, (struct item){label, .reason = xml_value(draft, node)});
}

static void read_status(struct draft *draft, const struct xml_node *node)
{
    add_status(draft, node, xml_option(draft, node, "s"));
}

void xml_read_rgp_status(struct draft *draft, const struct xml_node *node)
{
    const char *word = xml_option(draft, node, "s");
    add_status(draft, node, word ? text_join(draft->arena, "rgp", word, NULL) : NULL);
}

/* FRED has the password directly inside. */
static void read_auth_info(struct draft *draft, const struct xml_node *node)
{
    const struct xml_node *password = node->children ? xml_find(node, "pw") : node;
    if (!password)
        xml_lose(draft->reading, node->children);
    else if (!text_is_blank(password->text))
        draft->object.auth_info = text_normalize(draft->arena, password->text);
    else if (!xml_named(node->parent, "create"))
        draft->object.auth_info = ""; /* RFC 9154 §4.3 */
}

/* RFC 9022's <crRr> and <upRr>. */
static void read_actor(struct draft *draft, const struct xml_node *node)
{
    struct provenance *provenance = &draft->object.provenance;
    *(xml_named(node, "crRr") ? &provenance->creator : &provenance->updater) =
        xml_value(draft, node);
    if (xml_option(draft, node, "client"))
        draft_lose(draft, "the client that acted for a registrar");
}

const struct xml_row XML_COMMON_ROWS[] = {
    {"roid", .text = IN_OBJECT(provenance.roid)},
    {"status", .read = read_status},
    {"clID", .text = IN_OBJECT(provenance.sponsor)},
    {"crID", .text = IN_OBJECT(provenance.creator)},
    {"crRr", .read = read_actor},
    {"crDate", .date = IN_OBJECT(provenance.created)},
    {"upID", .text = IN_OBJECT(provenance.updater)},
    {"upRr", .read = read_actor},
    {"upDate", .date = IN_OBJECT(provenance.updated)},
    {"trDate", .date = IN_OBJECT(provenance.transferred)},
    {"authInfo", .read = read_auth_info},
    {0},
};

void xml_add_address(struct draft *draft, const char *owner, const struct xml_node *node)
{
    const char *address = xml_value(draft, node), *family = xml_option(draft, node, "ip");
    if (address && family && strcasecmp(family, strchr(address, ':') ? "v6" : "v4") != 0)
        draft_fail(draft, "\"%.48s\" is no address of the kind ip=\"%.8s\"", address, family);
    draft_add_address(draft, owner, address);
}

static void read_host_address(struct draft *draft, const struct xml_node *node)
{
    xml_add_address(draft, draft->object.id, node);
}

const struct xml_row XML_HOST_ROWS[] = {
    {"name", .read = xml_read_id},
    {"addr", .read = read_host_address},
    {.more = XML_COMMON_ROWS},
};

struct draft xml_object_start(struct reading *reading, enum object_kind kind,
                              const struct xml_node *node)
{
    struct draft draft = draft_start(reading, kind, node->line);
    xml_read_id(&draft, xml_find(node, kind == OBJECT_CONTACT ? "id" : "name"));
    return draft;
}

struct draft xml_object_read(struct reading *reading, enum object_kind kind,
                             const struct xml_node *node)
{
    static const struct xml_row *const ROWS[] = {XML_DOMAIN_ROWS, XML_HOST_ROWS, XML_CONTACT_ROWS};
    struct draft draft = xml_object_start(reading, kind, node);
    xml_table_read(&draft, node, ROWS[kind]);
    if (kind == OBJECT_CONTACT)
        ird_read_languages(&draft, node);
    return draft;
}

bool xml_object_take(struct reading *reading, const struct xml_node *node)
{
    for (enum object_kind kind = 0; kind < OBJECT_KINDS; kind++) {
        if (xml_named(node, OBJECT_NAMES[kind])) {
            struct draft draft = xml_object_read(reading, kind, node);
            draft_finish(&draft);
            return true;
        }
    }
    if (xml_named(node, "registrar"))
        xml_registrar_take(reading, node);
    return xml_named(node, "registrar");
}
