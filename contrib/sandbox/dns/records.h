/* An object's `dns` member. It is stored as the client spelled it, and judged by what it means. */
#pragma once

#include "contrib/sandbox/dns/rrtype.h"

struct record {
    json_t *json;
    const char *path; /* its JSONPath */
    const struct rrtype *type;
    const char *owner; /* in lower case, with no final dot */
    const char *value; /* equal for equal rdata; the name in an ns, the address in an a or aaaa */
};

struct records {
    const char *apex;
    struct record *items;
    size_t count;
};

/* The `dns.records` array of an object, or NULL. */
json_t *records_json(const json_t *object);

/* Reads the records of the object named `apex`. Refuses unknown types, bad rdata, owners outside
 * the object, and repeats. */
bool records_read(struct call *call, const char *apex, const json_t *object,
                  struct records *records);

bool record_is(const struct record *record, const char *type);

/* The `value` of a ds record with this rdata. */
const char *record_ds_value(struct call *call, const json_t *rdata);

/* Whether `name` is `apex` or lies under it. Both are in lower case. */
bool records_name_is_within(const char *name, const char *apex);

/* Whether the record is the address of a name server that an ns record names. */
bool records_is_glue(const struct records *records, const struct record *record);

/* Refuses an address at which no name server could be reached, such as a loopback one. */
bool record_check_reachable(struct call *call, const struct record *record);
