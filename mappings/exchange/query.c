/* Check and info. */
#include "mappings/base/text.h"
#include "mappings/exchange/flow.h"

static void on_availability(struct exchange *exchange)
{
    struct epp_command *command = &exchange->command;
    size_t next = 0;
    for (size_t i = 0; i < command->candidates.count; i++) {
        struct epp_candidate *candidate = &command->candidates.items[i];
        if (!candidate->id)
            continue;
        const struct rpp_request *request = &exchange->answered.items[next++];
        enum rpp_verdict verdict =
            rpp_reply_availability(exchange->arena, &request->reply, &candidate->reason);
        if (verdict == RPP_UNCLEAR) {
            flow_reject(exchange, request);
            /* It is the path that does not exist: that says nothing about the name. */
            if (exchange->response.code == RESULT_NOT_FOUND)
                exchange->response.code = RESULT_FAILED;
            return;
        }
        candidate->available = verdict == RPP_YES;
        candidate->reason = exchange_strike(exchange, candidate->reason);
        flow_take_svtrid(exchange, &request->reply);
    }
    exchange->response.code = RESULT_OK;
    epp_add_check(&exchange->response, command);
}

void flow_check(struct exchange *exchange)
{
    const struct epp_command *command = &exchange->command;
    for (size_t i = 0; i < command->candidates.count; i++) {
        const char *id = command->candidates.items[i].id;
        if (id)
            flow_get(exchange,
                     rpp_path(exchange->arena, command->object.kind, id, RPP_AVAILABILITY),
                     on_availability);
    }
    if (!exchange->requests.count)
        on_availability(exchange);
}

static void on_info(struct exchange *exchange)
{
    struct fault fault = {.arena = exchange->arena};
    if (flow_accept_object(exchange) &&
        !epp_add_info(&exchange->response, &exchange->command, &exchange->before,
                      &exchange->settings->policy, &fault))
        flow_fail(exchange, fault.code, fault.reason);
}

void flow_info(struct exchange *exchange)
{
    const struct epp_command *command = &exchange->command;
    const char *query = command->object.kind == OBJECT_HOST ? NULL : RPP_WITH_AUTH_INFO;
    if (command->hosts != HOSTS_ALL)
        query = text_join(exchange->arena, query, RPP_HOSTS_FILTER,
                          HOSTS_FILTER_NAMES[command->hosts], NULL);
    flow_authorize(exchange, flow_get(exchange, flow_path(exchange, query), on_info));
}
