"""`prngfp test` on runs of many rounds, which here have a few KiB in place of a GiB."""

import json
import multiprocessing
import os
import signal
import socket
from functools import partial
from pathlib import Path

import numpy as np
import pytest

import prngfp as pf
from prngfp._cli import _batteries, _workers, judge
from prngfp.stats._batteries.long_runs import run, stretches

ROUND = 2**15


@pytest.fixture(autouse=True)
def small_rounds(monkeypatch):
    monkeypatch.setattr(_batteries, "Run", partial(run.Run, round_size=ROUND))
    monkeypatch.setattr(_batteries, "ROUND", ROUND)


def verdict(done):
    found = json.loads(done.output)
    del found["arguments"]
    return done.status, found


def on_line(monkeypatch, size, act):
    """Do something once the doubling of that size is reported."""
    add = judge._Doublings.add

    def add_and_act(self, report):
        add(self, report)
        if report.size == size:
            act()

    monkeypatch.setattr(judge._Doublings, "add", add_and_act)


def interrupt():
    raise KeyboardInterrupt


def test_a_line_comes_at_each_doubling_and_ctrl_c_gives_the_verdict_so_far(prngfp, monkeypatch):
    monkeypatch.setattr(judge, "_SHORT_SIZE", 1024)
    on_line(monkeypatch, 4096, interrupt)
    status, output, errors = prngfp("test", "pcg64", "--size", 2 * ROUND)
    lines = output.splitlines()
    assert (status, errors) == (130, "")
    assert [line.partition(" on ")[2][:5] for line in lines[:3]] == ["1 KiB", "2 KiB", "4 KiB"]
    assert lines[4].startswith("INTERRUPTED: pcg64")
    status, output, errors = prngfp("test", "pcg64", "--json", "--jobs", 1)
    found = json.loads(output)
    assert (status, errors.splitlines()) == (130, lines[:3])
    assert (found["passed"], found["interrupted"], found["size"]) == (False, True, 4096)
    assert (found["version"], found["arguments"]["jobs"]) == (pf.__version__, 1)


def test_a_run_resumes_with_its_own_size_and_only_on_its_own_source(prngfp, monkeypatch):
    call = "test", "pcg32", "--json", "--resume", "run"
    expected = verdict(prngfp(*call[:3], "--size", 3 * ROUND))
    with monkeypatch.context() as patch:
        on_line(patch, 2 * ROUND, interrupt)
        assert prngfp(*call, "--size", 3 * ROUND).status == 130
    saved = Path("run").read_bytes()
    other = prngfp(*call, "--seed", 2)
    assert (other.status, "another source" in other.errors) == (2, True)
    assert Path("run").read_bytes() == saved
    resumed = prngfp(*call)
    assert (verdict(resumed), len(resumed.errors.splitlines())) == (expected, 2)


@pytest.mark.filterwarnings("ignore::ResourceWarning")
def test_a_cluster_that_loses_a_worker_gives_the_same_report(prngfp, monkeypatch):
    distributed = pytest.importorskip("distributed")
    pf.write_bytes(pf.pcg64(1), "words", 12 * ROUND)
    call = "test", "words", "--bits", 64, "--battery", "stress", "--size", 12 * ROUND, "--json"
    alone = verdict(prngfp(*call, "--jobs", 1))
    local = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        victim, busy = min(client.run(os.getpid).items()), []

        def kill():
            busy.extend(client.processing()[victim[0]])
            os.kill(victim[1], signal.SIGTERM if os.name == "nt" else signal.SIGKILL)

        on_line(monkeypatch, 2 * ROUND, kill)
        assert verdict(prngfp(*call, "--cluster", cluster.scheduler_address)) == alone
        assert busy
    assert alone[0] == 0


def wait_to_be_abandoned():
    return stretches.abandoned.wait(600)


def test_processes_are_used_where_they_gain_and_end_with_the_command():
    for jobs, rounds in (1, 10**6), (2, 4), (64, 2):
        with _workers.processes(jobs, rounds) as pool:
            assert pool is None
    before = set(multiprocessing.active_children())
    with _workers.processes(2, 1024) as pool:
        waiting = pool.submit(wait_to_be_abandoned)
    assert waiting.result()
    assert set(multiprocessing.active_children()) <= before


def test_an_address_with_no_scheduler_is_an_error(prngfp, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(_workers, "_CONNECTING_SECONDS", 0.2)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # it never listens
        done = prngfp("test", "pcg64", "--cluster", f"tcp://127.0.0.1:{ours.getsockname()[1]}")
    assert (done.status, "reaches no Dask scheduler" in done.errors) == (2, True)


def test_quick_gets_the_top_of_each_word_or_narrow_words_joined(prngfp):
    words = pf.to_array(pf.integers(pf.pcg32(1)), 2**18 + 9).astype(np.uint32)
    words.tofile("words")
    expected = pf.stats.quick(words / 2**32, 4096).rows
    for flags in ("words", "--size", "16K"), ("pcg32", "--size", "16K"):
        assert (
            verdict(prngfp("test", *flags, "--battery", "quick", "--json"))[1]["rows"] == expected
        )
    joined = prngfp("test", "words", "--bits", 8, "--size", "4K", "--battery", "quick", "--json")
    assert verdict(joined)[1]["rows"] == expected
    assert prngfp("test", "randu", "--battery", "quick").status == 1


def test_small_crush_needs_its_whole_sample(prngfp):
    pf.write_bytes(pf.pcg64(1), "words", 2**21)
    done = prngfp("test", "words", "--battery", "small_crush")
    assert (done.status, "227 million" in done.errors) == (2, True)


@pytest.mark.parametrize(
    "flags",
    [
        ("--jobs", 0),
        ("--size", "2P"),
        ("--cluster", ""),
        ("--battery", "crush"),
        ("--resume", "run", "--battery", "quick"),
        ("--size", "1G", "--battery", "quick"),
    ],
)
def test_bad_flags_are_named(prngfp, flags):
    done = prngfp("test", "pcg64", *flags)
    assert (done.status, flags[0] in done.errors, os.listdir()) == (2, True, [])
