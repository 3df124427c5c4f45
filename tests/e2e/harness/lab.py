"""Starts servers, and sees that they all end well."""

import contextlib
from dataclasses import dataclass

from harness.backend import Backend, Relay
from harness.frames import unique
from harness.servers import Gateway, Sandbox


@dataclass
class Stack:
    gateway: Gateway
    backend: Backend | Relay
    sandbox: Sandbox | None = None

    def login(self, *arguments, **options):
        return self.gateway.login(*arguments, **options)


class Lab(contextlib.ExitStack):
    def __init__(self, directory, pki):
        super().__init__()
        self.directory = directory
        self.pki = pki
        self._gateways, self._processes, self._backends = [], [], []
        self._kept = {}
        self.callback(self._check_bodies)

    def sandbox(self, **options):
        """Options as for servers.Sandbox."""
        return self.adopt(Sandbox(self._log_path("sandbox"), **options)).start()

    def backend(self, **options):
        """A scripted backend. Options as for backend.Server."""
        return self._watch(Backend(**options))

    def relay(self, sandbox, **options):
        return self._watch(Relay(sandbox, **options))

    def gateway(self, backend, start=True, process=None, **sections):
        """Sections as for Gateway.configure(); `process` has options for servers.Process."""
        gateway = self.adopt(
            Gateway(self._log_path("gateway"), self.pki, backend, **(process or {})))
        self._gateways.append(gateway)
        self.callback(gateway.close_clients)
        gateway.configure(**sections)
        return gateway.start() if start else gateway

    def adopt(self, process):
        """Stops a servers.Process when the lab ends."""
        self._processes.append(process)
        self.callback(process.stop)
        return process

    def stack(self, dialect="ietf", **sections):
        """Gateway, relay and sandbox: the same ones for the same arguments."""
        sandbox = self._keep(("sandbox", dialect), lambda: self.sandbox(dialect=dialect))
        relay = self._keep(("relay", dialect), lambda: self.relay(sandbox))
        return Stack(self._gateway_for(relay, sections), relay, sandbox)

    def scripted(self, dialect="ietf", **sections):
        """Gateway and scripted backend, likewise. The script is forgotten after each test."""
        backend = self._keep(("backend", dialect), lambda: self.backend(dialect=dialect))
        return Stack(self._gateway_for(backend, sections), backend)

    def end_test(self):
        """Checks the servers that outlive a test, and leaves them ready for the next."""
        for gateway in self._gateways:
            gateway.close_clients()
        for backend in self._backends:
            backend.clear()
            if isinstance(backend, Backend):
                backend.reset()
        with contextlib.ExitStack() as checks:
            checks.callback(self._check_bodies)
            for server in self._processes:
                if server.process and server.process.poll() is not None:
                    checks.callback(server.start)
                    raise AssertionError(f"a shared server ended:\n{server.log[-6000:]}")

    def _gateway_for(self, backend, sections):
        return self._keep((backend.url, repr(sections)), lambda: self.gateway(backend, **sections))

    def _keep(self, key, make):
        if key not in self._kept:
            self._kept[key] = make()
        return self._kept[key]

    def _log_path(self, name):
        return self.directory / f"{unique(name + '-')}.log"

    def _watch(self, backend):
        self._backends.append(backend)
        self.callback(backend.stop)
        return backend

    def _check_bodies(self):
        faults = []
        for backend in self._backends:
            faults += backend.faults
            backend.faults.clear()
        assert not faults, "\n".join(faults)
