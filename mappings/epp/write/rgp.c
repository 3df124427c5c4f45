/* A domain's grace periods (RFC 3915). */
#include "mappings/epp/write/object.h"

void epp_rgp_write(struct epp_view *view)
{
    const struct items *statuses = &view->object->lists[LIST_STATUSES];
    bool is_open = false;
    for (size_t i = 0; !view->is_create && i < statuses->count; i++) {
        const char *value = epp_rgp_status(statuses->items[i].value);
        if (!value)
            continue;
        if (!is_open)
            epp_view_open(view, EPP_RGP);
        is_open = true;
        epp_view_tagged(view, "rgpStatus", "s", value, statuses->items[i].reason);
    }
    if (is_open)
        xml_close(view->xml);
}
