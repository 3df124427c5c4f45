/* The text of an element or an attribute, as a checked value. A function that can fail returns
 * false, NULL or -1, and has then set the fault. */
#pragma once

#include "mappings/epp/read/reader.h"

/* The element's text as a token. */
const char *epp_token(struct epp_reader *reader, const struct xml_node *node);

/* The element's text as a normalizedString. Spaces count, but not the line breaks and indentation
 * around it; blank text is "". */
const char *epp_line(struct epp_reader *reader, const struct xml_node *node);

/* An attribute as a token, or NULL, which is no failure, when it is absent. */
const char *epp_attribute(struct epp_reader *reader, const struct xml_node *node, const char *name);

/* The position of an attribute's value in `choices`. An absent one is `otherwise`, or missing when
 * that is -1. */
int epp_read_choice(struct epp_reader *reader, const struct xml_node *node, const char *name,
                    const char *const choices[], int otherwise);

/* 0 or 1, from an attribute as above, or from the element's text when `name` is NULL. */
int epp_read_boolean(struct epp_reader *reader, const struct xml_node *node, const char *name,
                     int otherwise);

bool epp_read_number(struct epp_reader *reader, const struct xml_node *node, uint64_t least,
                     uint64_t most, uint64_t *number);

/* The name of a domain or a host, in the library's spelling. */
const char *epp_read_name(struct epp_reader *reader, const struct xml_node *node);

/* The id of a registrar or a contact. */
const char *epp_read_client_id(struct epp_reader *reader, const struct xml_node *node);

/* Checks the attribute `lang`, if there is one. */
bool epp_check_language(struct epp_reader *reader, const struct xml_node *node);
