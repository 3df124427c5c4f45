#include "mappings/formats/draft.h"

#include <strings.h>

#include "mappings/base/date.h"
#include "mappings/base/map.h"
#include "mappings/base/text.h"
#include "mappings/dns/name.h"
#include "mappings/formats/card_check.h"
#include "mappings/model/policy.h"

enum { MOST_TTLS = 1000 };

/* RPP's label, and the other name that a status has. RFC 3915's pendingDelete is the reader's to
 * tell from RFC 5731's. */
static const char *const STATUSES[][2] = {
    {"ok", "active"},
    {"linked", "associated"},
    {"inactive"},
    {"clientDeleteProhibited"},
    {"clientHold"},
    {"clientRenewProhibited"},
    {"clientTransferProhibited"},
    {"clientUpdateProhibited"},
    {"serverDeleteProhibited", "deleteProhibited"},
    {"serverHold"},
    {"serverRenewProhibited", "renewProhibited"},
    {"serverTransferProhibited", "transferProhibited"},
    {"serverUpdateProhibited", "updateProhibited"},
    {"pendingCreate"},
    {"pendingDelete"},
    {"pendingRenew"},
    {"pendingTransfer"},
    {"pendingUpdate"},
    {"rgpAddPeriod", "addPeriod"},
    {"rgpAutoRenewPeriod", "autoRenewPeriod"},
    {"rgpRenewPeriod", "renewPeriod"},
    {"rgpTransferPeriod", "transferPeriod"},
    {"rgpRedemptionPeriod", "redemptionPeriod"},
    {"rgpPendingRestore", "pendingRestore"},
    {"rgpPendingDelete"},
};

struct draft draft_start(struct reading *reading, enum object_kind kind, unsigned line)
{
    return (struct draft){.reading = reading,
                          .arena = &reading->arena,
                          .fault = {.arena = &reading->arena},
                          .object = {.kind = kind},
                          .first_line = line,
                          .line = line};
}

bool draft_fail(struct draft *draft, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *reason = arena_vprintf(draft->arena, format, arguments);
    va_end(arguments);
    if (draft_ok(draft))
        draft->fault.line = draft->line;
    return fault_set(&draft->fault, RESULT_VALUE, "%s", reason);
}

void draft_lose(struct draft *draft, const char *what)
{
    reading_lose(draft->reading, draft->line, "%s", what);
}

const char *draft_name(struct draft *draft, const char *text)
{
    const char *why = NULL, *name = text ? dns_name_parse(draft->arena, text, &why) : NULL;
    if (!text)
        draft_fail(draft, "a name is missing");
    else if (!name)
        draft_fail(draft, "\"%s\" is no valid name: %s", text_cut(draft->arena, text, 300), why);
    return name;
}

bool draft_set_id(struct draft *draft, const char *text)
{
    struct object *object = &draft->object;
    const char *id = object->kind == OBJECT_CONTACT ? text : draft_name(draft, text);
    if (!id || !*id)
        return draft_fail(draft, "the id is missing");
    if (object->id && !text_equal(object->id, id))
        return draft_fail(draft, "it is also called %s", id);
    object->id = id;
    return draft_ok(draft);
}

/* Databases print a space for the T, and an offset as +02 or +0200. Neither is ambiguous. */
static const char *as_rfc3339(struct arena *arena, const char *text)
{
    enum { DAY = sizeof "2026-01-31" - 1 };
    char *copy = arena_strdup(arena, text);
    if (strlen(copy) <= DAY)
        return copy;
    if (copy[DAY] == ' ')
        copy[DAY] = 'T';
    const char *offset = strpbrk(copy + DAY, "+-");
    if (!offset || strchr(offset, ':') || strlen(offset) < 3)
        return copy;
    return arena_printf(arena, "%.*s:%s", (int)(offset + 3 - copy), copy,
                        offset[3] ? offset + 3 : "00");
}

bool draft_set_date(struct draft *draft, const char **date, const char *text)
{
    int64_t seconds;
    if (text && date_parse_day(text, &seconds))
        *date = date_format(draft->arena, seconds);
    else if (text && !(*date = date_to_utc(draft->arena, as_rfc3339(draft->arena, text))))
        draft_fail(draft, "expected a time such as 2026-01-31T12:00:00Z, not \"%s\"",
                   text_cut(draft->arena, text, 64));
    return draft_ok(draft);
}

const char *draft_status_label(struct draft *draft, const char *text)
{
    enum object_kind kind = draft->object.kind;
    const char *word = text_squeeze(draft->arena, text ? text : "");
    for (size_t i = 0; i < ARRAY_COUNT(STATUSES); i++) {
        const char *label = STATUSES[i][0], *other = STATUSES[i][1];
        if (strcasecmp(word, label) == 0 || (other && strcasecmp(word, other) == 0))
            return status_is_known(kind, label) ||
                           (kind == OBJECT_DOMAIN && text_starts(label, "rgp"))
                       ? label
                       : NULL;
    }
    return NULL;
}

const char *draft_known_status(struct draft *draft, const char *text)
{
    const char *label = draft_status_label(draft, text);
    if (!label)
        draft_fail(draft, "\"%s\" is no status of a %s",
                   text ? text_cut(draft->arena, text, 64) : "", OBJECT_NAMES[draft->object.kind]);
    return label;
}

void draft_add_item(struct draft *draft, enum object_list list, struct item item)
{
    VEC_ADD(draft->arena, draft->object.lists[list], item);
}

static bool has_name(struct draft *draft)
{
    return draft_ok(draft) && (draft->object.id || draft_fail(draft, "the name must come first"));
}

bool draft_add_record(struct draft *draft, const char *owner, uint16_t type,
                      const char *const fields[])
{
    struct fault fault = {.arena = draft->arena};
    struct dns_record record;
    if (!has_name(draft))
        return false;
    if (!dns_record_make(&record, owner, type, fields, &fault))
        return draft_fail(draft, "%s record: %s",
                          text_upper(draft->arena, dns_type_name(draft->arena, type)),
                          fault.reason);
    VEC_ADD(draft->arena, draft->object.dns.records, record);
    return true;
}

void draft_take_record(struct draft *draft, const struct dns_record *record, int64_t ttl)
{
    if (record->defect)
        draft_fail(draft, "%s", record->defect);
    else if (ttl != DNS_TTL_DEFAULT)
        draft_set_ttl(draft, dns_type_name(draft->arena, record->type),
                      text_from_number(draft->arena, (uint64_t)ttl));
    VEC_ADD(draft->arena, draft->object.dns.records, *record);
}

const char *draft_add_name_server(struct draft *draft, const char *text)
{
    const char *name = draft_name(draft, text);
    return name && draft_add_record(draft, draft->object.id, DNS_NS, &name) ? name : NULL;
}

bool draft_add_address(struct draft *draft, const char *owner, const char *text)
{
    if (!has_name(draft))
        return false;
    if (dns_name_within(owner, draft->object.id))
        return draft_add_record(draft, owner, text && strchr(text, ':') ? DNS_AAAA : DNS_A, &text);
    draft_lose(draft, "address of a name server outside the domain");
    return true;
}

bool draft_set_ttl(struct draft *draft, const char *type, const char *seconds)
{
    uint64_t value;
    struct dns_ttl ttl = {.type = text_lower(draft->arena, type ? type : "")};
    if (!ttl_type_is_valid(ttl.type))
        return draft_fail(draft, "a TTL needs a record type");
    if (!seconds || !text_to_number(seconds, &value) || value > DNS_TTL_MOST)
        return draft_fail(draft, "expected a TTL from 0 to %d seconds", DNS_TTL_MOST);
    ttl.seconds = (int64_t)value;
    struct dns_ttl *earlier = (struct dns_ttl *)object_ttl(&draft->object, ttl.type);
    if (!earlier && draft->object.dns.ttls.count == MOST_TTLS)
        return draft_fail(draft, "it has TTLs for more than %d types", MOST_TTLS);
    if (!earlier) {
        VEC_ADD(draft->arena, draft->object.dns.ttls, ttl);
    } else if (earlier->seconds != ttl.seconds) {
        draft_lose(draft, "a second TTL for one type in one object (the lowest is kept)");
        earlier->seconds = ttl.seconds < earlier->seconds ? ttl.seconds : earlier->seconds;
    }
    return draft_ok(draft);
}

bool draft_set_max_sig_life(struct draft *draft, const char *seconds)
{
    uint64_t value;
    if (!seconds || !text_to_number(seconds, &value) || !value || value > INT32_MAX)
        return draft_fail(draft, "maxSigLife: expected 1 to %d seconds", INT32_MAX);
    draft->object.dns.max_sig_life = (uint32_t)value;
    return draft_ok(draft);
}

static struct items distinct_items(struct arena *arena, const struct items *items)
{
    struct items kept = {0};
    struct map seen = {.arena = arena};
    for (size_t i = 0; i < items->count; i++)
        if (map_add(&seen, item_key(arena, &items->items[i])))
            VEC_ADD(arena, kept, items->items[i]);
    return kept;
}

/* Keys that differ only in base64's spare bits both stay, as the old registry had them. */
static const char *record_spelling(struct arena *arena, const struct dns_record *record)
{
    const char *key = dns_record_key(arena, record);
    return record->type == DNS_DNSKEY
               ? text_join(arena, key, "\n", record->fields[DNSKEY_PUBLIC_KEY], NULL)
               : key;
}

static void settle_records(struct draft *draft)
{
    struct object *object = &draft->object;
    struct dns_records kept = {0};
    struct map seen = {.arena = draft->arena};
    if (object->kind == OBJECT_HOST) {
        VEC_ADD(draft->arena, kept, host_own_record(draft->arena, object->id));
        map_add(&seen, record_spelling(draft->arena, kept.items));
    }
    for (size_t i = 0; i < object->dns.records.count; i++) {
        const struct dns_record *record = &object->dns.records.items[i];
        if (record->defect)
            draft_fail(draft, "%s", record->defect);
        else if (!dns_name_within(record->owner, object->id))
            draft_fail(draft, "%s lies outside it", dns_record_describe(draft->arena, record));
        else if (map_add(&seen, record_spelling(draft->arena, record)))
            VEC_ADD(draft->arena, kept, *record);
    }
    object->dns.records = kept;
}

static void settle_unicode_name(struct draft *draft)
{
    struct object *object = &draft->object;
    const char *why, *given = object->unicode_name;
    if (!given && !object->idn_table)
        return;
    if (given && !text_equal(dns_name_parse(draft->arena, given, &why), object->id))
        draft_fail(draft, "\"%s\" is not its name in U-labels", text_cut(draft->arena, given, 300));
    object->unicode_name = dns_name_unicode(draft->arena, object->id);
}

bool draft_report(struct draft *draft, const char *kind)
{
    const char *id = draft->object.id;
    if (!draft_ok(draft))
        reading_bad(draft->reading, draft->fault.line ? draft->fault.line : draft->line,
                    "%s%s%s: %s", kind, id ? " " : "", id ? id : "", draft->fault.reason);
    return draft_ok(draft);
}

void draft_finish(struct draft *draft)
{
    struct reading *reading = draft->reading;
    struct object *object = &draft->object;
    if (draft_ok(draft))
        draft->line = draft->first_line;
    if (!object->id) {
        draft_fail(draft, "it has no %s", object->kind == OBJECT_CONTACT ? "id" : "name");
    } else if (draft_ok(draft) && object->kind == OBJECT_CONTACT) {
        card_check(draft, true);
    } else if (draft_ok(draft)) {
        settle_records(draft);
        settle_unicode_name(draft);
    }
    if (!draft_report(draft, OBJECT_NAMES[object->kind]) || reading->stopped)
        return;
    for (size_t list = 0; list < OBJECT_LISTS; list++)
        object->lists[list] = distinct_items(draft->arena, &object->lists[list]);
    reading->stopped = !reading->sink->object(reading->sink->context, &reading->arena, object,
                                              reading_place(reading, draft->first_line));
}

void draft_finish_organisation(struct draft *draft, struct organisation *organisation)
{
    struct reading *reading = draft->reading;
    if (draft_ok(draft))
        card_check(draft, false);
    if (!draft_report(draft, "registrar") || reading->stopped)
        return;
    organisation->id = draft->object.id;
    organisation->provenance = draft->object.provenance;
    organisation->card = draft->object.card;
    reading->stopped =
        !reading->sink->organisation(reading->sink->context, draft->arena, organisation,
                                     reading_place(reading, draft->first_line));
}
