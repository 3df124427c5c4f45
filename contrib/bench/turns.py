"""Servers that are compared take short turns, so that a machine whose speed drifts slows them all
alike. Only one has load at a time."""

from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack
from dataclasses import dataclass
from functools import partial

from figures import Size
from rig import Backend, Result, Rig, Server, await_line, finish, take_turn
from workloads import Workload


@dataclass(frozen=True)
class Side:
    start: Callable[[Backend], AbstractContextManager[Server]]
    workload: Workload
    https: str = ""


def haproxy_side(rig: Rig, size: Size, workload: Workload, https: str = "") -> Side:
    return Side(partial(rig.haproxy, sessions=size.sessions), workload, https)


def compare(rig: Rig, size: Size, *sides: Side) -> list[Result]:
    with ExitStack() as held:
        loads = []
        for side in sides:
            backend = held.enter_context(rig.backend(side.workload, https=side.https))
            server = held.enter_context(side.start(backend))
            generator = held.enter_context(
                rig.generator(server, side.workload, size.sessions, [size.turn, f"-i{size.turns}"]))
            await_line(generator, server)
            loads.append((generator, server))
        for _ in range(size.turns):
            printed = [take_turn(*load) for load in loads]
        results = [finish(*load, figures) for load, figures in zip(loads, printed)]
    return results
