#include "mappings/formats/fred.h"

#include "mappings/base/map.h"
#include "mappings/base/text.h"
#include "mappings/formats/epp.h"
#include "mappings/formats/xml_object.h"

#define FRED_URI "http://www.nic.cz/xml/epp/"

enum set_kind { NSSET, KEYSET, SET_KINDS };
static const char *const SET_NAMES[] = {"nsset", "keyset"};

struct fred_set {
    enum set_kind kind;
    struct format_place place;
    struct dns_records records; /* NS and DNSKEY records are at the root, for now */
    bool is_bad, is_used;
};

struct fred_waiting {
    const char *file;
    const struct xml_node *domain;
};

struct fred {
    struct map by_id[SET_KINDS]; /* FRED's handles have no case */
    VEC(struct fred_set *) sets;
    VEC(struct fred_waiting) waiting;
};

static bool is_kind(const struct xml_node *object, const char *kind)
{
    return text_starts(object->uri + strlen(FRED_URI), kind);
}

bool fred_recognises(const struct xml_node *object)
{
    return text_starts(object->uri, FRED_URI);
}

static struct fred_set *set_find(struct reading *reading, enum set_kind kind, const char *id)
{
    struct arena *arena = &reading->arena;
    return map_get(&reading->fred->by_id[kind], text_upper(arena, text_collapse(arena, id)));
}

static void read_server(struct draft *draft, const struct xml_node *node)
{
    xml_add_name_server(draft, node, "name", "addr");
}

static bool same_records(struct arena *arena, const struct dns_records *a,
                         const struct dns_records *b)
{
    for (size_t i = 0; i < a->count && a->count == b->count; i++)
        if (!text_equal(dns_record_key(arena, &a->items[i]), dns_record_key(arena, &b->items[i])))
            return false;
    return a->count == b->count;
}

static void read_set(struct reading *reading, enum set_kind kind, const struct xml_node *node)
{
    static const struct xml_row ROWS[SET_KINDS][3] = {
        {{.name = "id"}, {"ns", .read = read_server}},
        {{.name = "id"}, {"dnskey", .read = xml_read_key}},
    };
    struct arena *kept = &reading->run_arena;
    struct draft draft = xml_object_start(reading, OBJECT_CONTACT, node);
    const char *id = draft.object.id;
    draft.object.id = "";
    xml_table_read(&draft, node, ROWS[kind]);
    draft.object.id = id;
    const struct dns_records *records = &draft.object.dns.records;
    struct fred_set *set = id ? set_find(reading, kind, id) : NULL;
    if (set && !same_records(draft.arena, &set->records, records))
        draft_fail(&draft, "it differs from the one at %s:%u", set->place.file, set->place.line);
    if (id && !set) {
        set = arena_alloc(kept, sizeof *set);
        *set = (struct fred_set){kind, .place = reading_place(reading, node->line)};
        for (size_t i = 0; i < records->count; i++)
            VEC_ADD(kept, set->records, dns_record_copy(kept, &records->items[i]));
        map_set(&reading->fred->by_id[kind], text_upper(kept, id), set);
        VEC_ADD(kept, reading->fred->sets, set);
    }
    if (!draft_report(&draft, SET_NAMES[kind]) && set)
        set->is_bad = true;
}

static void read_reference(struct draft *draft, const struct xml_node *node)
{
    enum set_kind kind = xml_named(node, "nsset") ? NSSET : KEYSET;
    const char *id = xml_value(draft, node);
    struct fred_set *set = id ? set_find(draft->reading, kind, id) : NULL;
    if (id && (!set || set->is_bad))
        draft_fail(draft, "its %s %s %s", SET_NAMES[kind], id,
                   set ? "could not be read" : "is in none of the files");
    if (!set || set->is_bad)
        return;
    set->is_used = true;
    for (size_t i = 0; i < set->records.count; i++) {
        struct dns_record record = set->records.items[i];
        if (record.type == DNS_A || record.type == DNS_AAAA) {
            draft_add_address(draft, record.owner, record.fields[0]);
        } else {
            record.owner = draft->object.id;
            draft_take_record(draft, &record, DNS_TTL_DEFAULT);
        }
    }
}

static void read_admin(struct draft *draft, const struct xml_node *node)
{
    const char *id = xml_value(draft, node);
    if (id)
        draft_add_item(draft, LIST_CONTACTS, (struct item){.value = id, .role = "admin"});
}

static void read_status(struct draft *draft, const struct xml_node *node)
{
    const char *word = xml_option(draft, node, "s");
    const char *lower = text_lower(draft->arena, word ? word : "");
    /* A domain without name servers is out of the zone for that reason alone. */
    if (text_equal(lower, "outzone"))
        word = xml_find(node->parent, "nsset") ? "serverHold" : "inactive";
    else if (text_equal(lower, "serveroutzonemanual"))
        word = "serverHold";
    else if (text_equal(lower, "deletecandidate"))
        word = "pendingDelete";
    const char *label = draft_status_label(draft, word);
    if (label)
        draft_add_item(draft, LIST_STATUSES,
                       (struct item){.value = label, .reason = xml_value(draft, node)});
    else
        reading_lose(draft->reading, node->line, "status %s", word ? word : "without a name");
}

/* FRED allows a list of addresses. */
static void read_email(struct draft *draft, const struct xml_node *node)
{
    const char *list = xml_value(draft, node), *comma = list ? strchr(list, ',') : NULL;
    draft->object.card.email =
        comma
            ? text_collapse(draft->arena, arena_strndup(draft->arena, list, (size_t)(comma - list)))
            : list;
    if (comma)
        draft_lose(draft, "a contact's further email addresses");
}

static const struct xml_row DOMAIN_ROWS[] = {
    {"nsset", .read = read_reference}, {"keyset", .read = read_reference},
    {"admin", .read = read_admin},     {"status", .read = read_status},
    {.more = XML_DOMAIN_ROWS},
};

static const struct xml_row CONTACT_ROWS[] = {
    {"status", .read = read_status},
    {"email", .read = read_email},
    {.more = XML_CONTACT_ROWS},
};

static void read_object(struct reading *reading, enum object_kind kind, const struct xml_node *node)
{
    struct draft draft = xml_object_start(reading, kind, node);
    xml_table_read(&draft, node, kind == OBJECT_DOMAIN ? DOMAIN_ROWS : CONTACT_ROWS);
    epp_frame_extensions(&draft, node);
    draft_finish(&draft);
}

static bool must_wait(struct reading *reading, const struct xml_node *domain)
{
    for (enum set_kind kind = 0; kind < SET_KINDS; kind++) {
        const struct xml_node *reference = xml_find(domain, SET_NAMES[kind]);
        if (reference && !set_find(reading, kind, reference->text))
            return true;
    }
    return false;
}

/* Copies a tree, and moves `*wanted` to its place in the copy. */
static struct xml_node *tree_copy(struct arena *arena, const struct xml_node *node,
                                  struct xml_node *parent, const struct xml_node **wanted)
{
    struct xml_node *copy = arena_alloc(arena, sizeof *copy), **link = &copy->children;
    *copy = (struct xml_node){
        .uri = parent && text_equal(parent->uri, node->uri) ? parent->uri
                                                            : arena_strdup(arena, node->uri),
        .prefix = arena_strdup(arena, node->prefix),
        .name = arena_strdup(arena, node->name),
        .text = text_is_blank(node->text) ? "" : arena_strdup(arena, node->text),
        .attributes = arena_alloc(arena, node->attribute_count * sizeof *node->attributes),
        .attribute_count = node->attribute_count,
        .parent = parent,
        .line = node->line,
    };
    for (size_t i = 0; i < node->attribute_count; i++)
        copy->attributes[i] =
            (struct xml_attribute){arena_strdup(arena, node->attributes[i].uri),
                                   arena_strdup(arena, node->attributes[i].name),
                                   arena_strdup(arena, node->attributes[i].value)};
    XML_EACH (child, node) {
        *link = tree_copy(arena, child, copy, wanted);
        link = &(*link)->next;
    }
    *wanted = *wanted == node ? copy : *wanted;
    return copy;
}

void fred_read(struct reading *reading, const struct xml_node *object)
{
    struct arena *kept = &reading->run_arena;
    if (!reading->fred) {
        reading->fred = arena_alloc(kept, sizeof *reading->fred);
        *reading->fred = (struct fred){.by_id = {{.arena = kept}, {.arena = kept}}};
    }
    if (is_kind(object, "nsset-") || is_kind(object, "keyset-")) {
        read_set(reading, is_kind(object, "nsset-") ? NSSET : KEYSET, object);
    } else if (is_kind(object, "contact-")) {
        read_object(reading, OBJECT_CONTACT, object);
    } else if (!is_kind(object, "domain-")) {
        reading_bad(reading, object->line, "expected a domain, a contact, an nsset or a keyset");
    } else if (!must_wait(reading, object)) {
        read_object(reading, OBJECT_DOMAIN, object);
    } else {
        tree_copy(kept, object->parent->parent, NULL, &object);
        VEC_ADD(kept, reading->fred->waiting, (struct fred_waiting){reading->file, object});
    }
}

void fred_finish(struct reading *reading)
{
    const struct fred *fred = reading->fred;
    for (size_t i = 0; fred && i < fred->waiting.count && !reading->stopped; i++) {
        arena_reset(&reading->arena);
        reading->file = fred->waiting.items[i].file;
        read_object(reading, OBJECT_DOMAIN, fred->waiting.items[i].domain);
    }
    for (size_t i = 0; fred && i < fred->sets.count; i++) {
        const struct fred_set *set = fred->sets.items[i];
        arena_reset(&reading->arena);
        reading->file = set->place.file;
        if (!set->is_used && !set->is_bad)
            reading_lose(reading, set->place.line, "%s that no domain uses", SET_NAMES[set->kind]);
    }
}
