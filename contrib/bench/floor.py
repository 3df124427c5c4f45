"""The scenarios that show what the kernel and the libraries alone cost."""

from contextlib import AbstractContextManager

from figures import Figure, Figures, Size
from rig import Rig, Server
from workloads import Workload, create, info

MODES = {"relay": "the kernel and OpenSSL", "parse": "those, libxml2 and jansson",
         "build": "those, and the request's body in jansson"}


def cpu_of(rig: Rig, size: Size, workload: Workload,
           server: AbstractContextManager[Server]) -> float:
    with server as started:
        return rig.load(started, workload, size.sessions, size.extent).cpu


def plain(rig: Rig, size: Size) -> Figures:
    for workload, modes in (info(), ["relay", "parse"]), (create(), [*MODES]):
        with rig.backend(workload) as backend:
            haproxy = cpu_of(rig, size, workload, rig.haproxy(backend, size.sessions))
            yield Figure(f"{workload.name}, HAProxy: CPU, µs", haproxy)
            for mode in modes:
                cost = cpu_of(rig, size, workload, rig.floor(backend, workload, mode))
                yield Figure(f"{workload.name}, {MODES[mode]}: CPU, µs", cost)
                yield Figure(f"{workload.name}, {MODES[mode]}: to HAProxy", cost / haproxy)
            ours = cpu_of(rig, size, workload, rig.gateway(backend))
            yield Figure(f"{workload.name}, the gateway: to the last of those", ours / cost)


def https(rig: Rig, size: Size) -> Figures:
    for mode in "relay", "parse":
        costs = {}
        for version in "1.1", "2":
            with rig.backend(info(), https=version) as backend:
                costs[version] = cpu_of(rig, size, info(), rig.floor(backend, info(), mode))
            yield Figure(f"{MODES[mode]}, HTTP/{version}: CPU, µs", costs[version])
        yield Figure(f"{MODES[mode]}: HTTP/2 to HTTP/1.1", costs["2"] / costs["1.1"])
