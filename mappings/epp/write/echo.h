/* The client's own element, in the <value> of a refusal. */
#pragma once

#include "mappings/xml/writer.h"

/* Writes `node` without its children, and with its text only where that cannot be a password.
 * Writes <undef/> for NULL, and for an element that a client could take for part of the response.
 */
void epp_echo_write(struct xml_writer *xml, const struct xml_node *node, int code);
