"""RPP objects in the `ietf` dialect, for scripted replies. A member that is None is left out."""

CREATED = "2026-01-02T03:04:05Z"
EXPIRES = "2028-01-02T03:04:05Z"


def typed(type_name, **members):
    return {"@type": type_name, **{k: v for k, v in members.items() if v is not None}}


def metadata(**members):
    return typed("provMetadata", **{"repositoryId": "R1-TEST", "spClientId": "ClientX",
                                    "crClientId": "ClientX", "crDate": CREATED, **members})


def statuses(kind, *labels):
    return [typed(f"{kind}Status", label=label) for label in labels]


def record(owner, record_type, **rdata):
    return typed("dnsRecord", name=owner, type=record_type, rdata=rdata)


def dns(*records, **controls):
    return typed("dnsData", records=list(records),
                 controls=typed("dnsControls", **controls) if controls else None)


def auth_info(password):
    return typed("authInfo", method="authinfo", authdata=password)


def _stored(type_name, kind, members):
    return typed(type_name, **{"provMetadata": metadata(), "status": statuses(kind, "ok"),
                               **members})


def domain(name="a.example", **members):
    return _stored("domainName", "domain", {"name": name, "expiryDate": EXPIRES, **members})


def host(name="ns1.a.example", **members):
    return _stored("host", "host", {"hostName": name, **members})


def card(name="Hostmaster", **members):
    components = [{"kind": "name", "value": "1 Harbour Road"},
                  {"kind": "locality", "value": "Dublin"}]
    return typed("Card", **{
        "version": "2.0", "name": {"full": name},
        "addresses": {"addr": {"components": components, "countryCode": "IE"}},
        "emails": {"email": {"address": "hostmaster@example.net"}}, **members})


def contact(name="con1", **members):
    return _stored("contact", "contact", {"id": name, "contactInfo": card(), **members})


def availability(available, reason=None):
    return typed("domainNameAvailability", available=available, reason=reason)


def transfer(**members):
    return typed("domainTransferProcess", **{
        "trStatus": "pending", "reqClientId": "ClientY", "requestDate": CREATED,
        "actClientId": "ClientX", "actionDate": "2026-01-07T03:04:05Z", **members})


def message(identifier, data, **members):
    return typed("message", **{"id": identifier, "creationDate": CREATED, "status": "delivered",
                               "data": data, **members})


def discovery(**members):
    return typed("discovery", **{
        "versions": [typed("discoveryVersion", version="1.0", baseUrl="https://rpp.example/rpp")],
        "environment": typed("discoveryEnvironment", name="test", status="up"),
        "tlds": ["example"], "objects": ["domainName", "host", "contact"], "datetime": CREATED,
        **members})


def assert_same(left, right):
    """Two JSON values must be equal but for the order of their `records`."""
    def settled(value, member=None):
        if isinstance(value, dict):
            return {name: settled(value[name], name) for name in sorted(value)}
        if isinstance(value, list):
            items = [settled(item) for item in value]
            return sorted(items, key=repr) if member == "records" else items
        return value
    assert settled(left) == settled(right)
