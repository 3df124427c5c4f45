/* The table of settings. Reading, checking and printing follow from it. */
#pragma once

#include "gateway/config/config.h"

/* A value on its way into a configuration. */
struct assignment {
    struct arena *arena;
    const struct setting *setting;
    const char *directory; /* of the file */
    const char *key;
    const char *value; /* a reader may put the form in force here */
    void *field;
};

/* Stores the value in the field. Returns NULL, or else what was expected. */
typedef const char *setting_reader(struct assignment *assignment);

enum setting_flag {
    SETTING_REPEATS = 1,
    SETTING_REQUIRED = 2,
    SETTING_REQUIRED_TO_SERVE = 4,
    SETTING_RESTART = 8, /* a reload does not change it */
};

struct setting {
    const char *section;
    const char *key; /* NULL stands for any key */
    setting_reader *read;
    size_t offset;      /* in struct config; for [registrar], in struct registrar */
    const char *preset; /* NULL: it may be left empty, unless it is required */
    unsigned flags;
    unsigned min, max;
    const char *const *choices;
};

#define REGISTRAR_SECTION "registrar"

/* Grouped by section, with [registrar] last; ends with a zeroed row. */
extern const struct setting SETTINGS[];

/* With a NULL key, the section's first row. NULL when there is none. */
const struct setting *setting_find(const char *section, const char *key);

/* The entry after `previous`, which may be NULL, that gives this setting; or NULL. */
const struct config_entry *setting_next_entry(const struct config *config,
                                              const struct setting *setting,
                                              const struct config_entry *previous);

/* Whether two files give a setting the same values. */
bool setting_is_same(const struct setting *setting, const struct config *a, const struct config *b);
