/* Create and delete. */
#include "mappings/base/date.h"
#include "mappings/base/text.h"
#include "mappings/exchange/declared.h"
#include "mappings/model/delegation.h"
#include "mappings/rpp/object.h"
#include "mappings/rpp/process.h"

static bool report_creation(struct exchange *exchange, const json_t *body)
{
    struct object found;
    if (!flow_parse_object(exchange, body, &found, &(struct fault){.arena = exchange->arena}) ||
        !epp_add_creation(&exchange->response, &found))
        return false;
    flow_compare(exchange, NULL, &exchange->command.object, &found);
    return true;
}

/* The write was accepted, so whatever this read gives, the result stands. */
static void on_read_back(struct exchange *exchange)
{
    const json_t *body = rpp_reply_succeeded(flow_reply(exchange)) ? flow_body(exchange) : NULL;
    if (report_creation(exchange, body) || !exchange->id_chosen)
        return;
    /* The client has no other way to learn the id, and <creData> must have a date. */
    struct object created = {.kind = OBJECT_CONTACT,
                             .id = exchange->command.object.id,
                             .provenance.created = date_format(exchange->arena, exchange->now)};
    if (!epp_add_creation(&exchange->response, &created))
        exchange->response.warning = exchange->outcome.discrepancy =
            text_join(exchange->arena,
                      "the registry chose an id that EPP does not allow: ", created.id, NULL);
}

/* A registry may give a contact an id of its own choice. */
static void take_id(struct exchange *exchange, const json_t *body)
{
    struct object *object = &exchange->command.object;
    const char *id = rpp_object_id(exchange->arena, body, OBJECT_CONTACT);
    if (!id)
        id = rpp_location_id(exchange->arena, OBJECT_CONTACT, flow_reply(exchange)->location);
    exchange->id_chosen = id && !text_starts("..", id) && !text_equal(id, object->id);
    if (exchange->id_chosen)
        object->id = id;
}

static void on_created(struct exchange *exchange)
{
    if (!flow_accept(exchange))
        return;
    const json_t *body = flow_body(exchange);
    if (exchange->command.object.kind == OBJECT_CONTACT)
        take_id(exchange, body);
    declared_show(exchange, body, rpp_creation_find(body));
    if (!report_creation(exchange, body))
        flow_get(exchange, flow_path(exchange, NULL), on_read_back);
}

/* As jansson's values the body is larger than all the rest of the command, and would lie in memory
 * until the reply. So they get the arena to themselves, and go as soon as there is the text. */
static void write_body(struct exchange *exchange, struct rpp_request *request)
{
    const struct object *object = &exchange->command.object;
    struct arena lasting = arena_set_aside(exchange->arena);
    json_t *body = rpp_object_write(exchange->arena, object, &exchange->settings->rpp);
    if (exchange->input.process)
        declared_process(exchange, rpp_creation_add(body, object->kind));
    request->body = rpp_json_dump(&lasting, body, &request->length);
    arena_restore(exchange->arena, lasting);
}

void flow_create(struct exchange *exchange)
{
    const struct object *object = &exchange->command.object;
    struct fault fault = {.arena = exchange->arena};
    if (!object_check_size(object, exchange->settings->policy.most_records, &fault) ||
        (exchange->command.has_dnsxml_records && !domain_check_unmixed(object, &fault))) {
        flow_fail(exchange, fault.code, fault.reason);
        return;
    }
    struct rpp_request *request = flow_write(
        exchange, "POST", rpp_path(exchange->arena, object->kind, NULL, NULL), NULL, on_created);
    write_body(exchange, request);
}

static void on_deleted(struct exchange *exchange)
{
    if (flow_accept(exchange))
        declared_show_reply(exchange);
}

void flow_delete(struct exchange *exchange)
{
    flow_write(exchange, "DELETE", flow_path(exchange, NULL), NULL, on_deleted);
}
