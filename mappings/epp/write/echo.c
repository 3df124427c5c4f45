#include "mappings/epp/write/echo.h"

#include "mappings/base/text.h"
#include "mappings/epp/namespace.h"

enum { MOST_ECHOED = 255 };

/* Of an element that was not understood, nobody knows what it holds. */
static bool is_understood(const struct xml_node *node, int code)
{
    if (code == RESULT_SYNTAX || code == RESULT_UNKNOWN_COMMAND || code == RESULT_NO_EXTENSION ||
        code == RESULT_NO_OBJECT)
        return false;
    for (; node; node = node->parent)
        if (text_equal(node->name, "authInfo") || text_equal(node->name, "loginSec"))
            return false;
    return true;
}

/* Whether every parser will take it as the name of a namespace. */
static bool is_plain_uri(const char *uri)
{
    static const char *const SCHEMES[] = {"urn:", "http://", "https://"};
    for (size_t i = 0; i < ARRAY_COUNT(SCHEMES); i++) {
        if (!text_starts(uri, SCHEMES[i]) || text_starts(uri, "http://www.w3.org/"))
            continue;
        const char *c = uri + strlen(SCHEMES[i]);
        while (text_is_letter(*c) || text_is_digit(*c) || (*c && strchr(i ? "-._/" : "-._:", *c)))
            c++;
        return !*c;
    }
    return false;
}

void epp_echo_write(struct xml_writer *xml, const struct xml_node *node, int code)
{
    struct arena *arena = xml->out->arena;
    if (!node || text_equal(node->uri, EPP_URI) || !is_plain_uri(node->uri) ||
        strlen(node->name) > MOST_ECHOED) {
        xml_write_leaf(xml, NULL, "undef", "");
        return;
    }
    enum epp_namespace namespace = epp_namespace_find(node->uri);
    const char *prefix = namespace == EPP_NAMESPACES ? NULL : EPP_NAMES[namespace].prefix;
    xml_open_namespace(xml, prefix ? prefix : "unknown", node->name, node->uri);
    if (is_understood(node, code)) {
        for (size_t i = 0; i < node->attribute_count; i++)
            if (!*node->attributes[i].uri)
                xml_write_attribute(xml, node->attributes[i].name,
                                    text_cut(arena, node->attributes[i].value, MOST_ECHOED));
        xml_write_text(xml, text_cut(arena, text_collapse(arena, node->text), MOST_ECHOED));
    }
    xml_close(xml);
}
