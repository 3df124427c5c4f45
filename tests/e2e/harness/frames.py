"""EPP commands as text. `kind` is "domain", "host" or "contact". Nothing is escaped for you."""

import itertools

URN = "urn:ietf:params:xml:ns:"
NS = {"epp": URN + "epp-1.0", "domain": URN + "domain-1.0", "host": URN + "host-1.0",
      "contact": URN + "contact-1.0", "secDNS": URN + "secDNS-1.1", "rgp": URN + "rgp-1.0",
      "ttl": URN + "epp:ttl-1.0", "loginSec": URN + "epp:loginSec-1.0", "idn": URN + "idn-1.0",
      "dns": URN + "dns"}
OBJECTS = [NS["domain"], NS["host"], NS["contact"]]
EXTENSIONS = [NS[name] for name in ("secDNS", "ttl", "rgp", "loginSec", "idn", "dns")]
UNHANDLED = URN + "epp:unhandled-namespaces-1.0"
SECURE_AUTH_INFO = URN + "epp:secure-authinfo-transfer-1.0"
AUTH = "Obj3ct-pw!x7Kq2#Zr9v"
_serial = itertools.count(1)


def unique(prefix="n"):
    """A label that no other test has used on the same servers."""
    return f"{prefix}{next(_serial)}"


def tag(name, content, **attributes):
    """An element, or nothing when the content is None. Attributes that are None are left out."""
    if content is None:
        return ""
    listed = "".join(f' {key.rstrip("_")}="{value}"' for key, value in attributes.items()
                     if value is not None)
    return f"<{name}{listed}>{content}</{name}>"


def tags(name, contents):
    return "".join(tag(name, content) for content in contents)


def declarations(content):
    """Declares the prefixes that the content uses."""
    return "".join(f' xmlns:{prefix}="{uri}"' for prefix, uri in NS.items()
                   if f"<{prefix}:" in content)


def document(content):
    used = declarations(content)
    return f'<?xml version="1.0" encoding="UTF-8"?><epp xmlns="{NS["epp"]}"{used}>{content}</epp>'


def command(body, ext=None, cltrid=True):
    """`cltrid` is the text to send, True for a new one, or None."""
    cltrid = unique("test-") if cltrid is True else cltrid
    return document(tag("command", body + tag("extension", ext) + tag("clTRID", cltrid)))


HELLO = document("<hello/>")


def login(clid, password, objects=OBJECTS, extensions=EXTENSIONS, new_password=None,
          version="1.0", lang="en", **options):
    services = tags("objURI", objects) + tag("svcExtension", tags("extURI", extensions) or None)
    return command(tag("login", tag("clID", clid) + tag("pw", password) + tag("newPW", new_password)
                       + tag("options", tag("version", version) + tag("lang", lang))
                       + tag("svcs", services)), **options)


def logout(**options):
    return command("<logout/>", **options)


def poll(ack=None, **options):
    return command(tag("poll", "", op="req" if ack is None else "ack", msgID=ack), **options)


def key(kind, name, **attributes):
    return tag("contact:id" if kind == "contact" else f"{kind}:name", name, **attributes)


def on_object(verb, kind, content, op=None, **options):
    return command(tag(verb, tag(f"{kind}:{verb}", content), op=op), **options)


def check(kind, *names, **options):
    return on_object("check", kind, "".join(key(kind, name) for name in names), **options)


def info(kind, name, auth=None, roid=None, hosts=None, **options):
    return on_object("info", kind, key(kind, name, hosts=hosts) + auth_info(kind, auth, roid),
                     **options)


def create(kind, name, content="", **options):
    return on_object("create", kind, key(kind, name) + content, **options)


def update(kind, name, add=None, rem=None, chg=None, **options):
    return on_object("update", kind, key(kind, name) + tag(f"{kind}:add", add)
                     + tag(f"{kind}:rem", rem) + tag(f"{kind}:chg", chg), **options)


def delete(kind, name, **options):
    return on_object("delete", kind, key(kind, name), **options)


def renew(name, expires, years=None, unit="y", **options):
    return on_object("renew", "domain", key("domain", name) + tag("domain:curExpDate", expires)
                     + period(years, unit), **options)


def transfer(kind, op, name, auth=None, roid=None, years=None, **options):
    return on_object("transfer", kind, key(kind, name) + period(years)
                     + auth_info(kind, auth, roid), op=op, **options)


def domain_create(name, ns="", years=None, registrant=None, contacts="", auth=AUTH, **options):
    """`ns` comes from host_objs() or host_attrs(), `contacts` from contact()."""
    return create("domain", name, period(years) + ns + tag("domain:registrant", registrant)
                  + contacts + auth_info("domain", auth), **options)


def host_create(name, *addresses, **options):
    return create("host", name, addrs(*addresses), **options)


def contact_create(name, postal=None, voice=None, fax=None, email="hostmaster@example.net",
                   auth=AUTH, disclose="", **options):
    return create("contact", name, (postal_info() if postal is None else postal)
                  + phone("voice", voice) + phone("fax", fax) + tag("contact:email", email)
                  + auth_info("contact", auth) + disclose, **options)


def restore(name, report=None, **options):
    """A restore request, or with `report` from restore_report(), the report."""
    action = tag("rgp:restore", report or "", op="report" if report else "request")
    return update("domain", name, **{"chg": "", "ext": tag("rgp:update", action), **options})


def restore_report(pre="As it was", deleted="2026-07-10T22:00:00.0Z", other=None):
    return tag("rgp:report", tag("rgp:preData", pre) + tag("rgp:postData", "As it is")
               + tag("rgp:delTime", deleted) + tag("rgp:resTime", "2026-07-20T22:00:00.0Z")
               + tag("rgp:resReason", "Deleted by mistake")
               + tags("rgp:statement", ["Not for ourselves", "This is true"])
               + tag("rgp:other", other))


def period(value, unit="y"):
    return tag("domain:period", value, unit=unit)


def auth_info(kind, password, roid=None):
    return tag(f"{kind}:authInfo", tag(f"{kind}:pw", password, roid=roid) or None)


def status(kind, label, reason=""):
    return tag(f"{kind}:status", reason, s=label)


def contact(role, name):
    return tag("domain:contact", name, type=role)


def addrs(*addresses, element="host:addr"):
    return "".join(tag(element, a, ip="v6" if ":" in a else "v4") for a in addresses)


def host_objs(*names):
    return tag("domain:ns", tags("domain:hostObj", names))


def host_attrs(*hosts):
    """Each host is a name, or a tuple of the name and its addresses."""
    hosts = [(host,) if isinstance(host, str) else host for host in hosts]
    return tag("domain:ns", tags("domain:hostAttr", [
        tag("domain:hostName", name) + addrs(*glue, element="domain:hostAddr")
        for name, *glue in hosts]))


def phone(element, number):
    """`number` may have an extension after an "x"."""
    number, _, extension = (None, "", "") if number is None else number.partition("x")
    return tag(f"contact:{element}", number, x=extension or None)


def address(streets=("1 Harbour Road",), city="Dublin", sp=None, pc=None, cc="IE"):
    return tag("contact:addr", tags("contact:street", streets) + tag("contact:city", city)
               + tag("contact:sp", sp) + tag("contact:pc", pc) + tag("contact:cc", cc))


def postal_info(type="int", name="Hostmaster", org=None, addr=address()):
    return tag("contact:postalInfo", tag("contact:name", name) + tag("contact:org", org) + addr,
               type=type)


def ds_data(key_tag, algorithm, digest_type, digest, key=None):
    return tag("secDNS:dsData", tag("secDNS:keyTag", key_tag) + tag("secDNS:alg", algorithm)
               + tag("secDNS:digestType", digest_type) + tag("secDNS:digest", digest)
               + (key_data(*key) if key else ""))


def key_data(flags, protocol, algorithm, public_key):
    return tag("secDNS:keyData", tag("secDNS:flags", flags) + tag("secDNS:protocol", protocol)
               + tag("secDNS:alg", algorithm) + tag("secDNS:pubKey", public_key))


def secdns_create(data, max_sig_life=None):
    return tag("secDNS:create", tag("secDNS:maxSigLife", max_sig_life) + data)


def secdns_update(rem=None, add=None, max_sig_life=None, urgent=None):
    return tag("secDNS:update", tag("secDNS:rem", rem) + tag("secDNS:add", add)
               + tag("secDNS:chg", tag("secDNS:maxSigLife", max_sig_life) or None), urgent=urgent)


def ttls(verb, **values):
    """ttls("create", NS=3600, MX=60): types that RFC 9803 does not list go as `custom`."""
    return tag(f"ttl:{verb}", "".join(
        tag("ttl:ttl", value, for_=name) if name in ("NS", "DS", "DNAME", "A", "AAAA")
        else tag("ttl:ttl", value, for_="custom", custom=name) for name, value in values.items()))


def ttl_info(policy=None):
    return tag("ttl:info", "", policy=policy)
