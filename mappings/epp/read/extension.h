/* Which extension goes with which command. */
#pragma once

#include "mappings/epp/read/reader.h"

/* For a rule: reads an <extension>, once the command that it extends has been read. */
bool epp_read_extension(struct epp_reader *reader, const struct xml_node *node, int unused);
