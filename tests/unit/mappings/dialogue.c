#include "tests/unit/mappings/dialogue.h"

#include "mappings/base/buffer.h"
#include "mappings/base/text.h"

struct dialogue *dialogue_new(void)
{
    struct dialogue *dialogue = arena_alloc(&test_arena, sizeof *dialogue);
    dialogue->settings = exchange_settings_default();
    dialogue->session = (struct exchange_session){.client_id = "ClientX",
                                                  .namespaces = (EPP_BIT(EPP_NAMESPACES) - 1) &
                                                                ~EPP_BIT(EPP_UNHANDLED)};
    return dialogue;
}

static void step(struct dialogue *dialogue)
{
    dialogue->count = exchange_step(dialogue->exchange, &dialogue->requests);
    dialogue->outcome = exchange_outcome(dialogue->exchange);
}

void dialogue_send_frame(struct dialogue *dialogue, const char *frame)
{
    struct xml_parser *parser = xml_parser_new();
    dialogue->exchange =
        exchange_new(&test_arena, &dialogue->settings, &dialogue->session, "OURS-1", 1800000000);
    exchange_read(dialogue->exchange, parser, frame, strlen(frame));
    xml_parser_free(parser);
    step(dialogue);
}

void dialogue_send(struct dialogue *dialogue, const char *command)
{
    struct buffer frame = {.arena = &test_arena};
    buffer_add(&frame, "<epp xmlns='" EPP_URI "'");
    for (size_t i = 0; i < EPP_NAMESPACES; i++)
        if (EPP_NAMES[i].prefix)
            buffer_printf(&frame, " xmlns:%s='%s'", EPP_NAMES[i].prefix, EPP_NAMES[i].uri);
    buffer_printf(&frame, "><command>%s<clTRID>ABC-1</clTRID></command></epp>", command);
    dialogue_send_frame(dialogue, frame.data);
}

struct rpp_reply reply_of(int status, const char *code, const char *body)
{
    return (struct rpp_reply){.delivery = RPP_ANSWERED,
                              .status = status,
                              .code = code,
                              .body = body ? text_replace(&test_arena, body, "'", "\"") : NULL,
                              .length = body ? strlen(body) : 0};
}

void dialogue_answer(struct dialogue *dialogue, struct rpp_reply reply)
{
    assert_true(dialogue->count > 0);
    for (size_t i = 0; i < dialogue->count; i++)
        dialogue->requests[i].reply = reply;
    step(dialogue);
}

void dialogue_answer_json(struct dialogue *dialogue, const json_t *body)
{
    struct rpp_reply reply = reply_of(200, "01000", NULL);
    reply.body = rpp_json_dump(&test_arena, body, &reply.length);
    reply.etag = "\"1\"";
    dialogue_answer(dialogue, reply);
}

json_t *dialogue_body(const struct dialogue *dialogue)
{
    if (!dialogue->count)
        fail_msg("expected a request, and got %s", dialogue->outcome->response);
    return rpp_json_parse(&test_arena, dialogue->requests->body, dialogue->requests->length);
}

json_t *json_of(const char *text)
{
    json_t *json =
        rpp_json_parse(&test_arena, text_replace(&test_arena, text, "'", "\""), strlen(text));
    assert_non_null(json);
    return json;
}

void json_compare(const json_t *found, const char *expected, const char *file, int line)
{
    if (json_equal(found, json_of(expected)))
        return;
    print_error("expected %s\nfound    %s\n", expected, rpp_json_dump(&test_arena, found, NULL));
    _fail(file, line);
}
