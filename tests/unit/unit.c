#include "tests/unit/unit.h"

#include <string.h>

struct arena test_arena;

int unit_teardown(void **state)
{
    (void)state;
    arena_free(&test_arena);
    return 0;
}

void unit_contains(const char *text, const char *part, bool expected, const char *file, int line)
{
    if (text && (strstr(text, part) != NULL) == expected)
        return;
    print_error("expected %s\"%s\" in: %s\n", expected ? "" : "no ", part, text ? text : "(null)");
    _fail(file, line);
}
