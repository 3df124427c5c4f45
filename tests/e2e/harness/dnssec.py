"""Keys and DS records, as tuples of the texts that EPP carries."""

import base64
import hashlib

import dns.dnssec
import dns.rdata

from harness.objects import record


def key(seed, flags="257"):
    return flags, "3", "13", base64.b64encode(hashlib.sha512(bytes([seed])).digest()).decode()


def ds_of(name, dnskey, digest="SHA256"):
    made = dns.dnssec.make_ds(name + ".", dns.rdata.from_text("IN", "DNSKEY", " ".join(dnskey)),
                              digest)
    return (str(made.key_tag), str(int(made.algorithm)), str(int(made.digest_type)),
            made.digest.hex().upper())


def ds_record(ds):
    return record("@", "ds", **dict(zip(("keyTag", "algorithm", "digestType", "digest"), ds)))


def key_record(dnskey):
    fields = ("flags", "protocol", "algorithm", "publicKey")
    return record("@", "dnskey", **dict(zip(fields, dnskey)))


KEY1, KEY2 = key(1), key(2)
DS1, DS2 = ("11111", "13", "2", "A1" * 32), ("22222", "8", "2", "B2" * 32)
