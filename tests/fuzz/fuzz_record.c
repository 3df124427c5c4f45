/* Records: one that is read in any form must come back the same from every form. The first octet
 * picks the form; for a master file and for the wire, the type and a space come next. */
#include "mappings/base/text.h"
#include "mappings/dns/master.h"
#include "mappings/dns/wire.h"
#include "mappings/epp/dnsxml.h"
#include "mappings/rpp/record.h"
#include "mappings/xml/parser.h"
#include "tests/fuzz/fuzz.h"

static const char APEX[] = "example.com";

static struct dnsxml_entries read_xml(const char *xml, size_t length, struct fault *fault)
{
    static struct xml_parser *parser;
    if (!parser)
        parser = xml_parser_new();
    struct dnsxml_entries entries = {0};
    const struct xml_node *root =
        xml_parse(parser, xml, length, &(struct xml_limits){8, 32}, fault);
    if (root)
        dnsxml_read(root, APEX, &entries, fault);
    return entries;
}

static void require_same(struct arena *arena, const struct dns_record *a,
                         const struct dns_record *b)
{
    REQUIRE(text_equal(dns_record_key(arena, a), dns_record_key(arena, b)));
}

static void go_round(struct arena *arena, struct dns_record record)
{
    struct fault fault = {.arena = arena};
    struct dns_record again;
    const char *master = dns_master_write(arena, &record);
    REQUIRE(text_is_ascii(master));
    REQUIRE(dns_master_read(&again, record.owner, record.type, master, APEX, &fault));
    require_same(arena, &record, &again);

    struct buffer wire = {.arena = arena}, xml = {.arena = arena};
    dnsxml_write(&(struct xml_writer){.out = &xml}, &(struct dns_data){.records = {&record, 1}});
    struct dnsxml_entries entries = read_xml(xml.data, xml.length, &fault);
    REQUIRE(entries.count == 1);
    require_same(arena, &record, &entries.items[0].record);

    size_t length;
    json_t *json = rpp_json_keep(arena, rpp_record_write(arena, &record, "", RPP_IETF));
    const char *text = rpp_json_dump(arena, json, &length);
    again = rpp_record_read(arena, rpp_json_parse(arena, text, length), "");
    require_same(arena, &record, &again);

    if (!dns_wire_write(&record, &wire, &fault)) {
        REQUIRE(record.type == DNS_DS);
        return;
    }
    REQUIRE(dns_wire_read(&again, record.owner, record.type, dns_octets_of(&wire), &fault));
    require_same(arena, &record, &again);
}

static bool read_one(struct dns_record *record, char form, char *text, size_t length,
                     struct fault *fault)
{
    if (form == 'j') {
        *record = rpp_record_read(fault->arena, rpp_json_parse(fault->arena, text, length), APEX);
        return !record->defect;
    }
    char *rdata = text;
    uint16_t type = dns_master_type(strsep(&rdata, " "));
    if (!type || !rdata)
        return false;
    if (form == 'm')
        return dns_master_read(record, APEX, type, rdata, APEX, fault);
    struct dns_octets octets = {(uint8_t *)rdata, length - (size_t)(rdata - text)};
    return dns_wire_read(record, APEX, type, octets, fault);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (!size--)
        return 0;
    struct arena arena = {0};
    struct fault fault = {.arena = &arena};
    char form = (char)*data, *text = memcpy(arena_alloc(&arena, size + 1), data + 1, size);
    struct dnsxml_entries entries = {0};
    struct dns_record record;
    if (form == 'x')
        entries = read_xml(text, size, &fault);
    else if (read_one(&record, form, text, size, &fault))
        go_round(&arena, record);
    for (size_t i = 0; i < entries.count; i++)
        if (!entries.items[i].is_rrset)
            go_round(&arena, entries.items[i].record);
    arena_free(&arena);
    return 0;
}
