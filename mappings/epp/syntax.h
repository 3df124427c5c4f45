/* The simple types of the EPP schemas. Each test is false for NULL. */
#pragma once

#include "mappings/model/object.h"

enum { EPP_MOST_LABEL = 255, EPP_MOST_REASON = 32 };

/* Whether XML Schema would read `text` back unchanged, as a token of so many characters. */
bool epp_is_token(const char *text, size_t least, size_t most);

/* A name, a registrar's or contact's id, and a transaction id. */
bool epp_is_label(const char *text);
bool epp_is_client_id(const char *text);
bool epp_is_transaction_id(const char *text);

/* The one of the first two that identifies an object of `kind`, and the element that holds it. */
bool epp_is_object_id(enum object_kind kind, const char *text);
const char *epp_id_element(enum object_kind kind);

/* Only those in ASCII, on which all validators agree. */
bool epp_is_roid(const char *text);

bool epp_is_language(const char *text);

/* These end with NULL. The TTL types are those that RFC 9803 has a word for, and then "custom". */
extern const char *const EPP_CONTACT_ROLES[];
extern const char *const EPP_POSTAL_FORMS[POSTAL_FORMS + 1];
extern const char *const EPP_TTL_TYPES[];
