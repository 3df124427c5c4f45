/* Seeded properties. A domain is drawn as plain numbers, from which the test writes its own EPP,
 * so what it expects does not come from the library. */
#include "mappings/base/buffer.h"
#include "mappings/base/text.h"
#include "mappings/model/compare.h"
#include "mappings/rpp/object.h"
#include "tests/unit/mappings/dialogue.h"
#include "tests/unit/mappings/exchange/patcher.h"

enum { SEEDS = 200, UPDATES = 4, SERVERS = 5, INSIDE = 3, ADDRESSES = 4, SIGNERS = 4, TTLS = 4 };

static const char *const HOSTS[SERVERS] = {"a.example", "ns1.a.example", "a.example.a.example",
                                           "ns1.b.example", "ns.xa.example"};
static const char *const IPS[ADDRESSES] = {"192.0.2.1", "192.0.2.10", "2001:db8::1",
                                           "2001:db8::1:0"};
static const char *const TYPES[TTLS] = {"for=\"NS\"", "for=\"DS\"", "for=\"AAAA\"",
                                        "for=\"custom\" custom=\"DELEG\""};

struct plan {
    bool uses_objects, uses_keys;
    unsigned servers, glue[SERVERS], signers; /* sets, as bits */
    unsigned ttls[TTLS], life;                /* 0 for none */
    bool on_hold;
};

static uint64_t random_state;

static unsigned draw(unsigned below)
{
    random_state = random_state * 6364136223846793005U + 1442695040888963407U;
    return (unsigned)(random_state >> 33) % below;
}

static struct plan draw_plan(struct plan plan)
{
    plan.uses_objects = !draw(4);
    plan.servers = draw(1 << SERVERS);
    for (size_t i = 0; i < INSIDE; i++)
        if (draw(2))
            plan.glue[i] = draw(1 << ADDRESSES);
    plan.signers = draw(1 << SIGNERS);
    for (size_t i = 0; i < TTLS; i++)
        plan.ttls[i] = draw(3) * 3600;
    if (plan.signers && draw(2))
        plan.life = 1 + draw(1000);
    return plan;
}

static const char *server_xml(const struct plan *plan, size_t i)
{
    struct buffer out = {.arena = &test_arena};
    if (plan->uses_objects)
        return arena_printf(&test_arena, "<domain:hostObj>%s</domain:hostObj>", HOSTS[i]);
    buffer_printf(&out, "<domain:hostAttr><domain:hostName>%s</domain:hostName>", HOSTS[i]);
    for (size_t a = 0; a < ADDRESSES; a++)
        if (plan->glue[i] >> a & 1)
            buffer_printf(&out, "<domain:hostAddr ip=\"v%d\">%s</domain:hostAddr>",
                          strchr(IPS[a], ':') ? 6 : 4, IPS[a]);
    return text_join(&test_arena, out.data, "</domain:hostAttr>", NULL);
}

static const char *signer_xml(const struct plan *plan, size_t i)
{
    return arena_printf(&test_arena,
                        plan->uses_keys
                            ? "<secDNS:keyData><secDNS:flags>257</secDNS:flags><secDNS:protocol>3"
                              "</secDNS:protocol><secDNS:alg>13</secDNS:alg><secDNS:pubKey>AQI%zu"
                              "</secDNS:pubKey></secDNS:keyData>"
                            : "<secDNS:dsData><secDNS:keyTag>7</secDNS:keyTag><secDNS:alg>13"
                              "</secDNS:alg><secDNS:digestType>2</secDNS:digestType><secDNS:digest>"
                              "AB0%zu</secDNS:digest></secDNS:dsData>",
                        i);
}

static const char *ttl_xml(const struct plan *plan, size_t i)
{
    return arena_printf(&test_arena, "<ttl:ttl %s>%.0u</ttl:ttl>", TYPES[i], plan->ttls[i]);
}

static const char *life_xml(unsigned life)
{
    return life ? arena_printf(&test_arena, "<secDNS:maxSigLife>%u</secDNS:maxSigLife>", life) : "";
}

static const char *each(const char *(*xml)(const struct plan *, size_t), const struct plan *plan,
                        unsigned set)
{
    struct buffer out = {.arena = &test_arena};
    for (size_t i = 0; set >> i; i++)
        if (set >> i & 1)
            buffer_add(&out, xml(plan, i));
    return buffer_text(&out);
}

static size_t occurrences(const char *text, const char *part)
{
    size_t count = 0;
    for (; (text = strstr(text, part)); text++)
        count++;
    return count;
}

static json_t *create(struct dialogue *d, const struct plan *plan)
{
    dialogue_send(
        d, arena_printf(
               &test_arena,
               DOMAIN_XML("create",
                          "<domain:ns>%s</domain:ns>") "<extension>"
                                                       "<secDNS:create>%s%s</"
                                                       "secDNS:create><ttl:create>%s</ttl:create>"
                                                       "</extension>",
               each(server_xml, plan, plan->servers), life_xml(plan->life),
               each(signer_xml, plan, plan->signers), each(ttl_xml, plan, (1 << TTLS) - 1)));
    json_t *stored = dialogue_body(d);
    json_object_update(stored, json_of("{" META ",'unknown':{'kept':true}}"));
    return stored;
}

/* Other spellings of the same records, as registries have them. */
static void respell(json_t *stored)
{
    json_t *record;
    size_t i;
    json_array_foreach (rpp_json_find(stored, "dns", "records", NULL), i, record) {
        const char *owner = rpp_json_member(&test_arena, record, "name");
        if (draw(2))
            rpp_json_set(record, "name",
                         text_upper(&test_arena, *owner == '@' ? "a.example." : owner));
        if (draw(2))
            rpp_json_set(record, "type",
                         text_upper(&test_arena, rpp_json_member(&test_arena, record, "type")));
        if (draw(2))
            rpp_json_set(record, "class", "IN");
    }
}

/* The order of a server's addresses is free. */
static void assert_server_shown(const char *info, const struct plan *plan, size_t i)
{
    const char *name =
        text_join(&test_arena, plan->uses_objects ? "hostObj>" : "hostName>", HOSTS[i], "<", NULL);
    const char *start = strstr(info, name);
    assert_non_null(start);
    if (!start || plan->uses_objects)
        return;
    const char *shown =
        arena_strndup(&test_arena, start, (size_t)(strstr(start, "</domain:hostAttr>") - start));
    for (size_t a = 0; a < ADDRESSES; a++)
        assert_int_equal(occurrences(shown, text_join(&test_arena, ">", IPS[a], "<", NULL)),
                         plan->glue[i] >> a & 1);
}

static void assert_info_shows(struct dialogue *d, const json_t *stored, const struct plan *plan)
{
    dialogue_send(d, DOMAIN_XML("info", "") "<extension><ttl:info/></extension>");
    dialogue_answer_json(d, stored);
    const char *info = d->outcome->response;
    size_t servers = 0, signers = 0, ttls = 0;
    for (size_t i = 0; i < SERVERS; i++)
        if (plan->servers >> i & 1 && ++servers)
            assert_server_shown(info, plan, i);
    for (size_t i = 0; i < SIGNERS; i++)
        if (plan->signers >> i & 1 && ++signers)
            assert_contains(info, signer_xml(plan, i));
    for (size_t i = 0; i < TTLS; i++)
        if (plan->ttls[i] && ++ttls)
            assert_contains(info, ttl_xml(plan, i));
    assert_int_equal(occurrences(info, "<domain:hostAttr>") + occurrences(info, "<domain:hostObj>"),
                     servers);
    assert_int_equal(occurrences(info, "<secDNS:alg>"), signers);
    assert_int_equal(occurrences(info, "<ttl:ttl "), ttls);
    assert_int_equal(occurrences(info, "clientHold"), plan->on_hold);
    assert_contains(info, life_xml(signers ? plan->life : 0));
}

static const char *part_xml(const struct plan *plan, unsigned servers, bool hold)
{
    return arena_printf(&test_arena, "<domain:ns>%s</domain:ns>%s", each(server_xml, plan, servers),
                        hold ? "<domain:status s='clientHold'/>" : "");
}

static void send_update(struct dialogue *d, const struct plan *old, const struct plan *new)
{
    unsigned kept = old->servers & new->servers;
    for (size_t i = 0; i < SERVERS; i++)
        if (old->glue[i] != new->glue[i] || old->uses_objects != new->uses_objects)
            kept &= ~(1U << i);
    unsigned signers = draw(4) ? old->signers & new->signers : 0;
    dialogue_send(
        d, arena_printf(&test_arena,
                        DOMAIN_XML("update", "<domain:add>%s</domain:add><domain:rem>%s</"
                                             "domain:rem>") "<extension><secDNS:update><secDNS:rem>"
                                                            "%s</secDNS:rem><secDNS:add>%s"
                                                            "</secDNS:add><secDNS:chg>%s</"
                                                            "secDNS:chg></"
                                                            "secDNS:update><ttl:update>%s"
                                                            "</ttl:update></extension>",
                        part_xml(new, new->servers & ~kept, new->on_hold > old->on_hold),
                        part_xml(old, old->servers & ~kept, new->on_hold < old->on_hold),
                        signers ? each(signer_xml, old, old->signers & ~signers)
                                : "<secDNS:all>true</secDNS:all>",
                        each(signer_xml, new, new->signers & ~signers), life_xml(new->life),
                        each(ttl_xml, new, (1 << TTLS) - 1)));
}

static struct object model_of(const json_t *stored)
{
    struct object object;
    assert_true(rpp_object_read(rpp_json_keep(&test_arena, json_deep_copy(stored)), OBJECT_DOMAIN,
                                &object, &(struct fault){.arena = &test_arena}));
    return object;
}

static struct dialogue *start(unsigned seed, struct plan *plan)
{
    arena_reset(&test_arena);
    random_state = seed;
    struct dialogue *d = dialogue_new();
    d->settings.rpp.dialect = draw(RPP_DIALECTS);
    *plan = draw_plan((struct plan){.uses_keys = draw(2)});
    return d;
}

static void create_then_info_returns_the_same_dns_data(void **state)
{
    (void)state;
    for (unsigned seed = 0; seed < SEEDS; seed++) {
        struct plan plan;
        struct dialogue *d = start(seed, &plan);
        json_t *stored = create(d, &plan);
        assert_info_shows(d, stored, &plan);
        respell(stored);
        assert_info_shows(d, stored, &plan);
    }
}

static void update_once(struct dialogue *d, json_t *stored, struct plan *plan)
{
    struct plan next = draw_plan(*plan);
    next.on_hold = draw(2);
    respell(stored);
    send_update(d, plan, &next);
    struct object before = model_of(stored), expected;
    assert_true(change_apply(&exchange_command(d->exchange)->change, &before, &expected,
                             &(struct fault){.arena = &test_arena}));
    dialogue_answer_json(d, stored);
    if (d->count) {
        patcher_apply(stored, dialogue_body(d));
        dialogue_answer_json(d, stored);
    }
    assert_int_equal(d->outcome->code, 1000);
    assert_null(d->outcome->discrepancy);
    struct object patched = model_of(stored);
    assert_int_equal(object_missing(&test_arena, &expected, &patched).count, 0);
    assert_int_equal(object_missing(&test_arena, &patched, &expected).count, 0);
    assert_int_equal(patched.dns.records.count, expected.dns.records.count);
    assert_json(json_object_get(stored, "unknown"), "{'kept':true}");
    assert_info_shows(d, stored, &next);
    *plan = next;
}

static void patching_the_json_equals_applying_the_command_to_the_model(void **state)
{
    (void)state;
    for (unsigned seed = 0; seed < SEEDS; seed++) {
        struct plan plan;
        struct dialogue *d = start(seed, &plan);
        json_t *stored = create(d, &plan);
        for (unsigned i = 0; i < UPDATES; i++)
            update_once(d, stored, &plan);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        UNIT(create_then_info_returns_the_same_dns_data),
        UNIT(patching_the_json_equals_applying_the_command_to_the_model),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
