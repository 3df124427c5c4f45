"""A gateway as its operator sees it: the log, the admin listener and the signals."""

import contextlib
import http.client
import json
import re
import signal
import ssl
import threading

from harness.client import TIMEOUT
from harness.servers import free_port, wait_until

_FIELD = r'(\w+)=("(?:[^"\\]|\\.)*"|[^ "]+)'
_SAMPLE = re.compile(r'epp2rpp_(\w+)(?:\{((?:\w+="(?:[^"\\\n]|\\["\\n])*",?)+)\})? ([\d.]+)')


def parse_line(line):
    """The fields of a log line in either format. Anything else fails."""
    if line.startswith("{"):
        return json.loads(line)
    assert re.fullmatch(f"{_FIELD}( {_FIELD})*", line), f"not a log line: {line!r}"
    return {key: json.loads(value) if value.startswith('"') else value
            for key, value in re.findall(_FIELD, line)}


def has(fields, wanted):
    return all(str(fields.get(key)) == str(value) for key, value in wanted.items())


class Hold:
    """A backend's action that plays `then` once the test calls release()."""

    def __init__(self, then):
        self.then = then
        self._released = threading.Event()

    def release(self):
        self._released.set()

    def play(self, connection, request):
        self._released.wait(TIMEOUT)
        return self.then.play(connection, request)


class Operated:
    """A servers.Gateway, whose attributes it shares, with an admin listener. Unless it is given
    a backend, it has a scripted one. Other options are as for Lab.gateway()."""

    def __init__(self, lab, backend=None, **options):
        self.backend = backend or lab.backend()
        self.admin_port = free_port()
        self.gateway = lab.gateway(self.backend, admin={"listen": f"127.0.0.1:{self.admin_port}"},
                                   **options)

    def __getattr__(self, name):
        return getattr(self.gateway, name)

    def events(self, event=None, **wanted):
        """The lines logged so far that have these fields."""
        lines = map(parse_line, self.log.split("\n")[:-1])
        return [line for line in lines if has(line, wanted) and event in (None, line["event"])]

    def event(self, event, **wanted):
        """Waits for such a line, and returns the last."""
        return wait_until(lambda: self.events(event, **wanted), f"{event} {wanted} in the log")[-1]

    def reload(self, **sections):
        """Changes the configuration, if asked to, and returns the line that ends the reload."""
        def endings():
            return [line for line in self.events() if line["event"].startswith("reload")]
        count = len(endings())
        if sections:
            self.configure(**sections)
        self.signal(signal.SIGHUP)
        return wait_until(lambda: endings()[count:], "the reload")[0]

    def fetch(self, path, method="GET"):
        """(status, text) from the admin listener."""
        connection = http.client.HTTPConnection("127.0.0.1", self.admin_port, timeout=TIMEOUT)
        with contextlib.closing(connection):
            connection.request(method, path)
            reply = connection.getresponse()
            return reply.status, reply.read().decode()

    def samples(self):
        """(name without its prefix, labels, value) for each line of /metrics."""
        for line in self.fetch("/metrics")[1].split("\n")[:-1]:
            if not line.startswith("# "):
                match = _SAMPLE.fullmatch(line)
                assert match, f"not a sample: {line!r}"
                labels = {key: json.loads(text) for key, text in re.findall(_FIELD, match[2] or "")}
                yield match[1], labels, float(match[3])

    def metric(self, name, **wanted):
        """The sum of the samples that have these labels."""
        return sum(value for found, labels, value in self.samples()
                   if found == name and has(labels, wanted))

    def await_metric(self, name, value, **wanted):
        wait_until(lambda: self.metric(name, **wanted) == value, f"{name} {wanted} to be {value}")

    def turns_away(self, certificate="ClientX", **options):
        """Whether a connection ends before its greeting."""
        try:
            self.connect(certificate, **options).close()
        except (ConnectionError, EOFError, ssl.SSLError):
            return True
        return False
