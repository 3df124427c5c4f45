#include "mappings/formats/reader.h"

#include "mappings/base/text.h"
#include "mappings/dns/name.h"
#include "mappings/formats/detect.h"
#include "mappings/formats/dnsxml.h"
#include "mappings/formats/epp.h"
#include "mappings/formats/fred.h"
#include "mappings/formats/ird.h"
#include "mappings/formats/json_values.h"
#include "mappings/formats/ldif.h"
#include "mappings/formats/rdap.h"
#include "mappings/formats/rde.h"
#include "mappings/formats/rpp.h"
#include "mappings/formats/rri.h"
#include "mappings/formats/zone.h"

const char *const FORMAT_NAMES[] = {"rde",  "ird",  "epp",    "fred", "rri", "rdap",
                                    "ldif", "zone", "dnsxml", "rpp",  NULL};

static const enum syntax SYNTAXES[FORMATS] = {
    [FORMAT_RDE] = SYNTAX_XML,   [FORMAT_IRD] = SYNTAX_XML,   [FORMAT_EPP] = SYNTAX_XML,
    [FORMAT_FRED] = SYNTAX_XML,  [FORMAT_RRI] = SYNTAX_XML,   [FORMAT_RDAP] = SYNTAX_JSON,
    [FORMAT_LDIF] = SYNTAX_LDIF, [FORMAT_ZONE] = SYNTAX_ZONE, [FORMAT_DNSXML] = SYNTAX_XML,
    [FORMAT_RPP] = SYNTAX_JSON,
};

static const char *const SYNTAX_NAMES[] = {[SYNTAX_XML] = "XML",
                                           [SYNTAX_JSON] = "JSON",
                                           [SYNTAX_LDIF] = "LDIF",
                                           [SYNTAX_ZONE] = "a zone file"};

static const struct {
    const char *name;
    enum format format;
} ROOTS[] = {
    {"deposit", FORMAT_RDE},
    {"dnsxml", FORMAT_DNSXML},
    {"epp", FORMAT_EPP},
    {"registry-request", FORMAT_RRI},
    {"registry-response", FORMAT_RRI},
    {"domain", FORMAT_IRD},
    {"host", FORMAT_IRD},
    {"contact", FORMAT_IRD},
    {"registrar", FORMAT_IRD},
};

/* Whether what was found is what the caller said it would be. */
static bool is_wanted(struct reading *reading, enum format found, unsigned line)
{
    enum format wanted = reading->options->format;
    if (wanted == FORMAT_DETECT || wanted == found)
        return true;
    reading_bad(reading, line, "this is %s, not %s: correct --from, or leave it out",
                FORMAT_NAMES[found], FORMAT_NAMES[wanted]);
    return false;
}

static void read_frame(struct reading *reading, const struct xml_node *root)
{
    const struct xml_node *object = epp_frame_object(reading, root);
    bool is_fred = object && fred_recognises(object);
    if (object && is_wanted(reading, is_fred ? FORMAT_FRED : FORMAT_EPP, root->line))
        (is_fred ? fred_read : epp_read)(reading, object);
}

static void read_document(struct xml_pieces *pieces, const struct xml_piece *root)
{
    struct reading *reading = pieces->reading;
    enum format format = FORMAT_DETECT;
    for (size_t i = 0; i < ARRAY_COUNT(ROOTS); i++)
        if (xml_named(root->node, ROOTS[i].name))
            format = ROOTS[i].format;
    bool may_be_fred = format == FORMAT_EPP && reading->options->format == FORMAT_FRED;
    if (format == FORMAT_DETECT) {
        reading_bad(reading, root->line, "<%s> is the root of no format that can be read",
                    root->name);
    } else if (!may_be_fred && !is_wanted(reading, format, root->line)) {
        if (root->kind == PIECE_OPEN)
            xml_pieces_skip(pieces);
    } else if (format == FORMAT_RDE) {
        rde_read(pieces, root);
    } else if (format != FORMAT_DNSXML) {
        (format == FORMAT_EPP   ? read_frame
         : format == FORMAT_RRI ? rri_read
                                : ird_read)(reading, root->node);
    } else if (root->kind == PIECE_OPEN) {
        dnsxml_file_read(pieces);
    }
}

static void read_xml(struct reading *reading)
{
    struct xml_pieces *pieces = xml_pieces_start(reading);
    bool has_element = false;
    for (struct xml_piece piece; xml_pieces_next(pieces, &piece);) {
        has_element |= piece.kind != PIECE_INSTRUCTION;
        if (piece.node)
            read_document(pieces, &piece);
    }
    if (!has_element)
        input_fail(reading->input, "the file has no element");
}

static void read_json(struct reading *reading)
{
    struct json_values values = {.reading = reading};
    const json_t *json;
    unsigned line;
    while ((json = json_values_next(&values, &line))) {
        bool is_rdap = !json_object_get(json, "@type") &&
                       (reading->options->format == FORMAT_RDAP || rdap_recognises(json));
        if (is_wanted(reading, is_rdap ? FORMAT_RDAP : FORMAT_RPP, line))
            (is_rdap ? rdap_read : rpp_file_read)(reading, json, line);
    }
}

static void read_file(struct reading *reading)
{
    static void (*const READERS[])(struct reading *) = {[SYNTAX_XML] = read_xml,
                                                        [SYNTAX_JSON] = read_json,
                                                        [SYNTAX_LDIF] = ldif_read,
                                                        [SYNTAX_ZONE] = zone_read};
    struct input *input = reading->input;
    enum format format = reading->options->format;
    enum syntax found = syntax_detect(input),
                syntax = format == FORMAT_DETECT ? found : SYNTAXES[format];
    if (found == SYNTAX_EMPTY)
        input_fail(input, "the file is empty");
    else if (syntax == SYNTAX_UNKNOWN)
        input_fail(input, "the format cannot be told from the first line: give --from");
    else if (found != SYNTAX_UNKNOWN && found != syntax)
        input_fail(input,
                   arena_printf(input->arena, "this is %s, not %s: correct --from, or leave it out",
                                SYNTAX_NAMES[found], FORMAT_NAMES[format]));
    else
        READERS[syntax](reading);
    if (input->error)
        reading_bad(reading, input->line, "%s", input->error);
}

const char *format_origin(struct arena *arena, const char *text, const char **why)
{
    const char *name = dns_name_parse(arena, text, why);
    return name ? name : dns_name_read(arena, text, NULL, why);
}

bool format_read(const char *const paths[], size_t count, const struct format_options *options,
                 const struct format_sink *sink)
{
    struct reading reading = {.options = options, .sink = sink, .file = "--origin"};
    const char *why;
    if (options->origin &&
        !(reading.origin = format_origin(&reading.run_arena, options->origin, &why))) {
        reading_bad(&reading, 0, "%s", why);
        count = 0;
    }
    for (size_t i = 0; i < count && !reading.stopped; i++) {
        reading.file = text_equal(paths[i], "-") ? "(standard input)" : paths[i];
        reading.input = input_open(&reading.file_arena, paths[i], options->encoding);
        read_file(&reading);
        arena_free(&reading.file_arena);
    }
    fred_finish(&reading);
    arena_free(&reading.arena);
    arena_free(&reading.run_arena);
    return !reading.stopped;
}
