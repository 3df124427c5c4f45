/* The configuration: a refusal names the file, and what `check` prints reads back the same. */
#include "gateway/config/config.h"
#include "mappings/base/text.h"
#include "tests/fuzz/fuzz.h"

/* Beyond this, a printed line can be longer than a line may be. */
enum { MOST_ROUND_TRIP = 3000 };

static const char *reprint(struct arena *arena, const char *text, size_t length)
{
    const char *error = NULL;
    const struct config *config =
        config_parse(arena, "/etc/fuzz.conf", text, length, CONFIG_CLIENT, &error);
    if (!config) {
        REQUIRE(text_starts(error, "/etc/fuzz.conf:") && !strchr(error, '\n'));
        return NULL;
    }
    char *printed;
    FILE *out = open_memstream(&printed, &length);
    config_print(config, out);
    fclose(out);
    arena_defer(arena, free, printed);
    return printed;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct arena arena = {0};
    const char *printed = reprint(&arena, (const char *)data, size);
    if (printed && size < MOST_ROUND_TRIP)
        REQUIRE(text_equal(reprint(&arena, printed, strlen(printed)), printed));
    arena_free(&arena);
    return 0;
}
