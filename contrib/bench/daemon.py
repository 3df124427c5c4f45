"""The daemon's scenarios, with their targets. Each is one round, and yields named figures."""

from collections.abc import Callable
from contextlib import ExitStack
from functools import partial

from figures import Figure, Figures, Size, Target
from processes import Failure
from rig import Result, Rig
from turns import Side, compare, haproxy_side
from workloads import TEN_SCHEMA, Workload, check, create, info, update

DELAY_MS = 50
# Two runs of the same thing differ by a few per cent, so "no slower" and "about" allow that.
NO_SLOWER = 1.05
ABOUT_TEN = 11


def describe(label: str, result: Result, unit: str = "command") -> Figures:
    yield Figure(f"{label}: CPU for each {unit}, µs", result.cpu)
    yield Figure(f"{label}: {unit}s a second", result.rate)
    yield Figure(f"{label}: p50, ms", result.p50_ms)
    yield Figure(f"{label}: p99, ms", result.p99_ms)
    yield Figure(f"{label}: backend connections", result.connections)


def one_after_the_other(rig: Rig, workload: Workload, sessions: int, *options: str,
                        delay_ms: int = 0) -> tuple[Result, Result]:
    """The gateway and HAProxy, for loads that are too slow for short turns."""
    with rig.backend(workload, delay_ms=delay_ms) as backend:
        with rig.gateway(backend) as gateway:
            ours = rig.load(gateway, workload, sessions, *options)
        with rig.haproxy(backend, sessions) as haproxy:
            return ours, rig.load(haproxy, workload, sessions, *options)


def against_haproxy(workload: Workload, most: float = 0) -> Callable[[Rig, Size], Figures]:
    def scenario(rig: Rig, size: Size) -> Figures:
        ours, theirs = compare(rig, size, Side(rig.gateway, workload),
                               haproxy_side(rig, size, workload))
        yield from describe("gateway", ours)
        yield from describe("HAProxy", theirs, "request")
        yield Figure("generator: CPU for each command, µs", ours.generator_cpu)
        yield Figure("CPU, backend to HAProxy", theirs.backend_cpu / theirs.cpu, Target("under", 1))
        yield Figure("HAProxy: % of its core in use", theirs.cpu * theirs.rate / 1e4)
        yield Figure("CPU, gateway to HAProxy", ours.cpu / theirs.cpu,
                     Target("at most", most) if most else None)
    return scenario


def https(rig: Rig, size: Size) -> Figures:
    versions = "1.1", "2"
    results = compare(rig, size, *(Side(rig.gateway, info(), version) for version in versions),
                      *(haproxy_side(rig, size, info(), version) for version in versions))
    for version, ours, theirs in zip(versions, results, results[len(versions):]):
        yield from describe(f"HTTP/{version}, gateway", ours)
        yield from describe(f"HTTP/{version}, HAProxy", theirs, "request")
        yield Figure(f"HTTP/{version}: CPU, gateway to HAProxy", ours.cpu / theirs.cpu)
    yield Figure("gateway: CPU, HTTP/2 to HTTP/1.1", results[1].cpu / results[0].cpu,
                 Target("at most", 0.8))


def burst(rig: Rig, size: Size) -> Figures:
    sessions, workload = min(25, size.sessions), check(32)
    for version, most in ("1.1", 384), ("2", 16):
        with (rig.backend(workload, delay_ms=DELAY_MS, https=version) as backend,
              rig.gateway(backend) as gateway):
            result = rig.load(gateway, workload, sessions, size.extent)
        yield Figure(f"HTTP/{version}: p50, in backend round trips", result.p50_ms / DELAY_MS)
        yield Figure(f"HTTP/{version}: backend connections", result.connections,
                     Target("at most", most))


def extended_side(rig: Rig, workload: Workload) -> Side:
    more = (f"[extension ten]\nschema = {rig.write('ten.xsd', TEN_SCHEMA).name}\n"
            "domain.info = infData <- object")
    return Side(partial(rig.gateway, more=more), workload)


def extension(rig: Rig, size: Size) -> Figures:
    without, extended = compare(rig, size, Side(rig.gateway, info()),
                                extended_side(rig, info(extended=True)))
    yield Figure("none declared: CPU, µs", without.cpu)
    yield Figure("with ten fields: CPU, µs", extended.cpu)
    yield Figure("CPU, with to without", extended.cpu / without.cpu, Target("at most", 1.3))


def release(rig: Rig, size: Size) -> Figures:
    """This program has an extension declared, which the commands do not use."""
    for workload in check(), info(), create(), update():
        before, now = compare(rig, size, Side(partial(rig.gateway, program=rig.older), workload),
                              extended_side(rig, workload))
        yield Figure(f"{workload.name}: CPU of the older program, µs", before.cpu)
        yield Figure(f"{workload.name}: CPU, this one to that", now.cpu / before.cpu,
                     Target("at most", 1))


def log(rig: Rig, size: Size) -> Figures:
    levels = "warn", "info"
    results = dict(zip(levels, compare(
        rig, size, *(Side(partial(rig.gateway, level=level), info()) for level in levels))))
    for level, result in results.items():
        yield Figure(f"level {level}: CPU for each command, µs", result.cpu)
    lines = rig.log_of("info").read_text()
    if lines.count("domain:info") < results["info"].commands or "dropped" in lines:
        raise Failure("the gateway dropped log lines, which would flatter the figure")
    yield Figure("CPU, info to warn", results["info"].cpu / results["warn"].cpu,
                 Target("at most", 1.1))


def handshakes(rig: Rig, size: Size) -> Figures:
    ours, theirs = one_after_the_other(rig, check(), 8, size.extent, "-r")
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
        ours, theirs = one_after_the_other(rig, workload, size.busy_sessions, size.extent,
                                           delay_ms=DELAY_MS)
        yield Figure(f"{label}, gateway: commands a second", ours.rate)
        yield Figure(f"{label}, gateway: CPU for each command, µs", ours.cpu)
        yield Figure(f"{label}, generator and backend: the same",
                     ours.generator_cpu + ours.backend_cpu)
        yield Figure(f"{label}, gateway: backend connections", ours.connections)
        yield Figure(f"{label}, HAProxy: backend connections", theirs.connections)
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
