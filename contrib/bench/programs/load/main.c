/* The load generator. Each session sends its next command when it has checked the last reply. */
#include <err.h>
#include <getopt.h>
#include <signal.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

#include "contrib/bench/programs/load/session.h"

static const char USAGE[] =
    "Usage: bench-load -p PORT -a CA -c CERTIFICATE -k KEY [OPTION]... COMMAND\n"
    "Sends COMMAND.request to 127.0.0.1, and looks for the lines of COMMAND.expected in each\n"
    "reply. Prints its figures as JSON.\n"
    "  -l LOGIN  speak EPP, and start each session with this command; otherwise speak HTTP\n"
    "  -s COUNT  sessions\n"
    "  -t MS     measure for so long, after a fifth of that to warm up\n"
    "  -n COUNT  or measure so many commands\n"
    "  -r        connect anew for each command; in EPP, that is the login\n"
    "  -i TURNS  measure so many times, and add them up. Before each turn, print a line and idle\n"
    "            until one is read; at the end, keep the sessions open until another is\n"
    "  -w PID    report the processor time of this process too; may repeat\n";

enum { OPENING_MOST = 64, WATCHED_MOST = 4, STALL_SECONDS = 60 };

static struct {
    struct target target;
    struct command login, command;
    unsigned session_count, most_commands, turns;
    double seconds;
    bool reconnect;
    clockid_t clocks[WATCHED_MOST]; /* the generator's own comes first */
    size_t clock_count;

    struct session *sessions;
    unsigned opened, established, busy, sent, turn;
    enum { OPENING, WARMING, MEASURING, DRAINING } phase;
    double phase_began, measured, cpu[WATCHED_MOST];
    double *latencies;
    size_t answered, capacity;
    bool advanced;
} load = {.session_count = 1, .clocks = {CLOCK_PROCESS_CPUTIME_ID}, .clock_count = 1};

static double read_clock(clockid_t clock)
{
    struct timespec time;
    if (clock_gettime(clock, &time) != 0)
        errx(1, "a watched process has ended");
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

/* The sums lose the readings at the start of each measurement, and gain those at its end. */
static void next_phase(double now)
{
    load.phase = load.phase == DRAINING ? WARMING : load.phase + 1;
    load.phase_began = now;
    if (load.phase == WARMING)
        return;
    double sign = load.phase == MEASURING ? -1 : 1;
    for (size_t i = 0; i < load.clock_count; i++)
        load.cpu[i] += sign * read_clock(load.clocks[i]);
    load.measured += sign * now;
}

static void begin_command(struct session *session, double now)
{
    if (load.phase == DRAINING || (load.most_commands && load.sent == load.most_commands))
        return;
    load.sent++;
    load.busy++;
    if (load.reconnect) {
        session_close(session);
        session_open(session, &load.target);
    } else {
        session_send(session, &load.command);
    }
    session->began = now;
}

static void end_command(struct session *session, double now)
{
    load.busy--;
    if (load.phase == MEASURING) {
        if (load.answered == load.capacity) {
            load.capacity = 2 * load.capacity + 1024;
            load.latencies = resize(load.latencies, load.capacity * sizeof *load.latencies);
        }
        load.latencies[load.answered++] = now - session->began;
        if (load.most_commands ? load.answered == (size_t)load.turn * load.most_commands
                               : now - load.phase_began >= load.seconds)
            next_phase(now);
    } else if (load.phase == WARMING && now - load.phase_began >= load.seconds / 5) {
        next_phase(now);
    }
    begin_command(session, now);
    if (!load.busy)
        event_base_loopbreak(load.target.base);
}

static void await_line(void)
{
    fflush(stdout);
    for (int c = 0; load.turns && c != '\n' && c != EOF;)
        c = getchar();
}

static void begin_load(void)
{
    if (load.turns)
        puts("idle");
    await_line();
    load.turn++;
    load.sent = 0;
    double now = read_clock(CLOCK_MONOTONIC);
    next_phase(now);
    if (load.most_commands)
        next_phase(now);
    for (unsigned i = 0; i < load.session_count; i++)
        begin_command(&load.sessions[i], now);
}

/* A session counts as open once it has logged in and had one command answered, so that an idle one
 * holds whatever a command leaves behind. */
static void on_ready(struct session *session)
{
    load.advanced = true;
    if (!session->command)
        session_send(session, load.target.is_epp ? &load.login : &load.command);
    else if (session->command == &load.login && !load.reconnect)
        session_send(session, &load.command);
    else if (load.phase != OPENING)
        end_command(session, read_clock(CLOCK_MONOTONIC));
    else if (++load.established == load.session_count)
        begin_load();
    else if (load.opened < load.session_count)
        session_open(&load.sessions[load.opened++], &load.target);
}

static void run_turn(void)
{
    if (event_base_dispatch(load.target.base) != 0 || load.phase != DRAINING)
        errx(1, "the event loop failed");
}

static void on_watchdog(evutil_socket_t socket, short what, void *context)
{
    (void)socket, (void)what, (void)context;
    if (!load.advanced)
        errx(1, "no reply for %d seconds", STALL_SECONDS);
    load.advanced = false;
}

static int compare_latencies(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void report(void)
{
    qsort(load.latencies, load.answered, sizeof *load.latencies, compare_latencies);
    printf("{\"commands\": %zu, \"seconds\": %.9f, \"p50\": %.9f, \"p99\": %.9f, \"cpu\": [",
           load.answered, load.measured, load.latencies[load.answered / 2],
           load.latencies[load.answered * 99 / 100]);
    for (size_t i = 0; i < load.clock_count; i++)
        printf("%s%.9f", i ? ", " : "", load.cpu[i]);
    puts("]}");
}

static bool take_option(int option, const char *value, SSL_CTX *tls)
{
    switch (option) {
    case 'a':
        return SSL_CTX_load_verify_file(tls, value) == 1;
    case 'c':
        return SSL_CTX_use_certificate_chain_file(tls, value) == 1;
    case 'k':
        return SSL_CTX_use_PrivateKey_file(tls, value, SSL_FILETYPE_PEM) == 1;
    case 'l':
        load.login = command_read(value, true);
        return load.target.is_epp = true;
    case 'p':
        return (load.target.port = (uint16_t)number_argument(value));
    case 's':
        return (load.session_count = number_argument(value));
    case 'n':
        return (load.most_commands = number_argument(value));
    case 't':
        return (load.seconds = number_argument(value) / 1e3) > 0;
    case 'r':
        return load.reconnect = true;
    case 'i':
        return (load.turns = number_argument(value));
    case 'w':
        return load.clock_count < WATCHED_MOST &&
               !clock_getcpuclockid((pid_t)number_argument(value),
                                    &load.clocks[load.clock_count++]);
    default:
        return false;
    }
}

/* One suite, so that every server is measured on the same. Sessions are never resumed. */
static SSL_CTX *client_context(void)
{
    SSL_CTX *tls = SSL_CTX_new(TLS_client_method());
    if (!tls || !SSL_CTX_set_min_proto_version(tls, TLS1_3_VERSION) ||
        !SSL_CTX_set_ciphersuites(tls, "TLS_AES_128_GCM_SHA256"))
        errx(1, "cannot set TLS up");
    SSL_CTX_set_verify(tls, SSL_VERIFY_PEER, NULL);
    SSL_CTX_set_mode(tls, SSL_MODE_NO_AUTO_CHAIN);
    SSL_CTX_set_read_ahead(tls, 1);
    return tls;
}

int main(int argc, char **argv)
{
    signal(SIGPIPE, SIG_IGN);
    load.target = (struct target){event_base_new(), client_context(), .on_ready = on_ready};
    for (int option; (option = getopt(argc, argv, "a:c:k:l:p:s:n:t:ri:w:")) != -1;)
        if (!take_option(option, optarg, load.target.tls))
            errx(2, "cannot use -%c %s\n%s", option, optarg ? optarg : "", USAGE);
    if (optind != argc - 1 || !load.target.port || !load.most_commands == (load.seconds <= 0))
        errx(2, "expected a port, a command, and either -t or -n\n%s", USAGE);
    load.command = command_read(argv[optind], load.target.is_epp);

    struct event *watchdog = event_new(load.target.base, -1, EV_PERSIST, on_watchdog, NULL);
    event_add(watchdog, &(struct timeval){.tv_sec = STALL_SECONDS});
    load.sessions = resize(NULL, load.session_count * sizeof *load.sessions);
    while (load.opened < load.session_count && load.opened < OPENING_MOST)
        session_open(&load.sessions[load.opened++], &load.target);
    run_turn();
    while (load.turn < load.turns) {
        begin_load();
        run_turn();
    }
    report();
    await_line();
    for (unsigned i = 0; i < load.session_count; i++)
        session_close(&load.sessions[i]);
    event_free(watchdog);
    return 0;
}
