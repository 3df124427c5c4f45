/* Brings an XML document to UTF-8, from the encoding that it marks or declares (XML 1.0 §4.3.3). */
#pragma once

#include "mappings/base/fault.h"

/* Leaves in `*data` and `*length` the document as UTF-8, without a byte-order mark or the white
 * space and NULs after it. It is copied, into the fault's arena, only when it must be converted. */
bool xml_to_utf8(const char **data, size_t *length, struct fault *fault);
