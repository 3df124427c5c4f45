"""What is measured, and the targets. A scenario is one round: it yields named figures."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass

from rig import Failure, Result, Rig
from workloads import Workload, check, create, info, update

DELAY_MS = 50
# Two runs of the same thing differ by a few per cent, so "no slower" and "about" allow that.
NO_SLOWER = 1.05
ABOUT_TEN = 11


@dataclass(frozen=True)
class Size:
    extent: str  # of one measurement, as an option of bench-load
    sessions: int = 64
    idle_sessions: int = 10_000
    busy_sessions: int = 1000
    commands: int = 1_000_000
    steps: tuple[int, ...] = (10, 100, 1000)


@dataclass(frozen=True)
class Target:
    relation: str  # "at most", "at least" or "under"
    bound: float

    def is_met(self, value: float) -> bool:
        return {"at most": value <= self.bound, "at least": value >= self.bound,
                "under": value < self.bound}[self.relation]


@dataclass(frozen=True)
class Figure:
    name: str
    value: float
    target: Target | None = None


Figures = Iterator[Figure]


def describe(label: str, result: Result, unit: str = "command") -> Figures:
    yield Figure(f"{label}: CPU for each {unit}, µs", result.cpu)
    yield Figure(f"{label}: {unit}s a second", result.rate)
    yield Figure(f"{label}: p50, ms", result.p50_ms)
    yield Figure(f"{label}: p99, ms", result.p99_ms)


def in_turn(rig: Rig, workload: Workload, sessions: int, *options: str,
            delay_ms: int = 0) -> tuple[Result, Result]:
    with rig.backend(workload, delay_ms=delay_ms) as backend:
        with rig.gateway(backend) as gateway:
            ours = rig.load(gateway, workload, sessions, *options)
        with rig.haproxy(backend, sessions) as haproxy:
            return ours, rig.load(haproxy, workload, sessions, *options)


def against_haproxy(workload: Workload, most: float = 0) -> Callable[[Rig, Size], Figures]:
    def scenario(rig: Rig, size: Size) -> Figures:
        ours, theirs = in_turn(rig, workload, size.sessions, size.extent)
        yield from describe("gateway", ours)
        yield from describe("HAProxy", theirs, "request")
        yield Figure("generator: CPU for each command, µs", ours.generator_cpu)
        yield Figure("CPU, backend to HAProxy", theirs.backend_cpu / theirs.cpu, Target("under", 1))
        yield Figure("CPU, gateway to HAProxy", ours.cpu / theirs.cpu,
                     Target("at most", most) if most else None)
    return scenario


def log(rig: Rig, size: Size) -> Figures:
    results = {}
    with rig.backend(info()) as backend:
        for level in "warn", "info":
            with rig.gateway(backend, level) as gateway:
                results[level] = rig.load(gateway, info(), size.sessions, size.extent)
            yield Figure(f"level {level}: CPU for each command, µs", results[level].cpu)
    lines = gateway.log.read_text()
    if lines.count("domain:info") < results["info"].commands or "dropped" in lines:
        raise Failure("the gateway dropped log lines, which would flatter the figure")
    yield Figure("CPU, info to warn", results["info"].cpu / results["warn"].cpu,
                 Target("at most", 1.1))


def handshakes(rig: Rig, size: Size) -> Figures:
    ours, theirs = in_turn(rig, check(), 8, size.extent, "-r")
    yield from describe("gateway, with greeting and login", ours, "handshake")
    yield from describe("HAProxy, with one request", theirs, "handshake")
    yield Figure("CPU, gateway to HAProxy", ours.cpu / theirs.cpu)


def idle(rig: Rig, size: Size) -> Figures:
    with rig.backend(info()) as backend, rig.gateway(backend) as gateway:
        alone = rig.load(gateway, info(), size.sessions, size.extent)
        before = gateway.resident_kib()
        with rig.idle_sessions(gateway, info(), size.idle_sessions, size.idle_sessions) as send:
            growth = gateway.resident_kib() - before
            among = rig.load(gateway, info(), size.sessions, size.extent)
            send()  # one command each, to show that they were still logged in
    yield Figure(f"resident for each of {size.idle_sessions} idle sessions, KiB",
                 growth / size.idle_sessions, Target("at most", 48))
    yield Figure("CPU for each command, with them to without", among.cpu / alone.cpu,
                 Target("at most", NO_SLOWER))
    yield Figure("p50, with them to without", among.p50_ms / alone.p50_ms,
                 Target("at most", NO_SLOWER))


def slow_backend(rig: Rig, size: Size) -> Figures:
    ideal = size.busy_sessions * 1000 / DELAY_MS
    for label, workload in ("check", check()), ("info", info()):
        ours, theirs = in_turn(rig, workload, size.busy_sessions, size.extent, delay_ms=DELAY_MS)
        yield Figure(f"{label}, gateway: commands a second", ours.rate)
        yield Figure(f"{label}, gateway: CPU for each command, µs", ours.cpu)
        yield Figure(f"{label}, generator and backend: the same",
                     ours.generator_cpu + ours.backend_cpu)
        yield Figure(f"{label}, HAProxy: % of the ideal rate", 100 * theirs.rate / ideal)
        yield Figure(f"{label}, gateway: % of the ideal rate", 100 * ours.rate / ideal,
                     Target("at least", 90))


def wide_check(rig: Rig, size: Size) -> Figures:
    with rig.backend(check(20), delay_ms=DELAY_MS) as backend, rig.gateway(backend) as gateway:
        result = rig.load(gateway, check(20), 4, size.extent)
    yield Figure("p50, in backend round trips", result.p50_ms / DELAY_MS, Target("under", 3))
    yield Figure("p99, in backend round trips", result.p99_ms / DELAY_MS, Target("under", 3))


def memory(rig: Rig, size: Size) -> Figures:
    mix = [check(), info(), create(), update()]
    share = size.commands // len(mix)
    with (rig.backend(*mix) as backend, rig.gateway(backend, "info", keep_log=False) as gateway,
          ExitStack() as held):
        for workload in mix:
            rig.load(gateway, workload, size.sessions, f"-n{share // 10}")
        # The same sessions are open at both readings: a handshake adds to the cache of TLS
        # sessions, and a close frees memory in which a leak could hide.
        senders = [held.enter_context(rig.idle_sessions(gateway, workload, size.sessions, share))
                   for workload in mix]
        before = gateway.resident_kib()
        for send in senders:
            send()
        growth = gateway.resident_kib() - before
    yield Figure("resident after warming up, KiB", before)
    # One byte for each command: the least allocation that could leak is far more.
    yield Figure(f"growth over {size.commands} more commands, KiB", growth, Target("at most", 1024))


def scaling(rig: Rig, size: Size) -> Figures:
    for unit, make in ("names in a check", check), ("records replaced in an update", update):
        workloads = [make(count) for count in size.steps]
        with rig.backend(*workloads) as backend, rig.gateway(backend) as gateway:
            costs = [rig.load(gateway, workload, 2, size.extent).cpu for workload in workloads]
        for count, cost in zip(size.steps, costs):
            yield Figure(f"{count} {unit}: CPU, µs", cost)
        for count, cost, smaller in zip(size.steps[1:], costs[1:], costs):
            yield Figure(f"{count} {unit}: CPU, to a tenth as many", cost / smaller,
                         Target("at most", ABOUT_TEN))


@dataclass(frozen=True)
class Scenario:
    title: str
    run: Callable[[Rig, Size], Figures]
    pinned: bool = True


SCENARIOS = {
    "check": Scenario("domain:check of one name", against_haproxy(check())),
    "info": Scenario("domain:info with glue and a DS", against_haproxy(info(), 1.5)),
    "create": Scenario("domain:create with glue and a DS", against_haproxy(create(), 2)),
    "update": Scenario("domain:update of a DS: a GET and a PATCH, against the PATCH alone",
                       against_haproxy(update())),
    "log": Scenario("the cost of a log line for each domain:info, to a file", log),
    "handshakes": Scenario("full TLS 1.3 handshakes with P-256 certificates", handshakes),
    "idle": Scenario("domain:info among idle, logged-in sessions", idle),
    "slow-backend": Scenario(f"busy sessions, a backend that takes {DELAY_MS} ms, and every core",
                             slow_backend, pinned=False),
    "wide-check": Scenario(f"a check of 20 names, and a backend that takes {DELAY_MS} ms",
                           wide_check),
    "memory": Scenario("resident memory over checks, infos, creates and updates", memory),
    "scaling": Scenario("ten times the names or the records in one command", scaling),
}
