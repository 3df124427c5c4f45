/* The records of a domain that plain EPP cannot show, as dnsxml. */
#include "mappings/epp/dnsxml.h"
#include "mappings/epp/write/view.h"

void epp_records_write(struct epp_view *view)
{
    struct dns_data data = view->object->dns;
    /* dnsxml names a type by its number, which an unknown mnemonic does not tell. */
    for (size_t i = 0; i < data.records.count; i++)
        if (!data.records.items[i].type)
            epp_view_note(view, "%s", data.records.items[i].defect);
    data.records = epp_view_records(view, ROLE_OTHER);
    if (data.records.count)
        dnsxml_write(view->xml, &data);
}
