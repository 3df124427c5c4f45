"""The scenarios that show what the kernel and the libraries alone cost."""

from functools import partial

from figures import Figure, Figures, Size
from rig import Rig
from turns import Side, compare, haproxy_side
from workloads import Workload, create, info

MODES = {"relay": "the kernel and OpenSSL", "parse": "those, libxml2 and jansson",
         "build": "those, and the request's body in jansson"}


def floor_side(rig: Rig, workload: Workload, mode: str, https: str = "") -> Side:
    return Side(partial(rig.floor, workload=workload, mode=mode), workload, https)


def plain(rig: Rig, size: Size) -> Figures:
    for workload, modes in (info(), ["relay", "parse"]), (create(), [*MODES]):
        haproxy, gateway, *floors = compare(
            rig, size, haproxy_side(rig, size, workload), Side(rig.gateway, workload),
            *(floor_side(rig, workload, mode) for mode in modes))
        yield Figure(f"{workload.name}, HAProxy: CPU, µs", haproxy.cpu)
        for mode, floor in zip(modes, floors):
            yield Figure(f"{workload.name}, {MODES[mode]}: CPU, µs", floor.cpu)
            yield Figure(f"{workload.name}, {MODES[mode]}: to HAProxy", floor.cpu / haproxy.cpu)
        yield Figure(f"{workload.name}, the gateway: to the last of those",
                     gateway.cpu / floors[-1].cpu)


def https(rig: Rig, size: Size) -> Figures:
    for mode in "relay", "parse":
        one, two = compare(rig, size, floor_side(rig, info(), mode, "1.1"),
                           floor_side(rig, info(), mode, "2"))
        yield Figure(f"{MODES[mode]}, HTTP/1.1: CPU, µs", one.cpu)
        yield Figure(f"{MODES[mode]}, HTTP/2: CPU, µs", two.cpu)
        yield Figure(f"{MODES[mode]}: HTTP/2 to HTTP/1.1", two.cpu / one.cpu)
