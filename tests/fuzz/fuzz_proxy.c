/* The PROXY header: the verdict does not depend on how much has arrived after it. */
#include "gateway/transport/proxy.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *text = (const char *)data;
    struct address client = {0}, again = {0}, parsed;
    size_t whole, other;
    enum proxy_state state = proxy_parse(text, size, &whole, &client);
    REQUIRE(state != PROXY_PARTIAL || size < PROXY_MOST_BYTES);
    if (state != PROXY_WHOLE)
        return 0;
    REQUIRE(whole > 0 && whole <= size);
    REQUIRE(proxy_parse(text, whole - 1, &other, &again) == PROXY_PARTIAL);
    REQUIRE(proxy_parse(text, whole, &other, &again) == PROXY_WHOLE && other == whole);
    REQUIRE(memcmp(&client, &again, sizeof client) == 0);
    REQUIRE(address_parse_with_port(address_format_with_port(&client).text, &parsed));
    REQUIRE(memcmp(&client, &parsed, sizeof client) == 0);
    return 0;
}
