/* An object while it is written as EPP, in an info response or in a create command. Whatever the
 * object holds, the result is valid by the schemas: an optional value that has no EPP form is left
 * out with a note, and any other sets the fault, after which what was written must be dropped. */
#pragma once

#include "mappings/epp/command.h"
#include "mappings/model/compare.h"
#include "mappings/model/delegation.h"
#include "mappings/xml/writer.h"

struct epp_view {
    struct arena *arena;
    struct fault *fault;
    struct phrases *notes;
    const struct object *object;
    const enum record_role *roles; /* of a domain's records */
    const struct policy *policy;
    bool is_create;
    enum hosts_filter hosts;
    enum ttl_info ttl_info;

    struct xml_writer *xml;
    const char *prefix; /* of the namespace that is being written */
};

/* Writes what one namespace has to say about the object, which may be nothing. */
void epp_view_write(struct epp_view *view, enum epp_namespace namespace, struct xml_writer *xml);

/* The writer of each namespace. */
void epp_domain_write(struct epp_view *view);
void epp_host_write(struct epp_view *view);
void epp_contact_write(struct epp_view *view);
void epp_secdns_write(struct epp_view *view);
void epp_ttl_write(struct epp_view *view);
void epp_rgp_write(struct epp_view *view);
void epp_idn_write(struct epp_view *view);
void epp_records_write(struct epp_view *view);

/* Opens a namespace's <create> or <infData>. */
void epp_view_open(struct epp_view *view, enum epp_namespace namespace);

/* Writes nothing for NULL. */
void epp_view_leaf(struct epp_view *view, const char *name, const char *text);

/* Writes <name attribute="value">text</name>. */
void epp_view_tagged(struct epp_view *view, const char *name, const char *attribute,
                     const char *value, const char *text);

/* Notes that something was left out. */
void epp_view_note(struct epp_view *view, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Sets the fault, for something that cannot be left out. */
void epp_view_fail(struct epp_view *view, const char *problem);

/* Whether a record can be shown. One that cannot sets the fault. */
bool epp_view_can_show(struct epp_view *view, const struct dns_record *record);

/* The domain's records of one role that can be shown, each once. */
struct dns_records epp_view_records(struct epp_view *view, enum record_role role);

/* An A or AAAA record, as an element of RFC 5732's addrType. */
void epp_view_address(struct epp_view *view, const char *name, const struct dns_record *record);
