/* DNS records as XML (draft-daley-dnsxml-00). */
#pragma once

#include "mappings/dns/record.h"
#include "mappings/xml/writer.h"

#define DNSXML_URI "urn:ietf:params:xml:ns:dns"

struct dnsxml_entry {
    const struct xml_node *element;
    /* For an <RRset> itself, which comes before its records: only the owner and type are set. */
    struct dns_record record;
    bool is_rrset;
    int64_t ttl; /* its own or its RRset's; DNS_TTL_DEFAULT without one */
};

struct dnsxml_entries {
    struct dnsxml_entry *items;
    size_t count;
};

/* Appends what a <dnsxml> element holds. Owners are read as dns_owner_parse does, and a missing
 * one is the RRset's or else the apex; they may lie outside it. An RRset without one has its first
 * record's. Fails, naming the record, with 2306 for a class other than IN or a record that
 * contradicts its RRset, 2005 for rdata that does not parse, 2004 for a TTL out of range, 2003 for
 * a missing attribute, and 2001 for an unknown element or attribute. */
bool dnsxml_read(const struct xml_node *dnsxml, const char *apex, struct dnsxml_entries *entries,
                 struct fault *fault);

/* Writes a <dnsxml> element that is valid by the draft's schema. `data` must have records, none
 * with a defect; each gets its type's TTL, if `data` has one. */
void dnsxml_write(struct xml_writer *writer, const struct dns_data *data);
