"""HTTP as the gateway's backend sees it: a request, and the things to do about one.

An action's `play(connection, request)` returns whether the connection stays open.
"""

import base64
import itertools
import json
import socket
import struct
from dataclasses import dataclass
from email.message import Message
from urllib.parse import parse_qsl

MEDIA_TYPE = "application/rpp+json; version=1.0"
_serial = itertools.count(1)


@dataclass
class Request:
    method: str
    target: str  # as sent, with the base path and the query
    headers: Message  # headers["name"], in any case; None when absent
    body: bytes
    connection: int  # counted from 1
    peer: dict | None  # the client's TLS certificate
    reply: object = None  # the action that was played

    @property
    def path(self):
        """Without the base path and the query; still percent-encoded."""
        return self.target.partition("?")[0].removeprefix("/rpp")

    @property
    def query(self):
        return dict(parse_qsl(self.target.partition("?")[2]))

    @property
    def line(self):
        return f"{self.method} {self.path}"

    @property
    def json(self):
        return json.loads(self.body)

    @property
    def account(self):
        """(user, password) of Basic authentication, or None."""
        scheme, _, value = self.headers.get("Authorization", "").partition(" ")
        return tuple(base64.b64decode(value).decode().split(":", 1)) if scheme == "Basic" else None


class Reply:
    """`body` is bytes, or a value to send as JSON. `code` is RPP-Code. A header (or the code)
    that is None is left out. With `close`, the connection ends afterwards, unannounced."""

    def __init__(self, body=b"", status=200, code="01000", headers=None, close=False):
        self.body = body if isinstance(body, bytes) else json.dumps(body).encode()
        self.status = status
        self.close = close
        self.headers = {"RPP-Code": code, "RPP-Svtrid": f"backend-{next(_serial)}",
                        "Content-Type": MEDIA_TYPE, "Content-Length": len(self.body),
                        **(headers or {})}

    @property
    def json(self):
        return json.loads(self.body)

    def __bytes__(self):
        fields = "".join(f"{name}: {value}\r\n" for name, value in self.headers.items()
                         if value is not None)
        return f"HTTP/1.1 {self.status} Status\r\n{fields}\r\n".encode("latin-1") + self.body

    def play(self, connection, request):
        connection.socket.sendall(bytes(self))
        return not self.close


def problem(code, *reasons, status=400, headers=None):
    """An RPP error, such as problem("02303", "No such domain", status=404)."""
    errors = [{"type": "about:blank", "result": code, "reason": reason} for reason in reasons]
    return Reply({"type": "urn:ietf:params:rpp:error", "title": "RPP Error", "status": status,
                  "errors": errors}, status, code,
                 {"Content-Type": "application/problem+json", **(headers or {})})


def html(status):
    """What a proxy or a web server answers in the registry's place."""
    return Reply(b"<html><body><h1>Upstream trouble</h1></body></html>", status, None,
                 {"Content-Type": "text/html", "RPP-Svtrid": None})


@dataclass
class Raw:
    """Sends these bytes, and closes unless told not to."""
    data: bytes = b""
    close: bool = True

    def play(self, connection, request):
        connection.socket.sendall(self.data)
        return not self.close


@dataclass
class Stall:
    """Waits for the seconds to pass or the backend to stop, then plays `then`, or closes."""
    seconds: float = 60
    then: object = None

    def play(self, connection, request):
        connection.stopping.wait(self.seconds)
        return bool(self.then) and self.then.play(connection, request)


class Reset:
    """Answers with a TCP reset."""

    def play(self, connection, request):
        connection.socket.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
        return False
