/* What every unit test includes: cmocka, and an arena that is empty at the start of each test. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "mappings/base/arena.h"

extern struct arena test_arena;

int unit_teardown(void **state);
void unit_contains(const char *text, const char *part, bool expected, const char *file, int line);

#define UNIT(test) cmocka_unit_test_teardown(test, unit_teardown)
#define assert_contains(text, part) unit_contains(text, part, true, __FILE__, __LINE__)
#define assert_lacks(text, part) unit_contains(text, part, false, __FILE__, __LINE__)
