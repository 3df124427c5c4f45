/* An object's TTLs, and the registry's policy for them (RFC 9803). */
#include "mappings/base/map.h"
#include "mappings/base/text.h"
#include "mappings/epp/syntax.h"
#include "mappings/epp/write/view.h"

struct listing {
    struct epp_view *view;
    struct map types;
    bool is_open, has_custom, lacks_policy;
};

static void write_bounds(struct epp_view *view, const struct bounds *bounds)
{
    xml_write_attribute(view->xml, "min", text_from_number(view->arena, bounds->min));
    xml_write_attribute(view->xml, "default", text_from_number(view->arena, bounds->preset));
    xml_write_attribute(view->xml, "max", text_from_number(view->arena, bounds->max));
}

/* The schema allows one custom type in an element. A command may repeat that element. */
static bool make_room(struct listing *listing, const char *name, bool is_custom, int64_t seconds)
{
    struct epp_view *view = listing->view;
    if (is_custom && listing->has_custom) {
        if (!view->is_create) {
            if (seconds == DNS_TTL_DEFAULT)
                listing->lacks_policy = true;
            else
                epp_view_note(view, "the TTL of %s, as EPP shows only one custom type", name);
            return false;
        }
        xml_close(view->xml);
        listing->is_open = false;
    }
    if (!listing->is_open)
        epp_view_open(view, EPP_TTL);
    listing->is_open = true;
    listing->has_custom |= is_custom;
    return true;
}

static void write_ttl(struct listing *listing, const char *type, int64_t seconds)
{
    struct epp_view *view = listing->view;
    const char *name = text_upper(view->arena, type);
    bool is_custom = text_index(name, EPP_TTL_TYPES) < 0;
    if (!map_add(&listing->types, type))
        return;
    if (!ttl_type_is_valid(type)) {
        epp_view_note(view, "the TTL of %s, which is no record type", type);
        return;
    }
    if (!make_room(listing, name, is_custom, seconds))
        return;
    const struct ttl_rule *rule = policy_ttl_rule(view->policy, type);
    xml_open(view->xml, view->prefix, "ttl");
    xml_write_attribute(view->xml, "for", is_custom ? "custom" : name);
    xml_write_attribute(view->xml, "custom", is_custom ? name : NULL);
    if (rule && view->ttl_info == TTL_INFO_POLICY)
        write_bounds(view, &rule->bounds);
    if (seconds != DNS_TTL_DEFAULT)
        xml_write_text(view->xml, text_from_number(view->arena, (uint64_t)seconds));
    xml_close(view->xml);
}

/* RFC 9803 §1.2.1.2.1. */
static bool applies(const struct epp_view *view, const char *type)
{
    if (view->object->kind == OBJECT_HOST)
        return ttl_type_is_address(type);
    return view->policy->host_model != HOST_MODEL_OBJ || !ttl_type_is_address(type);
}

void epp_ttl_write(struct epp_view *view)
{
    const struct dns_data *dns = &view->object->dns;
    const struct policy *policy = view->policy;
    struct listing listing = {.view = view, .types = {.arena = view->arena}};
    if (view->ttl_info == TTL_INFO_NONE)
        return;
    for (size_t i = 0; i < dns->ttls.count; i++)
        write_ttl(&listing, dns->ttls.items[i].type, dns->ttls.items[i].seconds);
    for (size_t i = 0; view->ttl_info == TTL_INFO_POLICY && i < policy->ttl_rule_count; i++)
        if (applies(view, policy->ttl_rules[i].type))
            write_ttl(&listing, policy->ttl_rules[i].type, DNS_TTL_DEFAULT);
    if (listing.lacks_policy)
        epp_view_note(view, "the TTL policy of further custom types, as EPP shows only one");
    if (listing.is_open)
        xml_close(view->xml);
}
