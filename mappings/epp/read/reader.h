/* Reads the elements of a command by tables of rules. Children may come in any order, and an
 * element may be repeated with the same value; whatever no rule names is refused. Every function
 * that returns false has set the fault. */
#pragma once

#include "mappings/base/map.h"
#include "mappings/epp/command.h"

enum epp_part { PART_CREATE, PART_ADD, PART_REMOVE, PART_CHANGE, PARTS };

enum { EPP_SLOTS = 8 };

struct epp_reader {
    struct arena *arena;
    struct fault *fault;
    const struct policy *policy;
    struct epp_command *command;

    enum epp_part part;           /* where the element being read stands */
    const char *slots[EPP_SLOTS]; /* values that wait for the end of their parent */
    struct map seen[PARTS];       /* what each part has named, so that repeats are merged */
    struct map ttls;              /* from a type to the seconds that the command gave it */
    unsigned secdns_interfaces;   /* a bit for each enum secdns_interface in use */
    struct postal *postal;
};

enum {
    RULE_REQUIRED = 1 << 0,
    RULE_MANY = 1 << 1,
    RULE_NESTED = 1 << 2, /* it may hold elements, and `read` sees to them */
    RULE_OPEN = 1 << 3,   /* `read` sees to its attributes too */
};

/* A table of rules ends with a zeroed one, and is applied in its own order. */
struct epp_rule {
    const char *name;
    unsigned flags;
    int argument; /* for `read` */
    bool (*read)(struct epp_reader *reader, const struct xml_node *node, int argument);
    const struct epp_rule *children; /* read after `read`, which may then be NULL */
    const char *attributes[2];
};

/* Reads one element by its rule. */
bool epp_read_element(struct epp_reader *reader, const struct xml_node *node,
                      const struct epp_rule *rule);

/* Reads the children of `node`, which share its namespace. */
bool epp_read_children(struct epp_reader *reader, const struct xml_node *node,
                       const struct epp_rule rules[]);

/* Refuses text between the children of `node`. */
bool epp_check_no_text(struct epp_reader *reader, const struct xml_node *node);

/* Refuses an element that has children of two names where the schema offers a choice. */
bool epp_check_choice(struct epp_reader *reader, const struct xml_node *node, const char *one,
                      const char *other);

/* Refuses an element that has more than `most` children of one name. */
bool epp_check_count(struct epp_reader *reader, const struct xml_node *node, const char *name,
                     unsigned most);

/* For rules. The first sets the part to its argument. The second is for an element that the schema
 * leaves open and the RFC wants empty: give it RULE_NESTED | RULE_OPEN. The third refuses with
 * 2102. */
bool epp_read_part(struct epp_reader *reader, const struct xml_node *node, int part);
bool epp_read_empty(struct epp_reader *reader, const struct xml_node *node, int unused);
bool epp_read_unsupported(struct epp_reader *reader, const struct xml_node *node, int unused);
