"""Starts the backend, the gateway, HAProxy and the load generator, all on loopback."""

import json
import os
import re
import subprocess
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from processes import (ROOT, Command, Failure, Process, find_haproxy, free_port, next_line,
                       output_of, running, serving)
from workloads import CREDENTIALS, LOGIN, REGISTRAR, SERIAL, Workload

GATEWAY = """\
[epp]
listen = 127.0.0.1:{port}
certificate = server.pem
private_key = server.key
client_ca = ca.pem
workers = {workers}
[rpp]
url = {scheme}://127.0.0.1:{backend}/rpp
timeout = 60
{https}
[limits]
idle_timeout = 3600
check_names = 1000
records = 2000
[log]
level = {level}
{more}
"""

# HAProxy closes idle backend connections when they hold more than a share of the descriptors that
# maxconn gives it, when they are more than it has lately needed, and some of them every few
# seconds. Here it has no reason to close any.
HAPROXY = """\
global
    nbthread {workers}
    maxconn {connections}
    tune.pool-low-fd-ratio 100
    tune.pool-high-fd-ratio 100
defaults
    mode http
    timeout connect 60s
    timeout client 60s
    timeout server 60s
listen relay
    bind 127.0.0.1:{port} ssl crt haproxy.pem ca-file ca.pem verify required
    http-reuse always
    server registry 127.0.0.1:{backend} pool-purge-delay 1h pool-low-conn {connections} {https}
"""
# Without `proto`, it opens a connection for each request that comes before a handshake has ended.
PROTOCOL = {"1.1": "alpn http/1.1", "2": "alpn h2 proto h2"}


@dataclass(frozen=True)
class Backend:
    process: Process
    port: int
    https: str  # the version of HTTP that servers are to speak over TLS; empty for plain HTTP/1.1

    def count(self) -> list[int]:
        """Since the last call: connections, the most at one time, and requests in HTTP/2."""
        print(file=self.process.stdin, flush=True)
        counts = [*map(int, next_line(self.process).split())]
        if not counts:
            raise Failure("the backend has ended")
        return counts


@dataclass(frozen=True)
class Server:
    pid: int
    port: int
    log: Path
    backend: Backend
    speaks_epp: bool = True

    def resident_kib(self) -> int:
        rollup = Path(f"/proc/{self.pid}/smaps_rollup").read_text()
        return int(re.findall(r"^Rss: +(\d+)", rollup, re.MULTILINE)[0])


@dataclass(frozen=True)
class Result:
    commands: int
    rate: float
    p50_ms: float
    p99_ms: float
    # Microseconds of processor time for each command, in user space and in the kernel.
    generator_cpu: float
    cpu: float
    backend_cpu: float
    connections: int  # to the backend


class Rig:
    """With `pinned`, a server has one worker and a core to itself, and the backend and the
    generator share the other cores. Without, every program may use them all."""

    def __init__(self, build: Path, work: Path, pinned: bool, older: Path | None = None) -> None:
        self.build, self.work, self.older = build, work, older
        cores = sorted(os.sched_getaffinity(0))
        self.server_cores = cores[-1:] if pinned else cores
        self.other_cores = (cores[:-1] if pinned else None) or cores
        if not (work / "haproxy.pem").exists():
            output_of(ROOT / "certs/make-certs", "-o", work, REGISTRAR)
            self.write("haproxy.pem", "".join((work / f"server.{part}").read_text()
                                              for part in ("pem", "key")))

    def write(self, name: str, text: str) -> Path:
        (self.work / name).write_bytes(text.encode())
        return self.work / name

    def log_of(self, level: str) -> Path:
        """The file of a gateway that logs at this level."""
        return self.work / f"gateway-{level}.log"

    @contextmanager
    def backend(self, *workloads: Workload, delay_ms: int = 0,
                https: str = "") -> Iterator[Backend]:
        command: list[str | Path] = [self.build / "bench-backend", str(delay_ms),
                                     https and "haproxy.pem", CREDENTIALS]
        for workload in (*workloads, LOGIN):
            for start, reply in workload.replies.items():
                command += [start, self.write(f"reply-{len(command)}", reply)]
        with serving(command, self.work, self.other_cores, self.work / "backend.log") as started:
            yield Backend(*started, https)

    @contextmanager
    def serve(self, command: Command, port: int, log: Path, backend: Backend,
              speaks_epp: bool = True) -> Iterator[Server]:
        with serving(command, self.work, self.server_cores, log, port) as (process, port):
            yield Server(process.pid, port, log, backend, speaks_epp)

    @contextmanager
    def gateway(self, backend: Backend, level: str = "warn", keep_log: bool = True,
                more: str = "", program: Path | None = None) -> Iterator[Server]:
        """`more` is added to its configuration."""
        port = free_port()
        config = self.write("gateway.conf", GATEWAY.format(
            port=port, backend=backend.port, workers=len(self.server_cores), level=level, more=more,
            scheme="https" if backend.https else "http",
            https=backend.https and f"ca = ca.pem\nhttp_version = {backend.https}"))
        log = self.log_of(level) if keep_log else Path(os.devnull)
        with self.serve([program or self.build / "epp2rpp", "serve", "-c", config], port, log,
                        backend) as server:
            yield server

    @contextmanager
    def haproxy(self, backend: Backend, sessions: int) -> Iterator[Server]:
        port = free_port()
        config = self.write("haproxy.cfg", HAPROXY.format(
            port=port, backend=backend.port, workers=len(self.server_cores),
            connections=2 * sessions + 1000,
            https=backend.https and f"ssl ca-file ca.pem {PROTOCOL[backend.https]}"))
        with self.serve([find_haproxy(), "-db", "-f", config], port, self.work / "haproxy.log",
                        backend, speaks_epp=False) as server:
            yield server

    @contextmanager
    def floor(self, backend: Backend, workload: Workload, mode: str) -> Iterator[Server]:
        """Its response has only what the generator looks for, so it is shorter than a true one."""
        response = self.write("floor.response", "    " + "".join(workload.expected))
        command: Command = [self.build / "bench-floor", "haproxy.pem", str(backend.port),
                            backend.https, f"{self.as_http(workload)}.request", response, mode]
        with self.serve(command, 0, self.work / "floor.log", backend) as server:
            yield server

    def as_epp(self, workload: Workload) -> str:
        self.write(f"{workload.name}.request", "    " + workload.frame)
        self.write(f"{workload.name}.expected", "\n".join(workload.expected))
        return workload.name

    def as_http(self, workload: Workload) -> str:
        """The last request that the gateway makes of the command. Its reply must come back with
        the status and the whole body."""
        stored = self.write("stored.json", json.dumps(workload.stored))
        request = json.loads(output_of(
            self.build / "epp2rpp", "translate", "--json",
            *(["--current", str(stored)] if workload.stored else []),
            self.write("command.xml", workload.frame)))[-1]
        body = json.dumps(request["body"], separators=(",", ":")) if request.get("body") else ""
        headers = {"Host": "127.0.0.1", "User-Agent": "bench-load", **request["headers"],
                   "Authorization": CREDENTIALS, "RPP-Cltrid": SERIAL,
                   **({"Content-Length": str(len(body))} if body else {})}
        lines = [f"{request['method']} /rpp{request['path'].removeprefix('/rpp')} HTTP/1.1",
                 *(f"{name}: {value}" for name, value in headers.items()), "", body]
        reply = [*workload.replies.values()][-1].split("\r\n")
        name = f"{workload.name}-http"
        self.write(f"{name}.request", "\r\n".join(lines))
        status = " ".join(reply[0].split()[:2])  # HTTP/2 has no reason phrase
        self.write(f"{name}.expected", f"{status}\nsv-{SERIAL}\n{reply[-1]}")
        return name

    @contextmanager
    def generator(self, server: Server, workload: Workload, sessions: int,
                  options: Sequence[str]) -> Iterator[Process]:
        command: list[str | Path] = [
            self.build / "bench-load", "-p", str(server.port), "-s", str(sessions), "-a", "ca.pem",
            "-c", f"{REGISTRAR}.pem", "-k", f"{REGISTRAR}.key", *options,
            f"-w{server.pid}", f"-w{server.backend.process.pid}"]
        if server.speaks_epp:
            command += ["-l", self.as_epp(LOGIN), self.as_epp(workload)]
        else:
            command += [self.as_http(workload)]
        server.backend.count()
        with running(command, self.work, self.other_cores, subprocess.PIPE) as process:
            yield process

    def load(self, server: Server, workload: Workload, sessions: int, *options: str) -> Result:
        with self.generator(server, workload, sessions, options) as process:
            return finish(process, server)

    @contextmanager
    def idle_sessions(self, server: Server, workload: Workload, sessions: int,
                      commands: int) -> Iterator[Callable[[], str]]:
        """Opens sessions, and yields a function that has them send the commands and stay open."""
        with self.generator(server, workload, sessions, ["-i1", f"-n{commands}"]) as process:
            await_line(process, server)
            yield lambda: take_turn(process, server)


def await_line(generator: Process, server: Server) -> str:
    line = next_line(generator)
    if not line:
        finish(generator, server)
    return line


def take_turn(generator: Process, server: Server) -> str:
    """For a generator that idles. Returns what it prints afterwards."""
    print(file=generator.stdin, flush=True)
    return await_line(generator, server)


def finish(generator: Process, server: Server, printed: str = "") -> Result:
    """`printed` is its figures, if they have been read."""
    output, errors = generator.communicate()
    if generator.returncode:
        raise Failure(f"{errors}{server.log.read_text()[-2000:]}".strip())
    figures = json.loads(printed + output)
    count = figures["commands"]
    connections, at_once, streams = server.backend.count()
    if connections > at_once:
        raise Failure(f"{server.log.stem} reconnected to the backend, which would spoil its "
                      f"figures: {connections} connections, and at most {at_once} at a time")
    if (streams >= count) != (server.backend.https == "2"):
        raise Failure(f"{server.log.stem} spoke the wrong version of HTTP")
    generator_cpu, cpu, backend_cpu = (seconds / count * 1e6 for seconds in figures["cpu"])
    return Result(count, count / figures["seconds"], figures["p50"] * 1e3, figures["p99"] * 1e3,
                  generator_cpu, cpu, backend_cpu, connections)
