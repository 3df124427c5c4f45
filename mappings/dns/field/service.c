#include "mappings/dns/field/service.h"

#include <stdlib.h>
#include <strings.h>

#include "mappings/base/text.h"
#include "mappings/dns/field/kind.h"
#include "mappings/dns/field/string.h"

enum {
    KEY_MANDATORY,
    KEY_ALPN,
    KEY_NO_DEFAULT_ALPN,
    KEY_PORT,
    KEY_IPV4_HINT,
    KEY_ECH,
    KEY_IPV6_HINT,
    KEY_DOH_PATH,
    KEY_OHTTP
};

enum value_form {
    OPAQUE,
    EMPTY,
    SINGLE, /* one field of the key's kind */
    LIST,   /* one or more of them, with commas between */
    KEY_LIST,
    STRING_LIST,
};

static const struct key {
    const char *name, *camel;
    enum value_form form;
    const struct dns_kind *kind;
} KEYS[] = {
    [KEY_MANDATORY] = {"mandatory", "mandatory", KEY_LIST, NULL},
    [KEY_ALPN] = {"alpn", "alpn", STRING_LIST, NULL},
    [KEY_NO_DEFAULT_ALPN] = {"no-default-alpn", "noDefaultAlpn", EMPTY, NULL},
    [KEY_PORT] = {"port", "port", SINGLE, &DNS_KIND_16_BITS},
    [KEY_IPV4_HINT] = {"ipv4hint", "ipv4hint", LIST, &DNS_KIND_IPV4},
    [KEY_ECH] = {"ech", "ech", SINGLE, &DNS_KIND_BASE64},
    [KEY_IPV6_HINT] = {"ipv6hint", "ipv6hint", LIST, &DNS_KIND_IPV6},
    [KEY_DOH_PATH] = {"dohpath", "dohpath", OPAQUE, NULL}, /* RFC 9461 */
    [KEY_OHTTP] = {"ohttp", "ohttp", EMPTY, NULL},         /* RFC 9540 */
};

struct param {
    uint64_t key;
    struct dns_octets value;
};

struct params {
    struct param *items;
    size_t count;
};

static const struct key *key_row(uint64_t key)
{
    static const struct key UNKNOWN = {NULL, NULL, OPAQUE, NULL};
    return key < ARRAY_COUNT(KEYS) ? &KEYS[key] : &UNKNOWN;
}

static bool is_numbered(const char *name)
{
    return strncasecmp(name, "key", strlen("key")) == 0;
}

static bool key_parse(const char *name, uint64_t *key)
{
    if (is_numbered(name))
        return text_to_number(name + strlen("key"), key) && *key <= UINT16_MAX;
    for (*key = 0; *key < ARRAY_COUNT(KEYS); ++*key)
        if (!strcasecmp(name, KEYS[*key].name) || !strcasecmp(name, KEYS[*key].camel))
            return true;
    return false;
}

/* Keys later than RFC 9460 go by number, which every name server reads. */
static const char *key_format(struct arena *arena, uint64_t key)
{
    return key <= KEY_IPV6_HINT ? KEYS[key].name
                                : text_join(arena, "key", text_from_number(arena, key), NULL);
}

static int param_compare(const void *a, const void *b)
{
    return (int)((const struct param *)a)->key - (int)((const struct param *)b)->key;
}

static void params_sort(struct params *params)
{
    if (params->count)
        qsort(params->items, params->count, sizeof *params->items, param_compare);
}

/* Reads `name` or `name=value`, and steps past it and the white space after it. */
static const char *pair_parse(const char **text, struct buffer *value)
{
    size_t length = strcspn(*text, "= \t\r\n");
    const char *name = arena_strndup(value->arena, *text, length);
    *text += length;
    *text += **text == '=';
    if (**text == '"' && !dns_string_parse_quoted(text, value))
        return NULL;
    for (bool quoted = (*text)[-1] == '"'; **text && !text_is_space(**text);) {
        int octet = quoted || **text == '"' ? -1 : dns_escape_next(text);
        if (octet < 0)
            return NULL;
        buffer_add_char(value, (char)octet);
    }
    *text += strspn(*text, " \t\r\n");
    return name;
}

/* RFC 9460 Appendix A.1: within a list, a backslash protects a comma or a backslash. */
static bool string_list_encode(struct dns_octets list, struct buffer *wire)
{
    struct buffer item = {.arena = wire->arena};
    for (size_t i = 0; i <= list.length; i++) {
        if (i == list.length || list.data[i] == ',') {
            if (!dns_octets_add_counted(wire, 1, dns_octets_of(&item)))
                return false;
            item.length = 0;
            continue;
        }
        if (list.data[i] == '\\' &&
            (++i == list.length || (list.data[i] != ',' && list.data[i] != '\\')))
            return false;
        buffer_add_char(&item, (char)list.data[i]);
    }
    return true;
}

static bool key_list_encode(char *list, struct buffer *wire)
{
    struct params keys = {0};
    for (struct param key = {0}; list;) {
        if (!key_parse(strsep(&list, ","), &key.key))
            return false;
        VEC_ADD(wire->arena, keys, key);
    }
    params_sort(&keys);
    for (size_t i = 0; i < keys.count; i++)
        dns_octets_add_number(wire, 2, keys.items[i].key);
    return true;
}

static bool value_encode(const struct key *key, struct dns_octets value, struct buffer *wire)
{
    if (key->form == OPAQUE || key->form == EMPTY)
        return dns_octets_add_counted(wire, 0, value);
    if (key->form == STRING_LIST)
        return string_list_encode(value, wire);
    if (memchr(value.data, '\0', value.length))
        return false;
    char *list = arena_strndup(wire->arena, (const char *)value.data, value.length);
    if (key->form == KEY_LIST)
        return key_list_encode(list, wire);
    struct dns_scope scope = {.arena = wire->arena, .kind = key->kind};
    while (list) {
        const char *item = key->kind->clean(&scope, strsep(&list, key->form == LIST ? "," : ""));
        if (!item || !key->kind->encode(&scope, item, wire))
            return false;
    }
    return true;
}

static bool refuse(struct dns_scope *scope, uint64_t key, const char *complaint)
{
    scope->detail = text_join(scope->arena, key_format(scope->arena, key), " ", complaint, NULL);
    return false;
}

static bool params_encode(struct dns_scope *scope, const char *text, struct buffer *wire)
{
    struct params params = {0};
    for (text += strspn(text, " \t\r\n"); *text;) {
        struct buffer value = {.arena = scope->arena}, encoded = {.arena = scope->arena};
        const char *name = pair_parse(&text, &value);
        uint64_t key;
        if (!name || !key_parse(name, &key))
            return false;
        /* §2.1: a key given by its number has its wire form for a value. */
        if (!value_encode(key_row(is_numbered(name) ? UINT16_MAX : key), dns_octets_of(&value),
                          &encoded))
            return refuse(scope, key, "has a bad value");
        VEC_ADD(scope->arena, params, (struct param){key, dns_octets_of(&encoded)});
    }
    params_sort(&params);
    for (size_t i = 0; i < params.count; i++) {
        dns_octets_add_number(wire, 2, params.items[i].key);
        if (!dns_octets_add_counted(wire, 2, params.items[i].value))
            return refuse(scope, params.items[i].key, "is too long");
    }
    return true;
}

/* Appends the first item of a value. */
static bool item_decode(const struct key *key, struct dns_octets *wire, struct buffer *out)
{
    if (key->form == STRING_LIST) {
        struct dns_octets item;
        if (!dns_octets_take_counted(wire, 1, &item))
            return false;
        for (size_t i = 0; i < item.length; i++) {
            if (item.data[i] == ',' || item.data[i] == '\\')
                buffer_add_char(out, '\\');
            buffer_add_char(out, (char)item.data[i]);
        }
        return item.length;
    }
    const char *item = NULL;
    uint64_t number;
    if (key->kind)
        item = key->kind->decode(&(struct dns_scope){.arena = out->arena, .kind = key->kind}, wire);
    else if (dns_octets_take_number(wire, 2, &number))
        item = key_format(out->arena, number);
    if (item)
        buffer_add(out, item);
    return item;
}

static bool value_decode(const struct key *key, struct dns_octets wire, struct buffer *out)
{
    if (key->form == OPAQUE)
        return dns_octets_add_counted(out, 0, wire);
    if (key->form == EMPTY)
        return !wire.length;
    while (item_decode(key, &wire, out)) {
        if (!wire.length || key->form == SINGLE)
            return !wire.length;
        buffer_add_char(out, ',');
    }
    return false;
}

static bool has_key(const struct params *params, uint64_t key)
{
    return params->count && bsearch(&(struct param){.key = key}, params->items, params->count,
                                    sizeof *params->items, param_compare);
}

/* §7.1.1 and §8: clients throw away a record that contradicts itself. */
static bool is_consistent(struct dns_scope *scope, const struct params *params)
{
    if (has_key(params, KEY_NO_DEFAULT_ALPN) && !has_key(params, KEY_ALPN))
        return refuse(scope, KEY_NO_DEFAULT_ALPN, "needs alpn");
    if (!has_key(params, KEY_MANDATORY))
        return true;
    struct dns_octets list = params->items[0].value;
    for (uint64_t key, last = KEY_MANDATORY; dns_octets_take_number(&list, 2, &key); last = key) {
        if (key <= last)
            return refuse(scope, key, "is out of place in mandatory");
        if (!has_key(params, key))
            return refuse(scope, key, "is mandatory but missing");
    }
    return true;
}

static void pair_add(struct buffer *text, const char *name, struct dns_octets value)
{
    if (text->length)
        buffer_add_char(text, ' ');
    buffer_add(text, name);
    if (value.length) {
        buffer_add_char(text, '=');
        dns_string_add_quoted(text, value);
    }
}

static bool param_decode(struct dns_scope *scope, struct dns_octets *wire, struct params *params,
                         struct buffer *text)
{
    struct param param;
    struct buffer value = {.arena = scope->arena};
    if (!dns_octets_take_number(wire, 2, &param.key) ||
        !dns_octets_take_counted(wire, 2, &param.value))
        return false;
    if (params->count && param.key <= params->items[params->count - 1].key)
        return refuse(scope, param.key, "is repeated or out of order");
    if (!value_decode(key_row(param.key), param.value, &value))
        return refuse(scope, param.key, "has a bad value");
    VEC_ADD(scope->arena, *params, param);
    pair_add(text, key_format(scope->arena, param.key), dns_octets_of(&value));
    return true;
}

static const char *params_decode(struct dns_scope *scope, struct dns_octets *wire)
{
    struct buffer text = {.arena = scope->arena};
    struct params params = {0};
    while (wire->length)
        if (!param_decode(scope, wire, &params, &text))
            return NULL;
    return is_consistent(scope, &params) ? buffer_text(&text) : NULL;
}

const struct dns_kind DNS_KIND_SVC_PARAMS = {.expected = "service parameters",
                                             .shape = DNS_WORDS,
                                             .encode = params_encode,
                                             .decode = params_decode};

bool dns_svc_param_next(struct arena *arena, const char **field, struct dns_svc_param *param)
{
    struct buffer value = {.arena = arena};
    const char *name = **field ? pair_parse(field, &value) : NULL;
    uint64_t key;
    if (!name || !key_parse(name, &key))
        return false;
    param->name = key_row(key)->camel ? key_row(key)->camel : name;
    param->value = dns_string_format(arena, dns_octets_of(&value));
    return true;
}

bool dns_svc_param_add(struct buffer *field, struct dns_svc_param param)
{
    struct buffer value = {.arena = field->arena};
    uint64_t key;
    if (!key_parse(param.name, &key) || !dns_string_parse(param.value, &value))
        return false;
    pair_add(field, param.name, dns_octets_of(&value));
    return true;
}
