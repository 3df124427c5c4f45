"""Certificates of any shape."""

import ipaddress
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

PEM = serialization.Encoding.PEM
USAGES = {"client": ExtendedKeyUsageOID.CLIENT_AUTH, "server": ExtendedKeyUsageOID.SERVER_AUTH}
SELF = object()


@dataclass
class Certificate:
    path: Path  # the certificate, then its intermediates
    key_path: Path
    x509: x509.Certificate
    key: object

    @property
    def sha256(self):
        return self.x509.fingerprint(hashes.SHA256()).hex()


def _alternative_name(name):
    try:
        return x509.IPAddress(ipaddress.ip_address(name))
    except ValueError:
        return x509.DNSName(name)


def _in_days(days):
    return datetime.utcnow() + timedelta(days=days)


class Pki:
    """A CA (`ca`), a certificate for loopback (`server`), and whatever else a test asks for."""

    def __init__(self, directory):
        self._directory = directory
        self._clients = {}
        self.ca = self.issue("Test CA", issuer=SELF, ca=True)
        self.server = self.issue("localhost", usage="server",
                                 names=["localhost", "127.0.0.1", "::1"])

    def client(self, clid):
        """The ordinary certificate of a registrar: the same one each time."""
        if clid not in self._clients:
            self._clients[clid] = self.issue(clid)
        return self._clients[clid]

    def issue(self, common_name, *, issuer=None, usage="client", names=(), ca=False,
              days=(-1, 30), rsa_bits=None):
        """`issuer` is a Certificate or SELF; `usage` is "client", "server" or None; `days` is
        the validity, counted from now; `common_name` may be a list, for none or several."""
        key = (rsa.generate_private_key(65537, rsa_bits) if rsa_bits
               else ec.generate_private_key(ec.SECP256R1()))
        common_names = [common_name] if isinstance(common_name, str) else common_name
        subject = x509.Name([x509.NameAttribute(NameOID.ORGANIZATION_NAME, "Tests")]
                            + [x509.NameAttribute(NameOID.COMMON_NAME, n) for n in common_names])
        signer = None if issuer is SELF else issuer or self.ca
        builder = x509.CertificateBuilder(
            signer.x509.subject if signer else subject, subject, key.public_key(),
            x509.random_serial_number(), _in_days(days[0]), _in_days(days[1]),
        ).add_extension(x509.BasicConstraints(ca, None), critical=True)
        if usage and not ca:
            builder = builder.add_extension(x509.ExtendedKeyUsage([USAGES[usage]]), critical=False)
        if names:
            builder = builder.add_extension(
                x509.SubjectAlternativeName(map(_alternative_name, names)), critical=False)
        made = builder.sign(signer.key if signer else key, hashes.SHA256())

        is_intermediate = signer and signer.x509.issuer != signer.x509.subject
        chain = signer.path.read_bytes() if is_intermediate else b""
        secret = key.private_bytes(PEM, serialization.PrivateFormat.PKCS8,
                                   serialization.NoEncryption())
        return Certificate(self._write(".pem", made.public_bytes(PEM) + chain),
                           self._write(".key", secret), made, key)

    def crl(self, *revoked, issuer=None, days=(-1, 30)):
        """The path of a CRL that lists the given certificates."""
        issuer = issuer or self.ca
        entries = [x509.RevokedCertificateBuilder(c.x509.serial_number, _in_days(-1)).build()
                   for c in revoked]
        builder = x509.CertificateRevocationListBuilder(
            issuer.x509.subject, _in_days(days[0]), _in_days(days[1]), [], entries)
        return self._write(".crl", builder.sign(issuer.key, hashes.SHA256()).public_bytes(PEM))

    def _write(self, suffix, content):
        path = self._directory / f"{x509.random_serial_number():x}{suffix}"
        path.touch(0o600)
        path.write_bytes(content)
        return path
