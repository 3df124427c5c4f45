#include "mappings/rpp/editor.h"

#include "mappings/base/text.h"
#include "mappings/rpp/match.h"

/* RFC 6901 §3. */
static const char *path_of(struct arena *arena, struct place place, const char *name)
{
    if (strpbrk(name, "~/"))
        name = text_replace(arena, text_replace(arena, name, "~", "~0"), "/", "~1");
    return text_join(arena, place.path, "/", name, NULL);
}

static void emit(struct editor *editor, const char *op, struct place place, const char *name,
                 const char *argument, json_t *value)
{
    if (place.is_new)
        return;
    json_t *operation = json_object();
    rpp_json_set(operation, "op", op);
    rpp_json_set(operation, "path", path_of(editor->arena, place, name));
    if (argument)
        json_object_set(operation, argument, value);
    json_array_append_new(editor->patch, operation);
}

struct editor editor_start(struct arena *arena, const json_t *stored)
{
    return (struct editor){arena, rpp_json_keep(arena, json_array()),
                           rpp_json_keep(arena, json_copy((json_t *)stored))};
}

struct place editor_root(const struct editor *editor)
{
    return (struct place){.json = editor->document, .path = ""};
}

/* The document shares with the original whatever has not been entered. */
static json_t *unshare(struct place place, const char *name)
{
    json_t *copy = json_copy(json_object_get(place.json, name));
    json_object_set_new(place.json, name, copy);
    return copy;
}

struct place editor_enter(struct editor *editor, struct place parent, const char *name,
                          const char *type)
{
    struct place place = {.json = json_object_get(parent.json, name),
                          .path = path_of(editor->arena, parent, name),
                          .is_new = parent.is_new};
    if (json_is_object(place.json)) {
        if (!place.is_new)
            place.json = unshare(parent, name);
        return place;
    }
    place.json = rpp_json_typed(type);
    place.is_new = true;
    emit(editor, "add", parent, name, "value", place.json);
    json_object_set_new(parent.json, name, place.json);
    return place;
}

void editor_set(struct editor *editor, struct place place, const char *name, json_t *value)
{
    const json_t *old = json_object_get(place.json, name);
    emit(editor, old && !json_is_null(old) ? "replace" : "add", place, name, "value", value);
    json_object_set_new(place.json, name, value);
}

void editor_append(struct editor *editor, struct place place, const char *name, json_t *values)
{
    json_t *array = json_is_array(json_object_get(place.json, name)) ? unshare(place, name) : NULL;
    json_t *value;
    size_t i;
    if (!array)
        json_object_set_new(place.json, name, array = json_array());
    /* §5.2.2: `add` appends its value even to an array that is not there yet. */
    json_array_foreach (values, i, value) {
        emit(editor, "add", place, name, "value", value);
        json_array_append(array, value);
    }
}

void editor_unset(struct editor *editor, struct place place, const char *name)
{
    emit(editor, "remove", place, name, NULL, NULL);
    json_object_del(place.json, name);
}

/* A match removes every element that it fits, and fails when there is none left (§5.2.2). */
void editor_remove(struct editor *editor, struct place place, const char *name, const bool gone[])
{
    json_t *array = json_object_get(place.json, name), *element;
    struct rpp_matcher *matcher = rpp_matcher_new(editor->arena, array);
    size_t i;
    json_array_foreach (array, i, element)
        if (gone[i] && !rpp_matcher_has_taken(matcher, i))
            emit(editor, "remove", place, name, "match", rpp_matcher_take(matcher, i));
    json_t *kept = json_array();
    json_array_foreach (array, i, element) {
        if (gone[i])
            continue;
        if (rpp_matcher_has_taken(matcher, i))
            emit(editor, "add", place, name, "value", element);
        json_array_append(kept, element);
    }
    json_object_set_new(place.json, name, kept);
}

/* On an array's own path `add` appends, so the object that holds a changed one goes as a whole. */
static bool has_changed_array(const json_t *old, json_t *value)
{
    json_t *inner;
    const char *name;
    json_object_foreach (value, name, inner)
        if (json_is_array(inner) && !json_equal(inner, json_object_get(old, name)))
            return true;
    return false;
}

void editor_merge(struct editor *editor, struct place place, const char *name, json_t *value)
{
    json_t *old = json_object_get(place.json, name), *inner;
    if (json_equal(old, value))
        return;
    if (!json_is_object(old) || !json_is_object(value) || has_changed_array(old, value)) {
        editor_set(editor, place, name, json_incref(value));
        return;
    }
    rpp_json_keep(editor->arena, json_incref(old));
    struct place inside = editor_enter(editor, place, name, NULL);
    const char *member;
    json_object_foreach (old, member, inner)
        if (!json_object_get(value, member))
            editor_unset(editor, inside, member);
    json_object_foreach (value, member, inner)
        editor_merge(editor, inside, member, inner);
}
