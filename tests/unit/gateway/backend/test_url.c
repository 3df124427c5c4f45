#include "tests/unit/unit.h"

#include "gateway/backend/backend.h"
#include "gateway/backend/url.h"

static void a_url_is_taken_apart(void **state)
{
    (void)state;
    struct url url;
    assert_null(url_parse(&test_arena, "HTTPS://RPP.example:443/v1/", false, &url));
    assert_true(url.secure && !url.numeric);
    assert_string_equal(url.host, "rpp.example");
    assert_string_equal(url.authority, "RPP.example");
    assert_string_equal(url.path, "/v1/");

    assert_null(url_parse(&test_arena, "http://[::1]:8080", false, &url));
    assert_true(!url.secure && url.numeric);
    assert_string_equal(url.host, "::1");
    assert_string_equal(url.authority, "[::1]:8080");
    assert_int_equal(url.port, 8080);
}

static void plain_http_is_for_loopback_unless_allowed(void **state)
{
    (void)state;
    assert_null(backend_url_check("http://localhost/rpp", false));
    assert_null(backend_url_check("http://127.1.2.3/rpp", false));
    assert_contains(backend_url_check("http://192.0.2.1/rpp", false), "allow_plaintext");
    assert_contains(backend_url_check("http://127.0.0.1.example/rpp", false), "allow_plaintext");
    assert_contains(backend_url_check("http://localhost.example/rpp", false), "allow_plaintext");
    assert_null(backend_url_check("http://192.0.2.1/rpp", true));
}

static void what_is_no_base_url_is_refused(void **state)
{
    (void)state;
    static const char *const CASES[] = {
        "",
        "rpp.example/rpp",
        "ftp://rpp.example/",
        "https:///rpp",
        "https://rpp.example/a b",
        "https://rpp.example:0/",
        "https://rpp.example:65536/",
        "https://user:secret@rpp.example/",
        "https://rpp.example/?a=b",
        "https://rpp.example/#a",
    };
    for (size_t i = 0; i < ARRAY_COUNT(CASES); i++)
        assert_contains(backend_url_check(CASES[i], true), "URL");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        UNIT(a_url_is_taken_apart),
        UNIT(plain_http_is_for_loopback_unless_allowed),
        UNIT(what_is_no_base_url_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
