/* A domain's DS and DNSKEY records (RFC 5910). */
#include <inttypes.h>

#include "mappings/base/text.h"
#include "mappings/dns/dnssec.h"
#include "mappings/epp/write/view.h"

static void write_key(struct epp_view *view, const struct dns_record *key)
{
    xml_open(view->xml, view->prefix, "keyData");
    epp_view_leaf(view, "flags", key->fields[DNSKEY_FLAGS]);
    epp_view_leaf(view, "protocol", key->fields[DNSKEY_PROTOCOL]);
    epp_view_leaf(view, "alg", key->fields[DNSKEY_ALGORITHM]);
    const char *text = dns_key_base64(view->arena, key);
    if (!*text)
        epp_view_fail(view, "a DNSKEY has no public key");
    epp_view_leaf(view, "pubKey", text);
    xml_close(view->xml);
}

static void write_ds(struct epp_view *view, const struct dns_record *ds,
                     const struct dns_record *key)
{
    static const char *const ELEMENTS[DS_FIELDS] = {"keyTag", "alg", "digestType", "digest"};
    if (strlen(ds->fields[DS_DIGEST]) % 2)
        epp_view_fail(view, text_join(view->arena, "the digest has an odd number of digits in ",
                                      dns_record_describe(view->arena, ds), NULL));
    xml_open(view->xml, view->prefix, "dsData");
    for (size_t i = 0; i < DS_FIELDS; i++)
        epp_view_leaf(view, ELEMENTS[i], ds->fields[i]);
    if (key)
        write_key(view, key);
    xml_close(view->xml);
}

/* `records` has the DS records first, and `key_of` the key of each. */
static void write_as_ds(struct epp_view *view, const struct dns_records *records,
                        const struct dns_record **key_of)
{
    bool *shown = arena_alloc(view->arena, records->count * sizeof *shown);
    for (size_t i = 0; i < records->count; i++) {
        const struct dns_record *record = &records->items[i];
        if (record->type == DNS_DS) {
            write_ds(view, record, key_of[i]);
            if (key_of[i])
                shown[key_of[i] - records->items] = true;
        } else if (!shown[i]) {
            struct dns_record ds = dns_ds_from_key(view->arena, record);
            write_ds(view, &ds, record);
            if (view->is_create)
                epp_view_note(view, "a key without a DS, which got a SHA-256 one");
        }
    }
}

static void write_as_keys(struct epp_view *view, const struct dns_records *records,
                          const struct dns_record **key_of)
{
    for (size_t i = 0; i < records->count; i++)
        if (records->items[i].type == DNS_DNSKEY)
            write_key(view, &records->items[i]);
        else if (!key_of[i])
            epp_view_note(view, "a DS that has no key: %s",
                          dns_record_describe(view->arena, &records->items[i]));
}

void epp_secdns_write(struct epp_view *view)
{
    struct dns_records records = epp_view_records(view, ROLE_DS);
    struct dns_records keys = epp_view_records(view, ROLE_KEY);
    enum secdns_interface interface = view->policy->secdns;
    uint32_t life = view->policy->max_sig_life ? view->object->dns.max_sig_life : 0;
    bool as_keys =
        keys.count && (interface == SECDNS_KEY || (interface == SECDNS_ANY && !records.count));
    for (size_t i = 0; i < keys.count; i++)
        VEC_ADD(view->arena, records, keys.items[i]);
    if (!records.count) {
        if (life)
            epp_view_note(view, "maxSigLife %" PRIu32 ", as there is no DS or key", life);
        return;
    }
    epp_view_open(view, EPP_SECDNS);
    if (life)
        epp_view_leaf(view, "maxSigLife", text_from_number(view->arena, life));
    (as_keys ? write_as_keys : write_as_ds)(view, &records, dns_ds_keys(view->arena, &records));
    xml_close(view->xml);
}
