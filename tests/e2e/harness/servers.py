"""The gateway and the sandbox as processes."""

import base64
import contextlib
import http.client
import json
import os
import random
import re
import signal
import socket
import subprocess
import time
import uuid

from harness import frames, paths
from harness.client import TIMEOUT, Client
from harness.wire import MEDIA_TYPE, Reply

ACCOUNTS = {"ClientX": "x-secret-pw1", "ClientY": "y-secret-pw2", "ClientZ": "z-secret-pw3",
            "reg1": "secret-pw1"}
SANITIZER_REPORT = re.compile(r"(ERROR|WARNING|SUMMARY): \w+Sanitizer|runtime error:")
_claims = []


def free_port():
    """A port that stays ours for the whole run.

    The gateway binds with SO_REUSEPORT, so two parallel tests could share a port unawares: a
    claim is an abstract socket named after it. The range lies below the ephemeral ports."""
    while True:
        port = random.SystemRandom().randrange(12000, 32000)
        claim = socket.socket(socket.AF_UNIX)
        with contextlib.suppress(OSError), socket.socket() as trial:
            claim.bind(f"\0epp2rpp-test-port-{port}")
            trial.bind(("127.0.0.1", port))
            _claims.append(claim)
            return port
        claim.close()


def wait_until(condition, what, timeout=TIMEOUT):
    """The first true value of condition()."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        assert time.monotonic() < deadline, f"waited {timeout} s for {what}"
        time.sleep(0.005)
    return value


def run(*arguments, program=paths.GATEWAY, stdin="", env=None, timeout=60, **options):
    """Runs a command to its end. Returns the CompletedProcess, with text."""
    done = subprocess.run([program, *map(str, arguments)], input=stdin, capture_output=True,
                          encoding="utf-8", errors="replace", timeout=timeout,
                          env={**os.environ, **(env or {})}, **options)
    assert done.returncode >= 0 and not SANITIZER_REPORT.search(done.stderr), done.stderr
    return done


class Process:
    """A server that is ready once its output matches `ready`. `prefix` goes before the command;
    other options go to Popen."""

    def __init__(self, command, log_path, ready, env=None, prefix=(), **options):
        self._command = [str(word) for word in (*prefix, *command)]
        self._options = {"env": {**os.environ, **(env or {})}, **options}
        self._ready = ready
        self.log_path = log_path
        self.process = None

    @property
    def log(self):
        return self.log_path.read_text(errors="replace")

    @property
    def pid(self):
        return self.process.pid

    def start(self):
        """Also starts it again after stop() or kill(), with an empty log."""
        with self.log_path.open("wb") as log:
            self.process = subprocess.Popen(self._command, stdin=subprocess.DEVNULL, stdout=log,
                                            stderr=log, **self._options)
        self.wait_for_log(self._ready)
        return self

    def wait_for_log(self, pattern):
        """The first line of the log in which the regular expression is found."""
        def find():
            ended = not self.process or self.process.poll() is not None
            lines = [line for line in self.log.splitlines() if re.search(pattern, line)]
            assert lines or not ended, f"{self._command[0]} ended:\n{self.log[-6000:]}"
            return lines
        return wait_until(find, f"{pattern!r} in {self.log_path}")[0]

    def signal(self, number):
        self.process.send_signal(number)

    def kill(self):
        """An end that is meant to be unclean."""
        process, self.process = self.process, None
        process.kill()
        process.wait()

    def stop(self):
        """SIGTERM. Anything but a prompt, clean exit fails the test."""
        if self.process:
            self.signal(signal.SIGTERM)
            self.wait()

    def wait(self):
        """Waits for the clean exit that a signal has asked for."""
        try:
            status = self.process.wait(TIMEOUT)
        except subprocess.TimeoutExpired:
            status = "no exit"
        self.kill()
        assert status == 0 and not SANITIZER_REPORT.search(self.log), \
            f"{self._command[0]} ended with: {status}\n{self.log[-6000:]}"


class Sandbox(Process):
    def __init__(self, log_path, dialect="ietf", db=None, accounts=ACCOUNTS, arguments=(),
                 **options):
        self.dialect = dialect
        self.accounts = accounts
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}/rpp"
        command = [paths.SANDBOX, "--listen", f"127.0.0.1:{self.port}", "--dialect", dialect,
                   *(["--db", db] if db else []), *arguments]
        for account in accounts.items():
            command += ["--account", ":".join(account)]
        super().__init__(command, log_path, "http://", **options)

    def fetch(self, method, target, body, headers):
        """One HTTP request, just as given. Returns a wire.Reply."""
        with contextlib.closing(
                http.client.HTTPConnection("127.0.0.1", self.port, timeout=TIMEOUT)) as connection:
            connection.request(method, target, body or None, headers)
            got = connection.getresponse()
            reply = Reply(got.read(), got.status)
        reply.headers = got.headers
        return reply

    def request(self, method, path, body=None, user="ClientX", headers=None, base="/rpp"):
        """An RPP request that bypasses the gateway."""
        account = base64.b64encode(f"{user}:{self.accounts[user]}".encode()).decode()
        return self.fetch(method, base + path, body is not None and json.dumps(body).encode(), {
            "Authorization": f"Basic {account}", "Accept": MEDIA_TYPE, "Content-Type": MEDIA_TYPE,
            "RPP-Cltrid": uuid.uuid4().hex, **(headers or {})})


def ini(sections):
    """{"epp": {"key": value}} as text. A list repeats its key, and None leaves it out."""
    lines = []
    for section, settings in sections.items():
        lines.append(f"[{section}]")
        for key, values in settings.items():
            for value in values if isinstance(values, list) else [values]:
                if value is not None:
                    lines.append(f"{key} = {value}")
    return "\n".join(lines) + "\n"


class Gateway(Process):
    """`epp2rpp serve`. `backend` has a `url` and a `dialect`, or is a URL."""

    def __init__(self, log_path, pki, backend, **options):
        self.pki = pki
        self.port = free_port()
        self.config_path = log_path.with_suffix(".ini")
        self.clients = []
        self.settings = {
            "epp": {"listen": f"127.0.0.1:{self.port}", "certificate": pki.server.path,
                    "private_key": pki.server.key_path, "client_ca": pki.ca.path, "workers": 2},
            "rpp": {"url": getattr(backend, "url", backend),
                    "dialect": getattr(backend, "dialect", None)}}
        super().__init__([paths.GATEWAY, "serve", "-c", self.config_path], log_path, "listening",
                         **options)

    def configure(self, registrars=None, **sections):
        """Merges sections (epp={...}, registrars={clID: {...}}) into the configuration file.
        A section that is None is removed. A running gateway needs a SIGHUP afterwards."""
        sections.update({f"registrar {clid}": keys for clid, keys in (registrars or {}).items()})
        for name, settings in sections.items():
            if settings is None:
                del self.settings[name]
            else:
                self.settings.setdefault(name, {}).update(settings)
        self.config_path.write_text(ini(self.settings))
        return self

    def connect(self, certificate="ClientX", **options):
        """A Client that has been greeted. `certificate` is a clID, a Certificate or None."""
        if isinstance(certificate, str):
            certificate = self.pki.client(certificate)
        client = Client(options.pop("port", self.port), self.pki.ca, certificate, **options)
        self.clients.append(client)
        return client

    def login(self, clid="ClientX", certificate=None, **options):
        """A Client that is logged in. Options go to frames.login()."""
        client = self.connect(certificate or clid)
        client.ok(frames.login(clid, options.pop("password", ACCOUNTS.get(clid)), **options))
        return client

    def close_clients(self):
        while self.clients:
            self.clients.pop().close()
