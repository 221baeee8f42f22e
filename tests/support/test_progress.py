import io
import os
import subprocess
import sys
import threading
import time

import pytest

from prngfp._support import progress as module
from prngfp._support.progress import notice, progress


class Terminal(io.StringIO):
    def isatty(self):
        return True

    def row(self):
        """What a person would see now."""
        assert "\n" not in self.getvalue()
        row = ""
        for written in self.getvalue().split("\r"):
            row = written + row[len(written) :]
        return row.strip()

    def shows(self, text):
        deadline = time.monotonic() + 10
        while self.row() != text and time.monotonic() < deadline:
            time.sleep(0.01)
        return self.row() == text


@pytest.fixture
def attach(monkeypatch):
    monkeypatch.setattr(module, "_QUIET_SECONDS", 0)
    monkeypatch.setattr(module, "_NOTICE_SECONDS", 0)
    return lambda screen: monkeypatch.setattr(sys, "stderr", screen) or screen


def test_a_bar_moves_and_is_wiped_even_after_an_error(attach):
    screen = attach(Terminal())

    def job():
        with progress("job", 4) as report:
            report(1, "first {n}")
            assert screen.row().startswith("job")
            assert screen.row().endswith("1/4 first {n}")
            time.sleep(0.15)
            report(3, "third")
            assert screen.row().endswith("3/4 third")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        job()
    assert screen.row() == ""


def test_a_notice_borrows_the_bars_row(attach):
    screen, threads = attach(Terminal()), threading.active_count()
    with progress("job", 4) as report:
        report(1, "first")
        bar = screen.row()
        with notice("compiling"):
            assert screen.shows("compiling")
        assert screen.row() == bar
    assert (screen.row(), threading.active_count()) == ("", threads)


def test_a_real_terminal_of_unknown_size_shows_it(attach):
    reader, writer = os.openpty()
    with open(reader, "rb", buffering=0) as screen, open(writer, "w") as terminal:
        attach(terminal)
        with progress("job", 4) as report:
            report(1, "first")
        print("end", file=terminal, flush=True)
        assert b"1/4 first" in screen.readline()


def test_short_steps_draw_nothing(attach, monkeypatch):
    screen = attach(Terminal())
    monkeypatch.setattr(module, "_QUIET_SECONDS", 60)
    monkeypatch.setattr(module, "_NOTICE_SECONDS", 60)
    with progress("job", 4) as report, notice("compiling"):
        report(1, "first")
    assert screen.getvalue() == ""


@pytest.mark.parametrize(("home", "shown"), [("ipykernel.iostream", True), ("logs", False)])
def test_away_from_a_terminal_only_a_notebook_shows_it(attach, home, shown):
    screen = attach(type("Stream", (io.StringIO,), {"__module__": home})())
    with progress("job", 4) as report:
        report(1, "first")
    assert bool(screen.getvalue()) == shown


def test_tqdm_loads_only_when_watched_and_leaves_multiprocessing_alone():
    code = """
import multiprocessing, sys
from prngfp._support import progress as p
p._QUIET_SECONDS = 0
for watched in False, True:
    p._has_screen = lambda: watched
    with p.progress("job", 2) as report, p.notice("compiling"):
        report(1, "")
    assert ("tqdm" in sys.modules) == watched
multiprocessing.set_start_method("spawn")
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
