#include "gateway/daemon/session/command.h"

#include <stdlib.h>

#include "gateway/daemon/session/budget.h"
#include "gateway/daemon/session/login.h"
#include "gateway/daemon/session/report.h"
#include "gateway/system/clock.h"
#include "gateway/system/json_memory.h"
#include "mappings/base/arena.h"
#include "mappings/base/text.h"

static struct command *command_new(struct session *session)
{
    struct loop *loop = session->loop;
    struct command *command = memory_or_exit(malloc(sizeof *command));
    struct arena *arena = &command->arena;
    *command = (struct command){.arena = {.pool = &loop->blocks},
                                .session = session,
                                .setup = setup_hold(loop->setup),
                                .started_at = clock_now(),
                                .request_ids = {.arena = arena}};
    const char *svtrid =
        text_join(arena, loop->svtrid_prefix, log_number(++loop->svtrid_serial, 0).text, NULL);
    command->exchange = exchange_new(arena, command->setup->variants[session->variant],
                                     &session->exchange, svtrid, time(NULL));
    return command;
}

void command_free(struct command *command)
{
    if (!command)
        return;
    arena_free(&command->arena);
    budget_release_command(command);
    setup_release(command->setup);
    free(command);
}

static void stop_waiting(struct command *command)
{
    if (command->turn_timer)
        event_free(command->turn_timer);
    command->turn_timer = NULL;
}

static void finish(struct command *command)
{
    struct session *session = command->session;
    stop_waiting(command);
    if (command->turn.key)
        turn_end(&command->turn);
    if (command->is_login)
        login_conclude(session, command->exchange);
    report_command(command);

    const struct exchange_outcome *outcome = exchange_outcome(command->exchange);
    session->dismissed |= outcome->close;
    /* A client that has read its 1500 must find its place free. */
    if (outcome->close || (command->is_login && !*session->exchange.client_id))
        login_forget(session);
    budget_keep_response(command, outcome);
    if (command->finished)
        command->finished(session);
}

static void refuse(struct command *command, enum refusal refusal, int code, const char *reason)
{
    session_note(command->session, refusal, reason);
    exchange_refuse(command->exchange, code, reason);
    finish(command);
}

static void on_replies(void *context);

static void send_requests(struct command *command)
{
    const struct session *session = command->session;
    struct backend_requests batch = {.arena = &command->arena,
                                     .account = session->account,
                                     .requests = command->requests,
                                     .count = command->request_count,
                                     .deadline = command->deadline,
                                     .done = on_replies,
                                     .context = command};
    for (size_t i = 0; i < batch.count; i++)
        command->has_written |= batch.requests[i].effect != RPP_READ;
    if (command->is_login) {
        batch.echoes = &command->login_echo;
        batch.backend = command->setup->backend;
    }
    backend_send(session->loop->pool, &batch);
}

/* Returns false, with the command finished, if there is no memory for it to go on. */
static bool check_memory(struct command *command)
{
    if (budget_take_command(command))
        return true;
    refuse(command, REFUSAL_MEMORY, RESULT_FAILED,
           "not carried out: the gateway is at its limit of memory; try again later");
    return false;
}

static void on_turn_missed(evutil_socket_t socket, short what, void *command)
{
    (void)socket, (void)what;
    refuse(command, REFUSAL_OBJECT_BUSY, RESULT_FAILED,
           "not sent: other commands were changing this object all the while; try again");
}

/* Whether the command may go on: it needs no turn, or has it. Otherwise it waits. */
static bool has_turn(struct command *command)
{
    struct session *session = command->session;
    if (command->turn.key)
        return true;
    command->turn = (struct turn){.key = exchange_turn(command->exchange),
                                  .party = session->registrar,
                                  .desk = &session->loop->desk,
                                  .context = command};
    if (!command->turn.key || turn_take(&command->turn))
        return true;
    struct timeval interval = clock_interval(command->deadline - clock_now());
    command->turn_timer = memory_or_exit(evtimer_new(session->loop->base, on_turn_missed, command));
    event_add(command->turn_timer, &interval);
    return false;
}

static void step(struct command *command)
{
    size_t before = arena_size(&command->arena);
    bool was_undoing = exchange_is_undoing(command->exchange);
    json_memory_use(&command->arena);
    command->request_count = exchange_step(command->exchange, &command->requests);
    json_memory_use(NULL);
    command->allocated += arena_size(&command->arena) - before;
    if (!check_memory(command))
        return;
    if (!was_undoing && exchange_is_undoing(command->exchange))
        command->deadline = setup_deadline(command->setup);
    if (!command->request_count)
        finish(command);
    else if (has_turn(command))
        send_requests(command);
}

static void on_replies(void *context)
{
    struct command *command = context;
    report_requests(command);
    if (command->is_login && !command->session->registrar)
        login_confirm(command, step);
    else
        step(command);
}

static void start_in_turn(struct command *command)
{
    if (has_turn(command))
        step(command);
}

void commands_take_turns(struct loop *loop)
{
    for (struct turn *turn; (turn = turn_desk_next(&loop->desk));) {
        struct command *command = turn->context;
        stop_waiting(command);
        if (command->request_count)
            send_requests(command);
        else
            step(command);
    }
}

static void on_delay_over(evutil_socket_t socket, short what, void *context)
{
    (void)socket, (void)what;
    struct command *command = context;
    command->deadline = setup_deadline(command->setup);
    start_in_turn(command);
}

static void start_at_pace(struct command *command)
{
    struct session *session = command->session;
    const struct config_limits *limits = &command->setup->config->limits;
    int64_t wait = quota_pace(session->registrar, limits->commands_per_second,
                              MILLISECONDS(limits->command_delay_ms), command->started_at);
    if (wait == 0) {
        start_in_turn(command);
    } else if (wait > 0) {
        struct timeval interval = clock_interval(wait);
        counter_add(&session->loop->metrics->delayed, 1);
        if (event_base_once(session->loop->base, -1, EV_TIMEOUT, on_delay_over, command,
                            &interval) != 0)
            memory_exhausted();
    } else {
        refuse(command, REFUSAL_RATE_LIMIT, RESULT_FAILED,
               arena_printf(&command->arena,
                            "over the limit of %u commands per second: not sent; try again later",
                            limits->commands_per_second));
    }
}

static void start(struct command *command, enum epp_verb verb)
{
    if (verb == EPP_LOGIN && !login_prepare(command->session, command->exchange))
        finish(command);
    else if (verb == EPP_HELLO || verb == EPP_LOGIN || verb == EPP_LOGOUT)
        step(command);
    else
        start_at_pace(command);
}

struct command *command_start(struct session *session, struct frame document,
                              void (*finished)(struct session *session))
{
    struct command *command = command_new(session);
    json_memory_use(&command->arena);
    bool allowed =
        exchange_read(command->exchange, session->loop->parser, document.data, document.length);
    json_memory_use(NULL);
    enum epp_verb verb = exchange_command(command->exchange)->verb;
    report_frame(command, "in", document);
    command->is_login = verb == EPP_LOGIN && !session->registrar;
    command->deadline = setup_deadline(command->setup);
    command->allocated = arena_size(&command->arena);
    if (!allowed)
        finish(command);
    else if (check_memory(command))
        start(command, verb);
    command->finished = finished;
    return command;
}

struct command *command_greet(struct session *session)
{
    struct command *command = command_new(session);
    exchange_greet(command->exchange);
    const struct exchange_outcome *outcome = exchange_outcome(command->exchange);
    command->response = frame_wrap(&command->arena, outcome->response, outcome->length);
    return command;
}

struct command *command_refuse_frame(struct session *session, enum refusal refusal,
                                     const char *format, ...)
{
    struct command *command = command_new(session);
    va_list arguments;
    va_start(arguments, format);
    const char *reason = arena_vprintf(&command->arena, format, arguments);
    va_end(arguments);
    refuse(command, refusal, RESULT_FAILED_CLOSING, reason);
    return command;
}
