/* Drives exchanges in a logged-in session, with the test in the registry's place. */
#pragma once

#include "mappings/exchange/exchange.h"
#include "mappings/rpp/json.h"
#include "tests/unit/unit.h"

#define META                                                                                  \
    "'provMetadata':{'repositoryId':'D1-TEST','spClientId':'ClientX','crClientId':'ClientX'," \
    "'crDate':'2026-01-02T03:04:05Z'}"
#define DOMAIN_JSON(members) "{'@type':'domainName','name':'a.example'," META members "}"
#define DOMAIN_XML(verb, inside)                                                              \
    "<" verb "><domain:" verb "><domain:name>a.example</domain:name>" inside "</domain:" verb \
    "></" verb ">"

struct dialogue {
    struct exchange_settings settings;
    struct exchange_session session;
    struct exchange *exchange;
    struct rpp_request *requests; /* that wait for replies */
    size_t count;
    const struct exchange_outcome *outcome;
};

/* In the test arena: ClientX's session, which named every extension but RFC 9038's. */
struct dialogue *dialogue_new(void);

/* Sends the content of a <command>, for which the RFCs' prefixes are declared. */
void dialogue_send(struct dialogue *dialogue, const char *command);
void dialogue_send_frame(struct dialogue *dialogue, const char *frame);

/* A reply, with ' for " in its body. */
struct rpp_reply reply_of(int status, const char *code, const char *body);

/* Answers each waiting request, and takes the next step. */
void dialogue_answer(struct dialogue *dialogue, struct rpp_reply reply);
void dialogue_answer_json(struct dialogue *dialogue, const json_t *body);

/* The body of the first waiting request. */
json_t *dialogue_body(const struct dialogue *dialogue);

/* Reads JSON with ' for ". */
json_t *json_of(const char *text);

void json_compare(const json_t *found, const char *expected, const char *file, int line);
#define assert_json(found, expected) json_compare(found, expected, __FILE__, __LINE__)
