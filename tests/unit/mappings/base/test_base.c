#include "mappings/base/date.h"
#include "mappings/base/map.h"
#include "mappings/base/text.h"
#include "tests/unit/unit.h"

static void count_release(void *counter)
{
    ++*(int *)counter;
}

static void a_reset_arena_hands_out_zeroed_memory_and_has_run_its_cleanups(void **state)
{
    (void)state;
    int released = 0;
    memset(arena_alloc(&test_arena, 100), 'x', 100);
    arena_defer(&test_arena, count_release, &released);
    arena_reset(&test_arena);
    assert_int_equal(released, 1);
    assert_memory_equal(arena_alloc(&test_arena, 100), (char[100]){0}, 100);
}

static void a_map_keeps_every_key_as_it_grows(void **state)
{
    (void)state;
    struct map map = {.arena = &test_arena};
    for (uint64_t i = 0; i < 5000; i++)
        assert_true(map_add(&map, text_from_number(&test_arena, i)));
    for (uint64_t i = 0; i < 6000; i++)
        assert_int_equal(map_get(&map, text_from_number(&test_arena, i)) != NULL, i < 5000);
}

static void times_go_out_in_utc(void **state)
{
    (void)state;
    static const char *const CASES[][2] = {
        {"2026-01-31T12:00:00Z", "2026-01-31T12:00:00Z"},
        {"2026-01-01T01:30:00.25+02:00", "2025-12-31T23:30:00.25Z"},
        {"2024-02-28t23:00:00-01:00", "2024-02-29T00:00:00Z"},
        {"2026-12-31T24:00:00Z", "2027-01-01T00:00:00Z"},
        {"2016-12-31T23:59:60Z", "2016-12-31T23:59:59Z"},
        {"2026-02-29T00:00:00Z", NULL},
        {"2026-01-31", NULL},
        {"2026-01-31T12:00:00+15:00", NULL},
    };
    for (size_t i = 0; i < ARRAY_COUNT(CASES); i++)
        if (!text_equal(date_to_utc(&test_arena, CASES[i][0]), CASES[i][1]))
            fail_msg("%s became %s", CASES[i][0], date_to_utc(&test_arena, CASES[i][0]));
}

static void percent_encoding_leaves_no_delimiter_and_can_be_undone(void **state)
{
    (void)state;
    const char *text = "a/b?c#d e%\r\nü", *encoded = text_percent_encode(&test_arena, text);
    assert_string_equal(encoded, "a%2Fb%3Fc%23d%20e%25%0D%0A%C3%BC");
    assert_string_equal(text_percent_decode(&test_arena, encoded), text);
    assert_null(text_percent_decode(&test_arena, "a%00"));
    assert_null(text_percent_decode(&test_arena, "a%4"));
}

static void text_is_cut_between_characters(void **state)
{
    (void)state;
    assert_string_equal(text_cut(&test_arena, "äöüß", 3), "äöü");
    assert_string_equal(text_collapse(&test_arena, "\n a \t b\r\n"), "a b");
}

static void a_pool_hands_on_blocks_that_are_wiped(void **state)
{
    (void)state;
    enum { SMALL = 3000, LARGE = 100000, ROUNDS = 20 };
    struct arena_pool pool = {0};
    struct arena one = {.pool = &pool}, other = {.pool = &pool};
    const char *kept = arena_strdup(&other, "kept");
    for (unsigned round = 0; round < ROUNDS; round++) {
        for (unsigned i = 0; i <= round; i++) {
            size_t size = i == 5 ? LARGE : SMALL;
            char *memory = arena_alloc(&one, size);
            assert_memory_equal(memory, arena_alloc(&test_arena, size), size);
            memset(memory, 'x', size);
        }
        arena_reset(&one);
        assert_int_equal(arena_size(&one), 0);
    }
    assert_string_equal(kept, "kept");
    arena_free(&other);
    arena_pool_free(&pool);
}

static void what_is_set_aside_outlasts_what_the_arena_gets_meanwhile(void **state)
{
    (void)state;
    int earlier = 0, meanwhile = 0;
    const char *kept = arena_strdup(&test_arena, "kept");
    arena_defer(&test_arena, count_release, &earlier);

    struct arena aside = arena_set_aside(&test_arena);
    const char *added = arena_strdup(&aside, "added");
    size_t size = arena_size(&aside);
    arena_alloc(&test_arena, 100000);
    arena_defer(&test_arena, count_release, &meanwhile);
    arena_restore(&test_arena, aside);

    assert_int_equal(arena_size(&test_arena), size);
    assert_string_equal(kept, "kept");
    assert_string_equal(added, "added");
    assert_true(!earlier && meanwhile == 1);
    arena_reset(&test_arena);
    assert_true(earlier == 1 && meanwhile == 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        UNIT(a_pool_hands_on_blocks_that_are_wiped),
        UNIT(a_reset_arena_hands_out_zeroed_memory_and_has_run_its_cleanups),
        UNIT(what_is_set_aside_outlasts_what_the_arena_gets_meanwhile),
        UNIT(a_map_keeps_every_key_as_it_grows),
        UNIT(times_go_out_in_utc),
        UNIT(percent_encoding_leaves_no_delimiter_and_can_be_undone),
        UNIT(text_is_cut_between_characters),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
