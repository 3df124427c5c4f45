/* A domain's IDN table and U-labels (draft-ietf-eppext-idnmap-02). */
#include "mappings/base/text.h"
#include "mappings/dns/name.h"
#include "mappings/epp/syntax.h"
#include "mappings/epp/write/view.h"

void epp_idn_write(struct epp_view *view)
{
    const struct object *domain = view->object;
    if (!domain->idn_table || text_is_blank(domain->idn_table))
        return;
    const char *name = epp_is_label(domain->unicode_name)
                           ? domain->unicode_name
                           : dns_name_unicode(view->arena, domain->id);
    xml_open_namespace(view->xml, view->prefix, "data", EPP_NAMES[EPP_IDN].uri);
    epp_view_leaf(view, "table", domain->idn_table);
    epp_view_leaf(view, "uname", name);
    xml_close(view->xml);
}
