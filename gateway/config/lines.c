#include "gateway/config/lines.h"

#include <ini.h>

#include "mappings/base/text.h"

enum { LINE_SIZE = 4096 };

static const char BOM[] = "\xEF\xBB\xBF";
static const char NO_BREAK_SPACE[] = "\xC2\xA0";
static char comment_starts[] = ";#";

struct lines {
    const char *next, *end;
    const char *line; /* the current one, with its comment */
    const struct lines_handler *handler;
    void *context;
    struct fault *fault;
};

/* Whether it is UTF-8 without control characters, tabs aside. */
static bool is_plain(const char *text)
{
    while (*text) {
        int32_t c = text_next(&text);
        if ((c < ' ' && c != '\t') || (c >= 0x7F && c < 0xA0) || c == 0xFFFE || c == 0xFFFF)
            return false;
    }
    return true;
}

/* inih tells of a section only with its first key, and cuts a long heading short. */
static void read_heading(struct lines *lines)
{
    const char *close = strchr(lines->line, ']');
    const char *rest = close ? close + 1 + strspn(close + 1, " \t") : NULL;
    if (!rest || (*rest && !strchr(comment_starts, *rest))) {
        fault_set(lines->fault, RESULT_SYNTAX, "expected [section], alone on its line");
        return;
    }
    struct arena *arena = lines->fault->arena;
    const char *heading = arena_strndup(arena, lines->line + 1, (size_t)(close - lines->line) - 1);
    if (is_plain(heading))
        lines->handler->section(lines->context, text_collapse(arena, heading));
    else
        fault_set(lines->fault, RESULT_SYNTAX, "expected UTF-8 text");
}

static char *next_line(char *out, int size, void *context)
{
    struct lines *lines = context;
    struct fault *fault = lines->fault;
    if (fault->code || lines->next == lines->end)
        return NULL;
    fault->line++;
    const char *start = lines->next, *stop = start;
    while (stop < lines->end && *stop != '\n' && *stop != '\r')
        stop++;
    lines->next = stop + (stop < lines->end);
    if (lines->next < lines->end && *stop == '\r' && *lines->next == '\n')
        lines->next++;

    const char *line = arena_strndup(fault->arena, start, (size_t)(stop - start));
    line += text_starts(line, BOM) ? sizeof BOM - 1 : 0;
    /* It comes with pasted text, and would make a [registrar] section name another clID unseen. */
    line = text_replace(fault->arena, line, NO_BREAK_SPACE, " ");
    /* To inih, an indented line would continue the value above. */
    lines->line = line += strspn(line, " \t");
    *out = '\0';
    if (memchr(start, '\0', (size_t)(stop - start)))
        fault_set(fault, RESULT_SYNTAX, "expected UTF-8 text; this looks like UTF-16, or binary");
    else if (*line == '[')
        read_heading(lines);
    else if (!*line || strchr(comment_starts, *line))
        return out;
    else if (strlen(line) >= (size_t)size - 1)
        fault_set(fault, RESULT_SYNTAX, "expected a line of at most %d bytes", size - 2);
    else if (line[strcspn(line, "=:")] != '=')
        fault_set(fault, RESULT_SYNTAX, "expected key = value");
    else
        memcpy(out, line, strlen(line) + 1);
    return out;
}

/* In "type/subtype ; version=1.0", what looks like a comment is meant as a parameter. */
static bool loses_parameter(const char *line, const char *value)
{
    const char *rest = strstr(strchr(line, '='), value);
    if (!rest || !strchr(value, '/'))
        return false;
    rest += strlen(value);
    rest += strspn(rest, " \t");
    if (*rest != ';')
        return false;
    rest += strspn(rest, "; \t");
    return rest[strcspn(rest, "= \t")] == '=';
}

static int take_setting(void *context, const char *section, const char *key, const char *value)
{
    (void)section;
    struct lines *lines = context;
    if (!is_plain(key) || !is_plain(value))
        fault_set(lines->fault, RESULT_SYNTAX, "expected UTF-8 text without control characters");
    else if (loses_parameter(lines->line, value))
        fault_set(lines->fault, RESULT_SYNTAX,
                  "%s: a ';' after a space starts a comment; expected no space before a parameter",
                  key);
    else
        lines->handler->setting(lines->context, key, value);
    return !lines->fault->code;
}

bool lines_read(const char *text, size_t length, const struct lines_handler *handler, void *context,
                struct fault *fault)
{
    /* Debian's inih takes its options at run time. */
    ini_max_line = LINE_SIZE;
    ini_inline_comment_prefixes = comment_starts;
    ini_stop_on_first_error = true;
    struct lines lines = {text, text + length, NULL, handler, context, fault};
    if (ini_parse_stream(next_line, &lines, take_setting, &lines) != 0)
        fault_set(fault, RESULT_SYNTAX, "expected key = value");
    return !fault->code;
}
