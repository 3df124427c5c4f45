/* Restore requests and reports (RFC 3915 §4.2.5). */
#include "mappings/base/date.h"
#include "mappings/epp/read/rules.h"
#include "mappings/xml/writer.h"

#define FIELD(name) ((int)offsetof(struct restore, name))

static const char **field_at(struct epp_reader *reader, int offset)
{
    return (const char **)(void *)((char *)&reader->command->restore + offset);
}

static bool read_text(struct epp_reader *reader, const struct xml_node *node, int offset)
{
    *field_at(reader, offset) = xml_inner_text(reader->arena, node);
    return epp_check_language(reader, node);
}

static bool read_time(struct epp_reader *reader, const struct xml_node *node, int offset)
{
    *field_at(reader, offset) = date_to_utc(reader->arena, epp_token(reader, node));
    return *field_at(reader, offset) ||
           xml_fail(reader->fault, node, RESULT_VALUE,
                    "expected a date and time, such as 2030-01-31T12:00:00Z");
}

static bool read_statement(struct epp_reader *reader, const struct xml_node *node, int unused)
{
    (void)unused;
    VEC_ADD(reader->arena, reader->command->restore.statements,
            xml_inner_text(reader->arena, node));
    return epp_check_language(reader, node);
}

static bool read_report(struct epp_reader *reader, const struct xml_node *node, int unused)
{
    (void)unused;
    enum { TEXT = RULE_REQUIRED | RULE_NESTED };
    static const struct epp_rule RULES[] = {
        {"preData", TEXT, FIELD(before), .read = read_text},
        {"postData", TEXT, FIELD(after), .read = read_text},
        {"delTime", RULE_REQUIRED, FIELD(deleted), .read = read_time},
        {"resTime", RULE_REQUIRED, FIELD(restored), .read = read_time},
        {"resReason", TEXT, FIELD(reason), .read = read_text, .attributes = {"lang"}},
        {"statement", TEXT | RULE_MANY, .read = read_statement, .attributes = {"lang"}},
        {"other", RULE_NESTED, FIELD(other), .read = read_text},
        {0},
    };
    if (xml_is_empty(node))
        return true;
    reader->command->restore.has_report = true;
    return epp_check_count(reader, node, "statement", 2) && epp_read_children(reader, node, RULES);
}

static bool read_restore(struct epp_reader *reader, const struct xml_node *node, int unused)
{
    (void)unused;
    static const char *const OPS[] = {"request", "report", NULL};
    static const struct epp_rule RULES[] = {{"report", RULE_NESTED, .read = read_report}, {0}};
    struct restore *restore = &reader->command->restore;
    if (restore->op != RESTORE_NONE)
        return xml_fail(reader->fault, node, RESULT_POLICY, "expected one restore in a command");
    int op = epp_read_choice(reader, node, "op", OPS, -1);
    if (op < 0 || !epp_read_children(reader, node, RULES))
        return false;
    restore->op = op ? RESTORE_REPORT : RESTORE_REQUEST;
    return restore->op == RESTORE_REQUEST || restore->has_report ||
           xml_fail(reader->fault, node, RESULT_MISSING,
                    "expected <rgp:report> with op=\"report\"");
}

bool epp_restore_finish(struct epp_reader *reader, const struct xml_node *node)
{
    return reader->command->restore.op == RESTORE_NONE ||
           change_is_empty(&reader->command->change) ||
           xml_fail(reader->fault, node, RESULT_POLICY,
                    "expected no other change beside <rgp:restore>; send them in two commands");
}

static const struct epp_rule UPDATE[] = {
    {"restore", RULE_REQUIRED | RULE_NESTED, .read = read_restore, .attributes = {"op"}},
    {0},
};

const struct epp_rule EPP_RGP_RULE = {"update", .children = UPDATE};
