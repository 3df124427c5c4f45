"""The benchmark works, and notices wrong replies. Nothing here is timed."""

import dataclasses
import importlib

import pytest

from harness import paths, servers

BENCH = paths.ROOT / "contrib/bench"


def run(*arguments):
    # Dozens of short processes run, and the search for leaks would be most of their time.
    settings = {"EPP2RPP_BUILD": str(paths.BUILD), "ASAN_OPTIONS": "detect_leaks=0"}
    return servers.run(*arguments, program=BENCH / "run", env=settings, timeout=300)


@pytest.fixture(scope="module")
def bench():
    """Imports one of the benchmark's modules."""
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(BENCH)
        yield importlib.import_module


@pytest.fixture(scope="module")
def rig(bench, tmp_path_factory):
    return bench("rig").Rig(paths.BUILD, tmp_path_factory.mktemp("bench"), pinned=False)


def test_every_scenario_runs(bench):
    done = run("--smoke", "--against", paths.BUILD / "epp2rpp")
    assert (done.returncode, done.stderr) == (0, "")
    ran = [line.split(":")[0] for line in done.stdout.splitlines()]
    assert ran == [*bench("scenarios").SCENARIOS]


@pytest.mark.parametrize("arguments", [["--rounds", "2"], ["nothing"], ["release"],
                                       ["--against", "/"]])
def test_wrong_usage_is_refused(arguments):
    done = run(*arguments)
    assert done.returncode == 2 and "expected" in done.stderr


def load(rig, server, served, sent, commands):
    with rig.backend(served) as backend:
        with rig.gateway(backend) if server == "gateway" else rig.haproxy(backend, 1) as started:
            return rig.load(started, sent, 1, f"-n{commands}")


def altered(workload, right, wrong):
    return dataclasses.replace(workload, replies={start: reply.replace(right, wrong)
                                                  for start, reply in workload.replies.items()})


@pytest.mark.parametrize("server", ["gateway", "haproxy"])
@pytest.mark.parametrize("right, wrong", [("192.0.2.2", "192.0.2.3"),
                                          ("sv-bench-0000000000", "sv-other-0000000000")])
def test_a_wrong_reply_gives_no_figure(bench, rig, server, right, wrong):
    info = bench("workloads").info()
    with pytest.raises(bench("rig").Failure, match="a reply lacks"):
        load(rig, server, altered(info, right, wrong), info, 1)


@pytest.mark.parametrize("server", ["gateway", "haproxy"])
def test_a_server_that_reconnects_gives_no_figure(bench, rig, server):
    info = bench("workloads").info()
    with pytest.raises(bench("rig").Failure, match=f"{server}.* reconnected"):
        load(rig, server, altered(info, "ETag:", "Connection: close\r\nETag:"), info, 20)


@pytest.mark.parametrize("https", ["", "1.1", "2"])
def test_the_floor_parses_replies_unless_it_only_relays(bench, rig, https):
    info = bench("workloads").info()
    with rig.backend(altered(info, '"dns":', '"dns";'), https=https) as backend:
        with rig.floor(backend, info, "relay") as floor:
            assert rig.load(floor, info, 2, "-n4").commands == 4
        with (pytest.raises(bench("rig").Failure, match="a reply is not JSON"),
              rig.floor(backend, info, "parse") as floor):
            rig.load(floor, info, 2, "-n4")


def test_turns_add_up_for_each_side(bench, rig):
    turns, info = bench("turns"), bench("workloads").info()
    size = bench("figures").Size("", "-n5", turns=3, sessions=4)
    ours, theirs = turns.compare(rig, size, turns.Side(rig.gateway, info),
                                 turns.haproxy_side(rig, size, info, https="2"))
    assert (ours.commands, theirs.commands) == (15, 15)
    assert min(ours.cpu, ours.rate, theirs.cpu, theirs.rate) > 0


def test_the_verdict_is_on_the_median(bench, capsys):
    figure, target = bench("figures").Figure, bench("figures").Target
    rounds = [[figure("low", value, target("at most", 2)),
               figure("fast", value, target("under", 2)),
               figure("high", value, target("at least", 3))] for value in (9, 1, 2)]
    assert bench("report").print_table(rounds) == ["fast", "high"]
    assert capsys.readouterr().out.count("MISSED") == 2
