"""The table of scenarios."""

from collections.abc import Callable
from dataclasses import dataclass

import daemon
import floor
import migration
from daemon import DELAY_MS, against_haproxy
from figures import Figures, Size
from rig import Rig
from workloads import check, create, info, update


@dataclass(frozen=True)
class Scenario:
    title: str
    run: Callable[[Rig, Size], Figures]
    pinned: bool = True
    once: bool = False  # it takes minutes, so it has one round


SCENARIOS = {
    "check": Scenario("domain:check of one name", against_haproxy(check())),
    "info": Scenario("domain:info with glue and a DS", against_haproxy(info(), 1.5)),
    "create": Scenario("domain:create with glue and a DS", against_haproxy(create(), 2)),
    "update": Scenario("domain:update of a DS: a GET and a PATCH, against the PATCH alone",
                       against_haproxy(update())),
    "floor": Scenario("what the kernel and the libraries alone cost", floor.plain),
    "https": Scenario("domain:info with HTTPS to the backend, in both versions", daemon.https),
    "https-floor": Scenario("what the kernel and the libraries alone cost there", floor.https),
    "burst": Scenario(f"25 sessions that check 32 names each; HTTPS that takes {DELAY_MS} ms",
                      daemon.burst, pinned=False),
    "extension": Scenario("domain:info with a declared extension of ten fields", daemon.extension),
    "release": Scenario("commands without an extension, against an older program", daemon.release),
    "log": Scenario("the cost of a log line for each domain:info, to a file", daemon.log),
    "handshakes": Scenario("full TLS 1.3 handshakes with P-256 certificates", daemon.handshakes),
    "idle": Scenario("domain:info among idle, logged-in sessions", daemon.idle),
    "slow-backend": Scenario(f"busy sessions, a backend that takes {DELAY_MS} ms, and every core",
                             daemon.slow_backend, pinned=False),
    "wide-check": Scenario(f"a check of 20 names, and a backend that takes {DELAY_MS} ms",
                           daemon.wide_check),
    "memory": Scenario("resident memory over checks, infos, creates and updates", daemon.memory,
                       once=True),
    "scaling": Scenario("ten times the names or the records in one command", daemon.scaling),
    "sync": Scenario("loading a deposit into the sandbox, then catching up with 1% changed",
                     migration.sync, pinned=False, once=True),
    "diff": Scenario("comparing two deposits that differ in 1% of their domains", migration.diff,
                     pinned=False, once=True),
}
