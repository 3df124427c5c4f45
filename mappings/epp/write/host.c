/* <host:infData> and <host:create> (RFC 5732). */
#include "mappings/base/text.h"
#include "mappings/epp/write/object.h"

void epp_host_write(struct epp_view *view)
{
    const struct object *host = view->object;
    epp_object_open(view);
    for (size_t i = 0; i < host->dns.records.count; i++) {
        const struct dns_record *record = &host->dns.records.items[i];
        bool own = text_equal(record->owner, host->id);
        if (own && (record->type == DNS_A || record->type == DNS_AAAA)) {
            if (epp_view_can_show(view, record))
                epp_view_address(view, "addr", record);
        } else if (view->is_create && !(own && record->type == DNS_NS)) {
            epp_view_note(view, "the record %s", dns_record_describe(view->arena, record));
        }
    }
    epp_object_close(view);
}
