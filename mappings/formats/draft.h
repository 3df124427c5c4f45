/* An object that a reader is putting together. It remembers its first error, so a run of calls is
 * checked once, by draft_finish; each returns whether all is still well. Text may be NULL, which is
 * an error unless it says otherwise. */
#pragma once

#include "mappings/formats/reading.h"

struct draft {
    struct reading *reading;
    struct arena *arena;
    struct fault fault;
    struct object object;
    unsigned first_line;
    unsigned line; /* that is being read: it takes the blame for an error without one */
};

struct draft draft_start(struct reading *reading, enum object_kind kind, unsigned line);

/* Checks the object as a whole, drops what it has twice, and hands it to the sink, or reports it.
 */
void draft_finish(struct draft *draft);

/* The same for a registrar. Its id, provenance and card are those of the draft, a contact's. */
void draft_finish_organisation(struct draft *draft, struct organisation *organisation);

/* Reports the draft's error, if it has one, as that of a `kind` with the draft's id. */
bool draft_report(struct draft *draft, const char *kind);

static inline bool draft_ok(const struct draft *draft)
{
    return !draft->fault.code;
}

bool draft_fail(struct draft *draft, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Reports a thing as not carried, at the line being read. */
void draft_lose(struct draft *draft, const char *what);

/* Reads the name of a domain or a host. NULL after an error. */
const char *draft_name(struct draft *draft, const char *text);

/* Sets the object's name, or a contact's id. A second one must agree with the first. */
bool draft_set_id(struct draft *draft, const char *text);

/* Sets `*date` to a timestamp in UTC; a day alone is its start. NULL text changes nothing. */
bool draft_set_date(struct draft *draft, const char **date, const char *text);

/* A status of EPP, RFC 3915, RDAP (RFC 8056) or RPP, in any case, as RPP labels it. NULL when
 * objects of this kind have no such status. */
const char *draft_status_label(struct draft *draft, const char *text);
/* The same, where an unknown status is an error: it might keep a domain out of the DNS. */
const char *draft_known_status(struct draft *draft, const char *text);
void draft_add_item(struct draft *draft, enum object_list list, struct item item);

/* The rest need the object's name. */
bool draft_add_record(struct draft *draft, const char *owner, uint16_t type,
                      const char *const fields[]);

/* Adds a record that is made already, and its TTL unless that is DNS_TTL_DEFAULT. */
void draft_take_record(struct draft *draft, const struct dns_record *record, int64_t ttl);

/* Adds a domain's NS record, and returns the server's name; NULL after an error. */
const char *draft_add_name_server(struct draft *draft, const char *text);

/* Adds an address of either family. One whose owner is outside the object is not carried. */
bool draft_add_address(struct draft *draft, const char *owner, const char *text);

/* `type` is a mnemonic in any case. Of two values for one type, the lower stays (RFC 2181 §5.2). */
bool draft_set_ttl(struct draft *draft, const char *type, const char *seconds);
bool draft_set_max_sig_life(struct draft *draft, const char *seconds);
