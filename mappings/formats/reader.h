/* Reads registry data from files, one object at a time. */
#pragma once

#include "mappings/model/organisation.h"

enum format {
    FORMAT_RDE,
    FORMAT_IRD,
    FORMAT_EPP,
    FORMAT_FRED,
    FORMAT_RRI,
    FORMAT_RDAP,
    FORMAT_LDIF,
    FORMAT_ZONE,
    FORMAT_DNSXML,
    FORMAT_RPP,
    FORMATS,
    FORMAT_DETECT = FORMATS /* each file's own, told from how it starts */
};

/* "rde", "ird" and so on; ends with NULL. */
extern const char *const FORMAT_NAMES[FORMATS + 1];

struct format_options {
    enum format format;
    /* --origin: for relative names in a zone file or dnsxml, and the zone of one with no SOA. As
     * the user typed it, or NULL. */
    const char *origin;
    /* --authoritative: a zone is one domain with all its records, not a parent of delegations. */
    bool authoritative;
    /* --encoding: of files that neither mark nor declare theirs. NULL is UTF-8. */
    const char *encoding;
};

struct format_place {
    const char *file; /* one of the caller's own paths, or "(standard input)" */
    unsigned line;    /* 0 when no one line is to blame */
};

/* Where the data goes. What a callback is given lasts until it returns, and so does whatever it
 * takes from `arena`. One that returns false ends the reading. */
struct format_sink {
    void *context;
    /* Objects come in the order of the input (but a FRED domain after its sets), and no record of
     * theirs has a defect. A contact has its `int` form, and a host its own NS record. References
     * are not checked, nor is whether an id came before. */
    bool (*object)(void *context, struct arena *arena, const struct object *object,
                   struct format_place place);
    bool (*organisation)(void *context, struct arena *arena,
                         const struct organisation *organisation, struct format_place place);
    /* An object that was left out, or a file that cannot be read on or is incomplete. `cause`
     * starts with the object's kind and id, where they are known. */
    void (*bad)(void *context, struct format_place place, const char *cause);
    /* Something that the model has no room for. `what` names the kind of thing, not its value. */
    void (*not_carried)(void *context, struct format_place place, const char *what);
};

/* Reads the text of `origin` as a name. NULL, with a short phrase in `*why`, when it is none. */
const char *format_origin(struct arena *arena, const char *text, const char **why);

/* Reads the files, which may be compressed with gzip; `-` is standard input. Returns false when
 * the sink ended the reading. */
bool format_read(const char *const paths[], size_t count, const struct format_options *options,
                 const struct format_sink *sink);
