/* The configuration file, and the addresses in it. */
#include "gateway/config/config.h"
#include "mappings/base/text.h"
#include "tests/unit/unit.h"

#define URL "[rpp]\nurl = https://rpp.example/rpp\n"
#define PIN "00112233445566778899aabbccddeeff00112233445566778899aabbccddeeff"

static const char *error;

static const struct config *parse(const char *text, enum config_use use)
{
    error = NULL;
    return config_parse(&test_arena, "/nowhere/a.conf", text, strlen(text), use, &error);
}

static const struct config *accepted(const char *text)
{
    const struct config *config = parse(text, CONFIG_CLIENT);
    if (!config)
        fail_msg("%s", error);
    return config;
}

static void what_is_not_set_has_its_default(void **state)
{
    (void)state;
    const struct config *config = accepted(URL);
    assert_string_equal(address_format_with_port(&config->listen.items[0]).text, "0.0.0.0:700");
    assert_int_equal(config->timeout_ms, 10000);
    assert_int_equal(config->limits.frame_size, 1048576);
    assert_int_equal(config->unlisted, UNLISTED_COMMON_NAME);
    assert_int_equal(config->admin_listen.count, 0);
    assert_true(config->verify_login);
}

static void a_file_is_read_as_editors_save_it(void **state)
{
    (void)state;
    const struct config *config = accepted("\xEF\xBB\xBF# comment\r\n"
                                           "  [ RPP ] ; here\r\n"
                                           "\tURL=https://rpp.example/rpp/ ; the registry\r\n"
                                           "    timeout = 2.5 # seconds\r"
                                           "forward_address = Yes\n"
                                           "ca =\xC2\xA0sub/ca.pem\n"
                                           "[registrar ClientX\xC2\xA0]");
    assert_non_null(config_registrar(config, "ClientX"));
    assert_string_equal(config->exchange.rpp.base_url, "https://rpp.example/rpp");
    assert_int_equal(config->timeout_ms, 2500);
    assert_true(config->forward_address);
    assert_string_equal(config->backend.ca, "/nowhere/sub/ca.pem");
}

static void a_fingerprint_is_taken_as_tools_print_it(void **state)
{
    (void)state;
    const struct config *config = accepted(
        URL "[registrar ClientX]\ncertificate_sha256 = " PIN "\n"
            "certificate_sha256 = sha256 Fingerprint=00:11:22:33:44:55:66:77:88:99:AA:BB:CC:DD:"
            "EE:FF:00:11:22:33:44:55:66:77:88:99:AA:BB:CC:DD:EE:FF\n[registrar ClientY]\n");
    const fingerprint_list *pins = &config_registrar(config, "ClientX")->pins;
    assert_int_equal(pins->count, 2);
    assert_int_equal(pins->items[0].bytes[10], 0xAA);
    assert_memory_equal(&pins->items[0], &pins->items[1], sizeof *pins->items);
    assert_int_equal(config_registrar(config, "ClientY")->pins.count, 0);
    assert_null(config_registrar(config, "ClientZ"));
}

static void a_mistake_is_named_with_its_line(void **state)
{
    (void)state;
    static const char *const CASES[][2] = {
        {"colour = red", ":3: unknown key 'colour' in [rpp]: expected one of url,"},
        {"[limit]", ":3: unknown section [limit]"},
        {"[limits", ":3: expected [section]"},
        {"timeout", ":3: expected key = value"},
        {"timeout = 10s", ":3: [rpp] timeout = 10s: expected a number of seconds"},
        {"timeout = 1.000", "at most two decimals"},
        {"timeout =", "expected a number of seconds"},
        {"timeout = 1\ntimeout = 2", ":4: [rpp] timeout: expected once, but it is on line 3"},
        {"discovery = maybe", "expected yes or no"},
        {"media_type = application/json ; v=1", "starts a comment"},
        {"profile = caf\xE9", ":3: expected UTF-8"},
        {"url = http://rpp.example/rpp", ":3: [rpp] url = http://rpp.example/rpp: expected"},
        {"certificate = a.pem", ":3: [rpp] certificate: expected private_key as well"},
        {"[limits]\nsessions = -1", ":4: [limits] sessions = -1: expected a whole number"},
        {"[limits]\nsessions = 4294967297", "expected a whole number"},
        {"[epp]\nlisten = 700", "expected an IP address and a port"},
        {"[epp]\nlisten = ::1:700", "expected an IP address and a port"},
        {"[epp]\nserver_id = \"Registry\"", "without quotes"},
        {"[ttl]\nns = 60 30 90", "minimum, default and maximum"},
        {"[dns]\nrecord_types = mx wrong", "not wrong"},
        {"[registrar]", "expected [registrar ID]"},
        {"[registrar abc]\n[registrar ABC]", ":4: [registrar ABC]: expected one section"},
        {"[registrar abc]\nallow_from =", "expected an IP address"},
        {"[registrar abc]\nallow_from = 192.0.2.1/24", "no bit set"},
        {"[registrar abc]\ncertificate_sha256 =", "64 hexadecimal digits"},
        {"[registrar abc]\ncertificate_sha256 = " PIN "00", "64 hexadecimal digits"},
    };
    for (size_t i = 0; i < ARRAY_COUNT(CASES); i++) {
        assert_null(parse(text_join(&test_arena, URL, CASES[i][0], NULL), CONFIG_CLIENT));
        assert_contains(error, "/nowhere/a.conf:");
        assert_contains(error, CASES[i][1]);
    }
}

static void a_password_in_a_url_is_not_repeated(void **state)
{
    (void)state;
    assert_null(parse("[rpp]\nurl = https://user:secret@rpp.example/", CONFIG_CLIENT));
    assert_lacks(error, "secret");
}

static void a_server_needs_a_way_to_know_its_clients(void **state)
{
    (void)state;
#define KEYS URL "[epp]\ncertificate = a.pem\nprivate_key = a.key\n"
    assert_null(parse(URL, CONFIG_SERVER));
    assert_contains(error, "[epp] certificate is missing");
    assert_null(parse(KEYS, CONFIG_SERVER));
    assert_contains(error, "client_ca is missing");
    assert_non_null(parse(KEYS "[registrar abc]\ncertificate_sha256 = " PIN, CONFIG_SERVER));
}

static void a_range_has_its_own_addresses_and_no_others(void **state)
{
    (void)state;
    static const struct {
        const char *range, *address;
        bool inside;
    } CASES[] = {
        {"192.0.2.128/25", "192.0.2.255", true},
        {"192.0.2.128/25", "192.0.2.127", false},
        {"192.0.2.1", "::ffff:192.0.2.1", true},
        {"192.0.2.1", "192.0.2.2", false},
        {"0.0.0.0/0", "203.0.113.9", true},
        {"0.0.0.0/0", "2001:db8::1", false},
        {"::/0", "2001:db8::1", true},
        {"::/0", "203.0.113.9", false},
        {"2001:db8::/33", "2001:db8:7fff::", true},
        {"2001:db8::/33", "2001:db8:8000::", false},
    };
    for (size_t i = 0; i < ARRAY_COUNT(CASES); i++) {
        struct network network;
        struct address address;
        assert_true(network_parse(CASES[i].range, &network));
        assert_true(address_parse(CASES[i].address, AF_UNSPEC, &address));
        assert_int_equal(networks_contain(&network, 1, &address), CASES[i].inside);
    }
    static const char *const WRONG[] = {"",       "/8",     "192.0.2.0/", "192.0.2.0/33",
                                        "::/129", "192.0.2"};
    for (size_t i = 0; i < ARRAY_COUNT(WRONG); i++)
        assert_false(network_parse(WRONG[i], &(struct network){0}));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        UNIT(what_is_not_set_has_its_default),
        UNIT(a_file_is_read_as_editors_save_it),
        UNIT(a_fingerprint_is_taken_as_tools_print_it),
        UNIT(a_mistake_is_named_with_its_line),
        UNIT(a_password_in_a_url_is_not_repeated),
        UNIT(a_server_needs_a_way_to_know_its_clients),
        UNIT(a_range_has_its_own_addresses_and_no_others),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
