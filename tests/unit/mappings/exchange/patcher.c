#include "tests/unit/mappings/exchange/patcher.h"

#include "mappings/base/text.h"
#include "tests/unit/unit.h"

static bool fits(json_t *match, const json_t *element)
{
    const char *name;
    json_t *value;
    bool all = true;
    json_object_foreach (match, name, value)
        all &= json_is_object(value) ? fits(value, json_object_get(element, name))
                                     : json_equal(value, json_object_get(element, name));
    return all;
}

static void remove_matching(json_t *array, json_t *match)
{
    size_t before = json_array_size(array);
    for (size_t i = before; i--;)
        if (fits(match, json_array_get(array, i)))
            json_array_remove(array, i);
    assert_true(json_array_size(array) < before);
}

static void apply_one(json_t *parent, const json_t *operation)
{
    static const char *const ARRAYS[] = {"records",     "status",     "contacts",
                                         "nameservers", "nameserver", NULL};
    const char *op = json_string_value(json_object_get(operation, "op"));
    char *name =
        arena_strdup(&test_arena, json_string_value(json_object_get(operation, "path"))) + 1;
    for (char *slash; (slash = strchr(name, '/')); name = slash + 1) {
        *slash = '\0';
        parent = json_object_get(parent, name);
    }
    assert_true(json_is_object(parent));
    const json_t *value = json_object_get(operation, "value");
    if (text_index(name, ARRAYS) < 0) {
        assert_int_equal(json_object_get(parent, name) == NULL, text_equal(op, "add"));
        if (value)
            json_object_set_new(parent, name, json_deep_copy(value));
        else
            json_object_del(parent, name);
    } else if (text_equal(op, "add")) {
        if (!json_object_get(parent, name))
            json_object_set_new(parent, name, json_array());
        json_array_append_new(json_object_get(parent, name), json_deep_copy(value));
    } else {
        assert_string_equal(op, "remove");
        assert_non_null(json_object_get(operation, "match"));
        remove_matching(json_object_get(parent, name), json_object_get(operation, "match"));
    }
}

void patcher_apply(json_t *document, const json_t *patch)
{
    for (size_t i = 0; i < json_array_size(patch); i++)
        apply_one(document, json_array_get(patch, i));
}
