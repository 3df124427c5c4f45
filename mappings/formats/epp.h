/* EPP frames that hold a whole object: create commands and info responses. */
#pragma once

#include "mappings/formats/writing.h"
#include "mappings/formats/xml_table.h"

/* The object's <create> or <infData> in a frame. NULL, after a report, when it has none. */
const struct xml_node *epp_frame_object(struct reading *reading, const struct xml_node *root);

/* Reads the extensions of the frame that `object` is in. */
void epp_frame_extensions(struct draft *draft, const struct xml_node *object);

void epp_read(struct reading *reading, const struct xml_node *object);

extern const struct format_target EPP_TARGET;
