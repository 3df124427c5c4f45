"""Starts the backend, the gateway, HAProxy and the load generator, all on loopback."""

import itertools
import json
import os
import re
import shutil
import socket
import subprocess
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from workloads import CREDENTIALS, LOGIN, REGISTRAR, SERIAL, Workload

ROOT = Path(__file__).resolve().parents[2]
START_SECONDS = 60

GATEWAY = """\
[epp]
listen = 127.0.0.1:{port}
certificate = server.pem
private_key = server.key
client_ca = ca.pem
workers = {workers}
[rpp]
url = http://127.0.0.1:{backend}/rpp
timeout = 60
[limits]
idle_timeout = 3600
check_names = 1000
records = 2000
[log]
level = {level}
"""

HAPROXY = """\
global
    nbthread {workers}
    maxconn {connections}
defaults
    mode http
    timeout connect 60s
    timeout client 60s
    timeout server 60s
listen relay
    bind 127.0.0.1:{port} ssl crt haproxy.pem ca-file ca.pem verify required
    http-reuse always
    server registry 127.0.0.1:{backend}
"""


class Failure(Exception):
    """There is no figure to report: a program failed, or a reply was wrong."""


@dataclass(frozen=True)
class Server:
    pid: int
    port: int
    log: Path
    is_gateway: bool = False
    backend: "Server | None" = None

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


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def is_listening(port: int) -> bool:
    """Asks the kernel, as a connection that only knocks would be logged. Listeners come first."""
    with open("/proc/net/tcp") as table:
        rows = (line.split() for line in itertools.islice(table, 1, None))
        listeners = itertools.takewhile(lambda row: row[3] == "0A", rows)
        return any(row[1].endswith(f":{port:04X}") for row in listeners)


def output_of(*command: str | Path) -> str:
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        raise Failure(f"{Path(command[0]).name}: {(done.stdout + done.stderr)[-4000:].strip()}")
    return done.stdout


def find_haproxy() -> str:
    path = shutil.which("haproxy") or shutil.which("haproxy", path="/usr/sbin")
    if not path:
        raise Failure("haproxy is not installed: run contrib/install-packages bench")
    return path


class Rig:
    """With `pinned`, a server has one worker and a core to itself, and the backend and the
    generator share the other cores. Without, every program may use them all."""

    def __init__(self, build: Path, work: Path, pinned: bool) -> None:
        self.build, self.work = build, work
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

    @contextmanager
    def start(self, command: Sequence[str | Path], cores: list[int],
              errors: IO[bytes] | int) -> Iterator["subprocess.Popen[str]"]:
        with subprocess.Popen(command, cwd=self.work, text=True, stdin=subprocess.PIPE,
                              stdout=subprocess.PIPE, stderr=errors,
                              preexec_fn=lambda: os.sched_setaffinity(0, cores)) as process:
            try:
                yield process
            finally:
                process.terminate()
                try:
                    process.wait(START_SECONDS)
                except subprocess.TimeoutExpired:
                    process.kill()

    @contextmanager
    def backend(self, *workloads: Workload, delay_ms: int = 0) -> Iterator[Server]:
        command: list[str | Path] = [self.build / "bench-backend", str(delay_ms), CREDENTIALS]
        for workload in (*workloads, LOGIN):
            for start, reply in workload.replies.items():
                command += [start, self.write(f"reply-{len(command)}", reply)]
        log = self.work / "backend.log"
        with log.open("wb") as errors, self.start(command, self.other_cores, errors) as process:
            port = process.stdout and process.stdout.readline()
            if not port:
                raise Failure(log.read_text())
            yield Server(process.pid, int(port), log)

    @contextmanager
    def serve(self, command: list[str | Path], port: int, log: Path) -> Iterator[int]:
        with log.open("wb") as errors, self.start(command, self.server_cores, errors) as process:
            deadline = time.monotonic() + START_SECONDS
            while not is_listening(port):
                if process.poll() is not None or time.monotonic() > deadline:
                    raise Failure(f"{Path(command[0]).name} did not start: {log.read_text()}")
                time.sleep(0.05)
            yield process.pid

    @contextmanager
    def gateway(self, backend: Server, level: str = "warn",
                keep_log: bool = True) -> Iterator[Server]:
        port = free_port()
        config = self.write("gateway.conf", GATEWAY.format(
            port=port, backend=backend.port, workers=len(self.server_cores), level=level))
        log = self.work / f"gateway-{level}.log" if keep_log else Path(os.devnull)
        with self.serve([self.build / "epp2rpp", "serve", "-c", config], port, log) as pid:
            yield Server(pid, port, log, True, backend)

    @contextmanager
    def haproxy(self, backend: Server, connections: int) -> Iterator[Server]:
        port = free_port()
        config = self.write("haproxy.cfg", HAPROXY.format(
            port=port, backend=backend.port, workers=len(self.server_cores),
            connections=2 * connections))
        log = self.work / "haproxy.log"
        with self.serve([find_haproxy(), "-db", "-f", config], port, log) as pid:
            yield Server(pid, port, log, False, backend)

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
        self.write(f"{name}.expected", f"{reply[0]}\nsv-{SERIAL}\n{reply[-1]}")
        return name

    @contextmanager
    def generator(self, server: Server, workload: Workload, sessions: int,
                  options: Sequence[str]) -> Iterator["subprocess.Popen[str]"]:
        command: list[str | Path] = [
            self.build / "bench-load", "-p", str(server.port), "-s", str(sessions), "-a", "ca.pem",
            "-c", f"{REGISTRAR}.pem", "-k", f"{REGISTRAR}.key", *options,
            *(f"-w{watched.pid}" for watched in (server, server.backend) if watched)]
        if server.is_gateway:
            command += ["-l", self.as_epp(LOGIN), self.as_epp(workload)]
        else:
            command += [self.as_http(workload)]
        with self.start(command, self.other_cores, subprocess.PIPE) as process:
            yield process

    def load(self, server: Server, workload: Workload, sessions: int, *options: str) -> Result:
        with self.generator(server, workload, sessions, options) as process:
            return finish(process, server)

    @contextmanager
    def idle_sessions(self, server: Server, workload: Workload, sessions: int,
                      commands: int) -> Iterator[Callable[[], None]]:
        """Opens sessions, and yields a function that has them send the commands and stay open."""
        with self.generator(server, workload, sessions, ["-i", f"-n{commands}"]) as process:
            def await_line() -> None:
                if not (process.stdout and process.stdout.readline()):
                    finish(process, server)

            def send() -> None:
                print(file=process.stdin, flush=True)
                await_line()

            await_line()
            yield send


def finish(generator: "subprocess.Popen[str]", server: Server) -> Result:
    output, errors = generator.communicate()
    if generator.returncode:
        raise Failure(f"{errors}{server.log.read_text()[-2000:]}".strip())
    figures = json.loads(output)
    count = figures["commands"]
    return Result(count, count / figures["seconds"], figures["p50"] * 1e3, figures["p99"] * 1e3,
                  *(seconds / count * 1e6 for seconds in figures["cpu"]))
