/* The EPP reader: the input is a frame, and the registry accepts whatever it is asked. */
#include "mappings/base/text.h"
#include "tests/fuzz/fuzz.h"
#include "tests/fuzz/play.h"

#define METADATA                                                                             \
    "\"provMetadata\":{\"repositoryId\":\"R1-T\",\"spClientId\":\"ClientX\",\"crClientId\":" \
    "\"ClientX\",\"crDate\":\"2026-01-02T03:04:05Z\"},\"status\":[{\"label\":\"ok\"}],"      \
    "\"authInfo\":{\"method\":\"authinfo\",\"authdata\":\"old-secret\"}"

static const char DOMAIN[] =
    "{\"@type\":\"domainName\",\"name\":\"a.example\",\"expiryDate\":\"2028-01-02T03:04:"
    "05Z\"," METADATA ",\"dns\":{\"records\":[{\"name\":\"@\",\"type\":\"ns\",\"rdata\":{"
    "\"nsdname\":\"ns1.a.example.\"}},"
    "{\"name\":\"ns1\",\"type\":\"a\",\"rdata\":{\"address\":\"192.0.2.1\"}},"
    "{\"name\":\"@\",\"type\":\"ds\",\"rdata\":{\"keyTag\":\"1\",\"algorithm\":\"13\","
    "\"digestType\":\"2\",\"digest\":\"AB12\"}}]}}";
static const char HOST[] = "{\"@type\":\"host\",\"hostName\":\"ns1.a.example\"," METADATA
                           ",\"dns\":{\"records\":[{\"name\":\"@\",\"type\":\"a\",\"rdata\":{"
                           "\"address\":\"192.0.2.1\"}}]}}";
static const char CONTACT[] =
    "{\"@type\":\"contact\",\"id\":\"con1\"," METADATA
    ",\"contactInfo\":{\"@type\":\"Card\",\"version\":\"2.0\",\"name\":{\"full\":\"Hostmaster\"},"
    "\"addresses\":{\"addr\":{\"countryCode\":\"IE\",\"components\":[{\"kind\":\"locality\","
    "\"value\":\"Cork\"}]}},\"emails\":{\"email\":{\"address\":\"h@a.example\"}}}}";

static void accept_all(void *context, struct arena *arena, struct rpp_request *request)
{
    (void)context, (void)arena;
    const char *body = strstr(request->path, "/availability")    ? "{\"available\":true}"
                       : text_starts(request->path, "/hosts")    ? HOST
                       : text_starts(request->path, "/contacts") ? CONTACT
                                                                 : DOMAIN;
    request->reply = (struct rpp_reply){RPP_ANSWERED,    .status = 200, .code = "01000",
                                        .etag = "\"1\"", .body = body,  .length = strlen(body)};
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    /* White space at the end changes the settings, and leaves the document as it is. */
    unsigned variant = size % PLAY_LOGGED_OUT;
    if (memmem(data, size, "<login>", strlen("<login>")))
        variant |= PLAY_LOGGED_OUT;
    play_exchange(variant, (const char *)data, size, accept_all, NULL);
    return 0;
}
