#include "mappings/formats/rpp.h"

#include "mappings/base/text.h"
#include "mappings/dns/table.h"
#include "mappings/formats/draft.h"
#include "mappings/formats/json_values.h"
#include "mappings/rpp/card.h"
#include "mappings/rpp/dialect.h"
#include "mappings/rpp/object.h"
#include "mappings/rpp/organisation.h"

#define MEMBERS(...) ((const char *const[]){"@type", __VA_ARGS__, NULL})
#define COMMON "provMetadata", "status", "authInfo"

static const char *const *const KNOWN[] = {
    MEMBERS(COMMON, "name", "uName", "lgr", "registrant", "contacts", "nameservers",
            "_object_references", "dns", "processes", "subordinateHosts", "expiryDate"),
    MEMBERS(COMMON, "name", "hostName", "dns"),
    MEMBERS(COMMON, "id", "contactInfo"),
};

/* Whether `kept` has every value of `given`. Order in an array does not count. */
static bool covers(const json_t *kept, const json_t *given)
{
    const char *name;
    const json_t *value;
    if (json_is_array(given))
        return json_array_size(kept) >= json_array_size(given);
    json_object_foreach ((json_t *)given, name, value)
        if (!covers(json_object_get(kept, name), value))
            return false;
    return kept || json_is_null(given) || json_is_object(given);
}

static void lose_card_parts(struct draft *draft, const json_t *kept, const json_t *given)
{
    const char *name;
    const json_t *value;
    json_object_foreach ((json_t *)given, name, value)
        if (!covers(json_object_get(kept, name), value))
            reading_lose(draft->reading, draft->line, "member contactInfo.%s, or a part of it",
                         name);
}

static void lose_record_members(struct draft *draft, const struct dns_record *record)
{
    const struct dns_field *fields = dns_type_row(record->type)->fields;
    const char *known[DNS_FIELDS_MOST + 3] = {"@type", "data"};
    for (size_t i = 0; fields[i].kind; i++)
        known[i + 2] = fields[i].member;
    json_lose_others(draft, record->origin, "dns.records.",
                     MEMBERS("name", "class", "type", "rdlength", "rdata"));
    json_lose_others(draft, json_object_get(record->origin, "rdata"), "dns.records.rdata.", known);
}

static void lose_element_members(struct draft *draft)
{
    const struct {
        const char *path;
        const char *const *known;
    } lists[OBJECT_LISTS] = {
        [LIST_STATUSES] = {"status.", MEMBERS("label", "reason")},
        [LIST_CONTACTS] = {"contacts.", MEMBERS("label", "object", "id")},
        [LIST_NAMESERVERS] = {"nameservers.", MEMBERS("hostName", "name", "href", "rel")},
    };
    const struct object *object = &draft->object;
    for (size_t list = 0; list < OBJECT_LISTS; list++)
        for (size_t i = 0; i < object->lists[list].count; i++)
            json_lose_others(draft, object->lists[list].items[i].origin, lists[list].path,
                             lists[list].known);
    for (size_t i = 0; i < object->dns.records.count; i++)
        if (!object->dns.records.items[i].defect)
            lose_record_members(draft, &object->dns.records.items[i]);
}

static void lose_provenance_members(struct draft *draft, const json_t *json)
{
    const char *known[RPP_PROVENANCE_MEMBERS + 2] = {"@type"};
    for (size_t i = 0; i < RPP_PROVENANCE_MEMBERS; i++)
        known[i + 1] = RPP_PROVENANCE[i].name;
    json_lose_others(draft, json, "provMetadata.", known);
}

/* The gateway leaves unknown members with the registry. Here they would be gone. */
static void lose_members(struct draft *draft, const json_t *json)
{
    const struct object *object = &draft->object;
    const json_t *dns = json_object_get(json, "dns"), *controls = json_object_get(dns, "controls");
    const char *lives[] = {RPP_WORDS[RPP_IETF].sig_life, RPP_WORDS[RPP_DNS_DATA_01].sig_life};
    json_lose_others(draft, json, "", KNOWN[object->kind]);
    json_lose_others(draft, dns, "dns.", MEMBERS("records", "controls"));
    json_lose_others(draft, controls, "dns.controls.", MEMBERS("ttl", lives[0], lives[1]));
    for (size_t i = 0; i < ARRAY_COUNT(lives); i++)
        json_lose_others(draft, json_object_get(controls, lives[i]), "dns.controls.maxSigLifetime.",
                         MEMBERS("ds", "DS"));
    json_lose_others(draft, json_object_get(json, "processes"), "processes.",
                     MEMBERS("createProcess"));
    json_lose_others(draft, json_object_get(json, "_object_references"), "_object_references.",
                     MEMBERS("nameserver"));
    lose_element_members(draft);
    lose_provenance_members(draft, json_object_get(json, "provMetadata"));
    if (!object->auth_info && json_is_object(json_object_get(json, "authInfo")))
        draft_lose(draft, "authInfo that is no password");
    if (object->kind == OBJECT_CONTACT)
        lose_card_parts(
            draft,
            rpp_json_keep(draft->arena, rpp_card_write(draft->arena, NULL, NULL, &object->card)),
            json_object_get(json, "contactInfo"));
}

/* Holds what the gateway's reader let pass to the rules of the other formats. */
static void check_object(struct draft *draft)
{
    struct object *object = &draft->object;
    struct items *statuses = &object->lists[LIST_STATUSES],
                 *hosts = &object->lists[LIST_NAMESERVERS];
    draft_set_id(draft, object->id);
    for (size_t i = 0; i < hosts->count; i++)
        draft_name(draft, hosts->items[i].value);
    for (size_t i = 0; i < statuses->count; i++)
        statuses->items[i].value = draft_known_status(draft, statuses->items[i].value);
    struct dns_data given = object->dns;
    object->dns = (struct dns_data){.records = given.records, .max_sig_life = given.max_sig_life};
    for (size_t i = 0; i < given.ttls.count && draft_ok(draft); i++)
        draft_set_ttl(draft, given.ttls.items[i].type,
                      text_from_number(draft->arena, (uint64_t)given.ttls.items[i].seconds));
}

static void read_organisation(struct reading *reading, const json_t *json, unsigned line)
{
    struct draft draft = draft_start(reading, OBJECT_CONTACT, line);
    struct organisation organisation;
    rpp_organisation_read(json, &organisation, &draft.fault);
    draft_set_id(&draft, organisation.id);
    draft.object.card = organisation.card;
    draft.object.provenance = organisation.provenance;
    if (draft_ok(&draft)) {
        const json_t *kept = rpp_organisation_write(draft.arena, &organisation, true), *value;
        const char *name;
        json_object_foreach ((json_t *)json, name, value)
            if (!covers(json_object_get(kept, name), value))
                reading_lose(reading, line, "an organisation's %s, or a part of it", name);
    }
    draft_finish_organisation(&draft, &organisation);
}

void rpp_file_read(struct reading *reading, const json_t *json, unsigned line)
{
    enum object_kind kind;
    if (text_equal(json_string_value(json_object_get(json, "@type")), RPP_ORGANISATION_TYPE)) {
        read_organisation(reading, json, line);
    } else if (rpp_object_kind(json, &kind)) {
        struct draft draft = draft_start(reading, kind, line);
        if (rpp_object_read(json, kind, &draft.object, &draft.fault))
            check_object(&draft);
        if (draft_ok(&draft))
            lose_members(&draft, json);
        draft_finish(&draft);
    } else {
        reading_bad(reading, line,
                    "expected the \"@type\" of a domain, a host, a contact or an organisation");
    }
}

static void put_line(struct writing *writing, const json_t *json)
{
    size_t length;
    const char *text = rpp_json_dump(writing->arena, json, &length);
    buffer_append(&writing->out, text, length);
    buffer_add_char(&writing->out, '\n');
}

static bool write_object(struct writing *writing, const struct object *object)
{
    const struct format_writer *writer = writing->writer;
    json_t *json = writer->create ? rpp_object_write(writing->arena, object, &writer->rpp)
                                  : rpp_object_write_stored(writing->arena, object, &writer->rpp);
    const char *type;
    json_t *seconds;
    json_t *ttls = rpp_json_find(json, "dns", "controls", "ttl", NULL);
    json_object_foreach (ttls, type, seconds) {
        if (writer->rpp.dialect == RPP_IETF && !json_integer_value(seconds)) {
            json_integer_set(seconds, 1);
            writing_lose(writing, "TTL of 0 (written as 1, the least in this dialect)");
        }
    }
    put_line(writing, json);
    return true;
}

static void write_organisation(struct writing *writing, const struct organisation *organisation)
{
    const struct format_writer *writer = writing->writer;
    put_line(writing, rpp_organisation_write(writing->arena, organisation, !writer->create));
    if (!writer->create)
        return;
    tally_not_creatable(writer->tally, writing->place,
                        &(struct object){.provenance = organisation->provenance});
    const char *status = organisation->status;
    if (status && !text_equal(status, "ok") && !rpp_organisation_may_set(status))
        writing_lose(writing, "an organisation's status");
}

const struct format_target RPP_TARGET = {
    .holds = TARGET_ALL, .object = write_object, .organisation = write_organisation};
const struct format_target RPP_CREATE_TARGET = {
    .holds = TARGET_BODIES, .object = write_object, .organisation = write_organisation};
