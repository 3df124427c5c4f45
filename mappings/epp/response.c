#include "mappings/epp/response.h"

#include "mappings/base/text.h"
#include "mappings/epp/write/echo.h"

enum { MOST_REASON = 1000, DEPTH_OF_DATA = 3, DEPTH_OF_VALUE = 5 };

struct xml_writer *epp_response_part(struct epp_response *response, enum epp_namespace namespace)
{
    if (!((response->namespaces | response->unhandled) & EPP_BIT(namespace)))
        return NULL;
    response->parts[namespace].arena = response->arena;
    response->part_writer = (struct xml_writer){
        .out = &response->parts[namespace],
        .indent = response->indent,
        .depth = response->namespaces & EPP_BIT(namespace) ? DEPTH_OF_DATA : DEPTH_OF_VALUE};
    return &response->part_writer;
}

void epp_response_fail(struct epp_response *response, int code, const char *reason,
                       const struct xml_node *element)
{
    *response = (struct epp_response){
        .arena = response->arena, .indent = response->indent, .code = code, .element = element};
    if (reason)
        VEC_ADD(response->arena, response->reasons, reason);
}

static const char *one_line(struct arena *arena, const char *text)
{
    return text_cut(arena, text_collapse(arena, text), MOST_REASON);
}

/* Some clients show nothing but <msg>, so it has the first reason too. */
static void write_message(struct xml_writer *xml, const struct epp_response *response)
{
    xml_open(xml, NULL, "msg");
    xml_write_text(xml, result_text(response->code));
    if (response->reasons.count) {
        xml_write_text(xml, ": ");
        xml_write_text(xml, one_line(response->arena, response->reasons.items[0]));
    }
    for (size_t i = 0; i < response->omissions.count; i++) {
        xml_write_text(xml, i ? "; " : "; left out: ");
        xml_write_text(xml, one_line(response->arena, response->omissions.items[i]));
    }
    if (response->warning) {
        xml_write_text(xml, "; warning: ");
        xml_write_text(xml, one_line(response->arena, response->warning));
    }
    xml_close(xml);
}

/* Its value is `part`, or else the offending element. */
static void write_reason(struct xml_writer *xml, const struct epp_response *response,
                         const struct buffer *part, const char *reason)
{
    xml_open(xml, NULL, "extValue");
    xml_open(xml, NULL, "value");
    if (part)
        xml_write_fragment(xml, part);
    else
        epp_echo_write(xml, response->element, response->code);
    xml_close(xml);
    xml_write_leaf(xml, NULL, "reason", one_line(response->arena, reason));
    xml_close(xml);
}

static void write_result(struct xml_writer *xml, const struct epp_response *response)
{
    xml_open(xml, NULL, "result");
    xml_write_attribute(xml, "code", text_from_number(response->arena, (uint64_t)response->code));
    write_message(xml, response);
    for (size_t i = 0; i < response->reasons.count; i++)
        write_reason(xml, response, NULL, response->reasons.items[i]);
    for (enum epp_namespace i = 0; i < EPP_NAMESPACES; i++)
        if (response->parts[i].length && !(response->namespaces & EPP_BIT(i)))
            write_reason(
                xml, response, &response->parts[i],
                text_join(response->arena, EPP_NAMES[i].uri, " not in login services", NULL));
    xml_close(xml);
}

static void write_queue(struct xml_writer *xml, const struct epp_response *response)
{
    xml_open(xml, NULL, "msgQ");
    xml_write_attribute(xml, "count", text_from_number(response->arena, response->queue.count));
    xml_write_attribute(xml, "id", response->queue.id);
    xml_write_leaf(xml, NULL, "qDate", response->queue.queued);
    xml_write_leaf(xml, NULL, "msg", response->queue.text);
    xml_close(xml);
}

static void write_parts(struct xml_writer *xml, const struct epp_response *response,
                        const char *name, enum epp_namespace first, enum epp_namespace end)
{
    bool is_open = false;
    for (enum epp_namespace i = first; i < end; i++) {
        if (!response->parts[i].length || !(response->namespaces & EPP_BIT(i)))
            continue;
        if (!is_open)
            xml_open(xml, NULL, name);
        is_open = true;
        xml_write_fragment(xml, &response->parts[i]);
    }
    if (is_open)
        xml_close(xml);
}

void epp_response_write(const struct epp_response *response, const char *cltrid, const char *svtrid,
                        struct buffer *out)
{
    enum { ENVELOPE = 512 };
    size_t size = ENVELOPE;
    for (size_t i = 0; i < EPP_NAMESPACES; i++)
        size += response->parts[i].length;
    buffer_reserve(out, size);

    struct xml_writer xml = {.out = out, .indent = response->indent};
    xml_write_declaration(&xml);
    xml_open_namespace(&xml, NULL, "epp", EPP_URI);
    xml_open(&xml, NULL, "response");
    write_result(&xml, response);
    if (response->queue.id)
        write_queue(&xml, response);
    write_parts(&xml, response, "resData", EPP_DOMAIN, EPP_SECDNS);
    write_parts(&xml, response, "extension", EPP_SECDNS, EPP_NAMESPACES);
    xml_open(&xml, NULL, "trID");
    xml_write_leaf(&xml, NULL, "clTRID", cltrid);
    xml_write_leaf(&xml, NULL, "svTRID", svtrid);
    while (xml.depth)
        xml_close(&xml);
}
