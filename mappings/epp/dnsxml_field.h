/* Where dnsxml spells a field of rdata otherwise than a master file does. */
#pragma once

#include "mappings/dns/record.h"
#include "mappings/dns/table.h"

/* From dnsxml's spelling to one that dns_record_make takes. NULL, with a fault, when it has none.
 */
const char *dnsxml_field_read(const struct dns_field *field, const char *text, struct fault *fault);

/* dnsxml's spelling of a field that the record has, or NULL when the schema cannot hold it. */
const char *dnsxml_field_write(struct arena *arena, const struct dns_record *record, size_t index);

/* The value of a field's length attribute. */
size_t dnsxml_field_length(struct arena *arena, const struct dns_record *record, size_t index);
