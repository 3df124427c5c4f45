#include "mappings/xml/parser.h"
#include "mappings/xml/writer.h"
#include "tests/unit/unit.h"

static struct xml_parser *parser;
static struct fault fault;

static const struct xml_node *parse(const char *data, size_t length)
{
    fault = (struct fault){.arena = &test_arena};
    return xml_parse(parser, data, length, &(struct xml_limits){3, 2}, &fault);
}

#define PARSE(literal) parse(literal, sizeof(literal) - 1)

static void every_encoding_reads_the_same(void **state)
{
    (void)state;
    assert_string_equal(PARSE("\xEF\xBB\xBF<a>é</a>\r\n\0")->text, "é");
    assert_string_equal(PARSE("<?xml version='1.0' encoding='ISO-8859-1'?><a>\xE9</a>")->text, "é");
    assert_string_equal(PARSE("\xFF\xFE<\0a\0>\0\xE9\0<\0/\0a\0>\0")->text, "é");
    assert_string_equal(PARSE("<a><![CDATA[é]]><!-- c -->&amp;</a>")->text, "é&");
}

static void a_refused_document_does_not_spoil_the_next(void **state)
{
    (void)state;
    static const char *const CASES[][2] = {
        {"<!DOCTYPE a [<!ENTITY e 'x'>]><a>&e;</a>", "DOCTYPE"},
        {"<a><b><c><d/></c></b></a>", "more than 3 deep"},
        {"<a x='1' y='2' z='3'/>", "more than 2 attributes"},
        {"<a>secret & more</a>", "&amp;"},
        {"<p:a/>", "prefix"},
        {"<a><b></a>", "line 1"},
        {"", "expected an XML document"},
    };
    for (size_t i = 0; i < ARRAY_COUNT(CASES); i++) {
        assert_null(parse(CASES[i][0], strlen(CASES[i][0])));
        assert_int_equal(fault.code, RESULT_SYNTAX);
        assert_contains(fault.reason, CASES[i][1]);
        assert_lacks(fault.reason, "secret");
        assert_string_equal(PARSE("<a xmlns='urn:x' k='&lt;&amp;'/>")->attributes->value, "<&");
    }
}

static void written_text_reads_back_and_forbidden_characters_are_replaced(void **state)
{
    (void)state;
    struct buffer out = {.arena = &test_arena};
    struct xml_writer writer = {.out = &out};
    xml_open(&writer, NULL, "a");
    xml_write_attribute(&writer, "k", "\"<&\n\t");
    xml_write_text(&writer, "]]><&\r\x01\xFF\xEF\xBF\xBF");
    xml_close(&writer);
    const struct xml_node *node = parse(out.data, out.length);
    assert_string_equal(xml_attribute(node, "k"), "\"<&\n\t");
    assert_string_equal(node->text, "]]><&\r\uFFFD\uFFFD\uFFFD");
}

static void mixed_content_keeps_its_order_and_namespaces(void **state)
{
    (void)state;
    assert_string_equal(
        xml_inner_text(&test_arena, PARSE("<a>x<p:b xmlns:p='urn:p'>&lt;</p:b>y</a>")),
        "x<b xmlns=\"urn:p\">&lt;</b>y");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        UNIT(every_encoding_reads_the_same),
        UNIT(a_refused_document_does_not_spoil_the_next),
        UNIT(written_text_reads_back_and_forbidden_characters_are_replaced),
        UNIT(mixed_content_keeps_its_order_and_namespaces),
    };
    parser = xml_parser_new();
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    xml_parser_free(parser);
    return failed;
}
