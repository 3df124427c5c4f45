/* Create and delete. */
#include "mappings/exchange/flow.h"
#include "mappings/model/delegation.h"
#include "mappings/rpp/object.h"

static bool report_creation(struct exchange *exchange)
{
    const struct object *sent = &exchange->command.object;
    struct object found;
    if (!rpp_reply_succeeded(flow_reply(exchange)) ||
        !flow_parse_object(exchange, flow_body(exchange), &found,
                           &(struct fault){.arena = exchange->arena}) ||
        !epp_add_creation(&exchange->response, &found))
        return false;
    flow_compare(exchange, NULL, sent, &found);
    return true;
}

/* The write was accepted, so whatever this read gives, the result stands. */
static void on_read_back(struct exchange *exchange)
{
    report_creation(exchange);
}

static void on_created(struct exchange *exchange)
{
    if (flow_accept(exchange) && !report_creation(exchange))
        flow_get(exchange, flow_path(exchange, NULL), on_read_back);
}

void flow_create(struct exchange *exchange)
{
    const struct object *object = &exchange->command.object;
    struct fault fault = {.arena = exchange->arena};
    if (object_check_size(object, exchange->settings->policy.most_records, &fault) &&
        (!exchange->command.has_dnsxml_records || domain_check_unmixed(object, &fault)))
        flow_write(exchange, "POST", rpp_path(exchange->arena, object->kind, NULL, NULL),
                   rpp_object_write(exchange->arena, object, &exchange->settings->rpp), on_created);
    else
        flow_fail(exchange, fault.code, fault.reason);
}

static void on_deleted(struct exchange *exchange)
{
    flow_accept(exchange);
}

void flow_delete(struct exchange *exchange)
{
    flow_write(exchange, "DELETE", flow_path(exchange, NULL), NULL, on_deleted);
}
