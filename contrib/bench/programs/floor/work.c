#include "contrib/bench/programs/floor/work.h"

#include <err.h>
#include <jansson.h>
#include <libxml/parserInternals.h>
#include <stdalign.h>
#include <string.h>

static xmlParserCtxt *parser; /* NULL when nothing is parsed */
static json_t *pattern;       /* NULL when nothing is built */

/* jansson's memory costs next to nothing. */
static struct {
    alignas(max_align_t) char bytes[1 << 20];
    size_t used;
} heap;

static void *heap_take(size_t size)
{
    char *memory = heap.bytes + heap.used;
    heap.used += (size + sizeof(void *) - 1) / sizeof(void *) * sizeof(void *);
    return heap.used <= sizeof heap.bytes ? memory : NULL;
}

static void heap_keep(void *memory)
{
    (void)memory;
}

static void on_element(void *context, const xmlChar *name, const xmlChar *prefix,
                       const xmlChar *uri)
{
    (void)context, (void)name, (void)prefix, (void)uri;
}

void work_choose(const char *mode, const char *body)
{
    if (strcmp(mode, "relay") == 0)
        return;
    if (strcmp(mode, "build") == 0) {
        if (!(pattern = json_loads(body, 0, NULL)))
            errx(2, "build: expected a request with a JSON body");
    } else if (strcmp(mode, "parse") != 0) {
        errx(2, "%s: expected relay, parse or build", mode);
    }
    parser = xmlNewParserCtxt();
    *parser->sax = (xmlSAXHandler){.initialized = XML_SAX2_MAGIC, .endElementNs = on_element};
    json_set_alloc_funcs(heap_take, heap_keep);
}

/* Makes each value once and visits it once, as building a body and writing it must.
 * json_deep_copy would also look for cycles. */
static json_t *build(json_t *value)
{
    const char *name;
    json_t *made, *inner;
    size_t number;
    if (json_is_object(value)) {
        made = json_object();
        json_object_keylen_foreach (value, name, number, inner)
            json_object_setn_new_nocheck(made, name, number, build(inner));
    } else if (json_is_array(value)) {
        made = json_array();
        json_array_foreach (value, number, inner)
            json_array_append_new(made, build(inner));
    } else {
        made = json_copy(value);
    }
    return made;
}

void work_on_frame(const char *text)
{
    if (!parser)
        return;
    xmlCtxtReset(parser);
    inputPush(parser, xmlNewStringInputStream(parser, (const xmlChar *)text));
    if (xmlParseDocument(parser) != 0)
        errx(1, "a frame is not XML");
    heap.used = 0;
    if (pattern)
        build(pattern);
    if (heap.used > sizeof heap.bytes)
        errx(1, "the request's body is too large");
}

void work_on_reply(const char *body, size_t length)
{
    heap.used = 0;
    if (parser && !json_loadb(body, length, 0, NULL))
        errx(1, "a reply is not JSON");
}
