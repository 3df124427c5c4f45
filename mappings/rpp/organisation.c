#include "mappings/rpp/organisation.h"

#include "mappings/base/text.h"
#include "mappings/rpp/card.h"
#include "mappings/rpp/dialect.h"

bool rpp_organisation_may_set(const char *status)
{
    return text_equal(status, "hold") || text_equal(status, "terminated") ||
           status_is_client(status);
}

json_t *rpp_organisation_write(struct arena *arena, const struct organisation *organisation,
                               bool stored)
{
    json_t *json = rpp_json_keep(arena, rpp_json_typed(RPP_ORGANISATION_TYPE));
    json_t *role = rpp_json_typed("organisationRole");
    rpp_json_set(json, "id", organisation->id);
    rpp_json_set(role, "roleId", organisation->iana_id);
    json_object_set_new(json, "roles", json_pack("{so}", "registrar", role));

    json_t *card = rpp_card_write(arena, NULL, NULL, &organisation->card);
    rpp_json_set(card, "kind", "org");
    if (organisation->url)
        json_object_set_new(card, "links", json_pack("{s{ss}}", "url", "uri", organisation->url));
    json_object_set_new(json, "contactInfo", card);
    if (organisation->status && (stored || rpp_organisation_may_set(organisation->status)))
        json_object_set_new(
            json, "status",
            json_pack("[{ssss}]", "@type", "organisationStatus", "label", organisation->status));
    if (stored)
        rpp_provenance_write(json, &organisation->provenance);
    return json;
}

bool rpp_organisation_read(const json_t *json, struct organisation *organisation,
                           struct fault *fault)
{
    struct arena *arena = fault->arena;
    const json_t *card = json_object_get(json, "contactInfo");
    *organisation = (struct organisation){
        .id = rpp_json_member(arena, json, "id"),
        .status =
            rpp_json_member(arena, json_array_get(json_object_get(json, "status"), 0), "label"),
        .iana_id = rpp_json_text(arena, rpp_json_find(json, "roles", "registrar", "roleId", NULL)),
        .url = rpp_json_text(arena, rpp_json_find(card, "links", "url", "uri", NULL)),
    };
    rpp_card_read(arena, card, &organisation->card);
    const char *unreadable = rpp_provenance_read(arena, json, &organisation->provenance);
    if (unreadable)
        return fault_set(fault, RESULT_FAILED, "the member \"%s\" is not readable", unreadable);
    return rpp_json_find(json, "roles", "registrar", NULL) ||
           fault_set(fault, RESULT_FAILED, "it does not have the role \"registrar\"");
}
