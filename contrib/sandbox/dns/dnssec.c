#include "contrib/sandbox/dns/dnssec.h"

#include "contrib/sandbox/base/syntax.h"

#include <ldns/ldns.h>
#include <openssl/evp.h>
#include <string.h>

enum { KEY_HEADER = 4 };

static const struct digest {
    const char *type;
    const EVP_MD *(*method)(void);
} digests[] = {{"2", EVP_sha256}, {"1", EVP_sha1}, {"4", EVP_sha384}};
enum { DIGEST_COUNT = sizeof digests / sizeof *digests };

static bool digest_check(struct call *call, const struct record *ds)
{
    const json_t *rdata = json_object_get(ds->json, "rdata");
    for (const struct digest *digest = digests; digest < digests + DIGEST_COUNT; digest++) {
        size_t digits = 2 * (size_t)EVP_MD_get_size(digest->method());
        if (member_is(rdata, "digestType", digest->type) &&
            strlen(member_text(rdata, "digest")) != digits)
            return call_refuse(call, RESULT_VALUE, call_format(call, "%s.rdata.digest", ds->path),
                               "a digest of type %s has %zu hexadecimal digits, not %zu",
                               digest->type, digits, strlen(member_text(rdata, "digest")));
    }
    return true;
}

/* The rdata of the DS that points to a key. */
static json_t *ds_make(struct call *call, const struct record *key, const struct digest *digest)
{
    const json_t *rdata = json_object_get(key->json, "rdata");
    size_t key_size;
    const char *public_key = call_decode(call, member_text(rdata, "publicKey"), &key_size);
    ldns_rdf *owner = ldns_dname_new_frm_str(key->owner);
    size_t size = ldns_rdf_size(owner) + KEY_HEADER + key_size;
    uint8_t *input = (uint8_t *)call_alloc(call, size);
    uint8_t *wire = mempcpy(input, ldns_rdf_data(owner), ldns_rdf_size(owner));
    ldns_rdf_deep_free(owner);
    ldns_write_uint16(wire, (uint16_t)syntax_number(member_text(rdata, "flags")));
    wire[2] = (uint8_t)syntax_number(member_text(rdata, "protocol"));
    wire[3] = (uint8_t)syntax_number(member_text(rdata, "algorithm"));
    memcpy(wire + KEY_HEADER, public_key, key_size);

    unsigned char hash[EVP_MAX_MD_SIZE];
    unsigned hash_size = 0;
    char hex[2 * EVP_MAX_MD_SIZE + 1] = "";
    EVP_Digest(input, size, hash, &hash_size, digest->method(), NULL);
    OPENSSL_buf2hexstr_ex(hex, sizeof hex, NULL, hash, hash_size, '\0');
    const char *tag = call_format(call, "%u", ldns_calc_keytag_raw(wire, KEY_HEADER + key_size));
    return call_keep(call, json_pack("{ss ss ss ss}", "keyTag", tag, "algorithm",
                                     member_text(rdata, "algorithm"), "digestType", digest->type,
                                     "digest", hex));
}

/* `present` and `derived` are sets of DS values. */
static void key_complete(struct call *call, const struct record *key, json_t *present,
                         json_t *array, json_t *derived)
{
    json_t *rdata = ds_make(call, key, &digests[0]);
    const char *value = record_ds_value(call, rdata);
    if (json_object_get(present, value))
        return;
    for (size_t i = 1; i < DIGEST_COUNT; i++)
        if (json_object_get(present, record_ds_value(call, ds_make(call, key, &digests[i]))))
            return;
    json_array_append_new(array, json_pack("{ss ss ss sO}", "@type", "dnsRecord", "name", "@",
                                           "type", "ds", "rdata", rdata));
    json_object_set_new(present, value, json_true());
    json_object_set_new(derived, value, json_true());
}

bool dnssec_complete(struct call *call, const struct records *records, json_t *domain,
                     json_t *derived)
{
    json_t *array = records_json(domain);
    json_t *present = call_keep(call, json_object()), *keyed = call_keep(call, json_object());
    json_t *derived_before = call_keep(call, json_copy(derived));
    json_object_clear(derived);

    for (size_t i = 0; i < records->count; i++)
        if (record_is(&records->items[i], "dnskey"))
            json_object_set_new(
                keyed, record_ds_value(call, ds_make(call, &records->items[i], &digests[0])),
                json_true());
    for (size_t i = records->count; i-- > 0;) {
        const struct record *ds = &records->items[i];
        if (!record_is(ds, "ds"))
            continue;
        if (!digest_check(call, ds))
            return false;
        json_object_set_new(present, ds->value, json_true());
        if (!json_object_get(derived_before, ds->value))
            continue;
        if (json_object_get(keyed, ds->value))
            json_object_set_new(derived, ds->value, json_true());
        else
            json_array_remove(array, i);
    }
    for (size_t i = 0; i < records->count; i++)
        if (record_is(&records->items[i], "dnskey"))
            key_complete(call, &records->items[i], present, array, derived);
    return true;
}
