/* Edits a copy of a stored object, and keeps the patch that does the same to the original
 * (draft-ietf-rpp-json §5.2). */
#pragma once

#include "mappings/rpp/json.h"

struct editor {
    struct arena *arena;
    json_t *patch, *document;
};

/* An object inside the document. */
struct place {
    json_t *json;
    const char *path;
    bool is_new; /* an earlier `add` carries it, with whatever is put into it */
};

struct editor editor_start(struct arena *arena, const json_t *stored);
struct place editor_root(const struct editor *editor);

/* The object called `name` in `parent`. A missing one is added, with the `@type` given. Entering
 * an object again outdates the places that were taken in it. */
struct place editor_enter(struct editor *editor, struct place parent, const char *name,
                          const char *type);

/* Takes over the reference to `value`. */
void editor_set(struct editor *editor, struct place place, const char *name, json_t *value);

/* Appends each of `values` to the array called `name`, which need not be there yet. */
void editor_append(struct editor *editor, struct place place, const char *name, json_t *values);

/* Removes a member, whether or not the document shows it. */
void editor_unset(struct editor *editor, struct place place, const char *name);

/* Removes the elements of an array that `gone` marks, each by a `match` that copies it. An element
 * that is to stay, and that such a match fits too, is added again. */
void editor_remove(struct editor *editor, struct place place, const char *name, const bool gone[]);

/* Makes the member `name` equal to `value`, touching only the members that differ. */
void editor_merge(struct editor *editor, struct place place, const char *name, json_t *value);
