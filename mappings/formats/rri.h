/* DENIC's RRI, in XML: the requests and info responses that hold a whole domain or contact. */
#pragma once

#include "mappings/formats/xml_table.h"

void rri_read(struct reading *reading, const struct xml_node *root);
