/* What the commands of domains, hosts and contacts have in common. */
#pragma once

#include "mappings/epp/read/value.h"

/* These add to the object of a create, or to the part of an update that is being read. What that
 * part has named before is not added again. */
bool epp_add_item(struct epp_reader *reader, const struct xml_node *node, enum object_list list,
                  struct item item);
bool epp_add_record(struct epp_reader *reader, const struct xml_node *node,
                    const struct dns_record *record);

/* The TTLs and maxSigLife of a create or an update. */
struct dns_data *epp_controls(struct epp_reader *reader);

/* Reads an element of RFC 5732's addrType as a record of `owner`. */
bool epp_read_address(struct epp_reader *reader, const struct xml_node *node, const char *owner,
                      struct dns_record *record);

/* For rules: the object's name or id, one of those in a check, a <status>, and an <authInfo>. */
bool epp_read_id(struct epp_reader *reader, const struct xml_node *node, int unused);
bool epp_read_candidate(struct epp_reader *reader, const struct xml_node *node, int unused);
bool epp_read_status(struct epp_reader *reader, const struct xml_node *node, int unused);
bool epp_read_auth_info(struct epp_reader *reader, const struct xml_node *node, int unused);

/* clang-format off */
#define EPP_RULE_ID(name) {name, RULE_REQUIRED, .read = epp_read_id}
#define EPP_RULE_CANDIDATES(name) {name, RULE_REQUIRED | RULE_MANY, .read = epp_read_candidate}
#define EPP_RULE_STATUS {"status", RULE_MANY, .read = epp_read_status, .attributes = {"s", "lang"}}
#define EPP_RULE_AUTH_INFO {"authInfo", RULE_NESTED, .read = epp_read_auth_info}
#define EPP_RULE_PART(name, part, rules) {name, 0, part, epp_read_part, .children = (rules)}
#define EPP_RULES_UPDATE(id, add_or_remove, change)         \
    EPP_RULE_ID(id),                                        \
    EPP_RULE_PART("add", PART_ADD, add_or_remove),          \
    EPP_RULE_PART("rem", PART_REMOVE, add_or_remove),       \
    EPP_RULE_PART("chg", PART_CHANGE, change),              \
    {0}
/* clang-format on */
