#include "mappings/dns/dnssec.h"

#include <openssl/evp.h>

#include "mappings/base/map.h"
#include "mappings/base/text.h"
#include "mappings/dns/name.h"
#include "mappings/dns/wire.h"

/* IANA's "Digest Algorithms", as far as OpenSSL has them. */
static const struct digest_type {
    const char *number;
    const EVP_MD *(*algorithm)(void);
} DIGEST_TYPES[] = {{"1", EVP_sha1}, {"2", EVP_sha256}, {"4", EVP_sha384}, {"6", EVP_sm3}};
enum { DIGEST_SHA256 = 1, KEY_HEADER_SIZE = 4 };

static const struct digest_type *digest_type_of(const struct dns_record *ds)
{
    for (size_t i = 0; i < ARRAY_COUNT(DIGEST_TYPES); i++)
        if (text_equal(ds->fields[DS_DIGEST_TYPE], DIGEST_TYPES[i].number))
            return &DIGEST_TYPES[i];
    return NULL;
}

/* RFC 4034 Appendix B; B.1 for algorithm 1, as its erratum 193 corrects it. */
static unsigned key_tag(const uint8_t *rdata, size_t length)
{
    if (rdata[KEY_HEADER_SIZE - 1] == 1)
        return (unsigned)rdata[length - 3] << 8 | rdata[length - 2];
    uint32_t sum = 0;
    for (size_t i = 0; i < length; i++)
        sum += i % 2 ? rdata[i] : (uint32_t)rdata[i] << 8;
    return (sum + (sum >> 16)) & UINT16_MAX;
}

/* The digest is empty, and so equal to none, when OpenSSL is set up without the algorithm. */
static struct dns_record ds_make(struct arena *arena, const struct dns_record *key,
                                 const struct digest_type *type)
{
    struct buffer input = {.arena = arena};
    dns_name_encode(key->owner, &input);
    size_t start = input.length;
    dns_wire_write(key, &input, &(struct fault){.arena = arena});

    uint8_t digest[EVP_MAX_MD_SIZE];
    unsigned size = 0;
    if (!EVP_Digest(input.data, input.length, digest, &size, type->algorithm(), NULL))
        size = 0;
    const char **fields = arena_alloc(arena, DS_FIELDS * sizeof *fields);
    fields[DS_KEY_TAG] =
        text_from_number(arena, key_tag((uint8_t *)input.data + start, input.length - start));
    fields[DS_ALGORITHM] = key->fields[DNSKEY_ALGORITHM];
    fields[DS_DIGEST_TYPE] = type->number;
    fields[DS_DIGEST] = dns_hex_format(arena, (struct dns_octets){digest, size});
    return (struct dns_record){.owner = key->owner, .type = DNS_DS, .fields = fields};
}

static const char *ds_key_of(struct arena *arena, const struct dns_record *key,
                             const struct digest_type *type)
{
    struct dns_record ds = ds_make(arena, key, type);
    return dns_record_key(arena, &ds);
}

bool dns_ds_matches(struct arena *arena, const struct dns_record *ds, const struct dns_record *key)
{
    const struct digest_type *type = ds->defect || key->defect ? NULL : digest_type_of(ds);
    return type && text_equal(dns_record_key(arena, ds), ds_key_of(arena, key, type));
}

struct dns_record dns_ds_from_key(struct arena *arena, const struct dns_record *key)
{
    return ds_make(arena, key, &DIGEST_TYPES[DIGEST_SHA256]);
}

static bool is_sound(const struct dns_record *record, uint16_t type)
{
    return record->type == type && !record->defect;
}

const struct dns_record **dns_ds_keys(struct arena *arena, const struct dns_records *records)
{
    const struct dns_record **keys = arena_alloc(arena, (records->count + 1) * sizeof *keys);
    struct map key_by_ds = {.arena = arena};
    bool computed[ARRAY_COUNT(DIGEST_TYPES)] = {false};
    for (size_t i = 0; i < records->count; i++) {
        const struct dns_record *ds = &records->items[i];
        const struct digest_type *type = is_sound(ds, DNS_DS) ? digest_type_of(ds) : NULL;
        if (!type)
            continue;
        for (size_t k = 0; !computed[type - DIGEST_TYPES] && k < records->count; k++)
            if (is_sound(&records->items[k], DNS_DNSKEY))
                map_set(&key_by_ds, ds_key_of(arena, &records->items[k], type), &records->items[k]);
        computed[type - DIGEST_TYPES] = true;
        if (key_by_ds.count)
            keys[i] = map_get(&key_by_ds, dns_record_key(arena, ds));
    }
    return keys;
}

const char *dns_key_base64(struct arena *arena, const struct dns_record *key)
{
    return dns_record_field(arena, key, DNSKEY_PUBLIC_KEY, true);
}
