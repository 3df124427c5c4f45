/* Login and logout. RPP has no sessions, so a login is a read that needs the credentials. */
#include <stdio.h>

#include "mappings/exchange/flow.h"

static void on_login(struct exchange *exchange)
{
    const struct epp_login *login = &exchange->command.login;
    struct exchange_session *session = exchange->session;
    struct rpp_reply reply = *flow_reply(exchange);
    enum rpp_verdict verdict = rpp_reply_login(&reply);
    flow_take_svtrid(exchange, &reply);
    /* The registry's words are not for someone who has not logged in. */
    reply.body = NULL;
    if (verdict == RPP_NO) {
        flow_fail(exchange, RESULT_AUTHENTICATION, "the registry refused this clID and password");
    } else if (verdict == RPP_UNCLEAR) {
        flow_fail(exchange, RESULT_FAILED, rpp_reply_describe(exchange->arena, &reply));
    } else {
        snprintf(session->client_id, sizeof session->client_id, "%s", login->client_id);
        session->namespaces = login->namespaces;
        exchange->logged_in = true;
        exchange->response.code = RESULT_OK;
    }
}

void flow_login(struct exchange *exchange)
{
    flow_get(exchange, exchange->settings->rpp.login_path, on_login);
}

void flow_logout(struct exchange *exchange)
{
    exchange->response.code = RESULT_GOODBYE;
}
