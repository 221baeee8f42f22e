"""Both readers against numpy.loadtxt, with their memory, at a usual size and at ten times it."""

import subprocess
import sys
import tempfile
import time
import timeit
from pathlib import Path

import numpy as np
import pandas as pd

import prngfp as pf
from tests.benchmarks.harness import Ratio

_PEAK = """
import sys, prngfp as pf
{call}
print(int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) // 1024)
"""


def _megabytes(call, path):
    return int(subprocess.check_output([sys.executable, "-c", _PEAK.format(call=call), path]))


def _race(case, ours, peer, repeats, target=None):
    """The least processor time of each side, which the state of the disk does not sway."""
    times = (
        timeit.repeat(job, timer=time.process_time, repeat=repeats, number=1)
        for job in (ours, peer)
    )
    return Ratio(case, "numpy.loadtxt", *map(min, times), target)


def _table(path, rows, repeats):
    rng = np.random.default_rng(1)
    frame = pd.DataFrame({"u": rng.random(rows), "v": rng.random(rows).round(4)})
    frame.to_csv(path, index_label="id")
    peak = _megabytes("pf.read_numbers(sys.argv[1], 'u')", path)
    return _race(
        f"One column of {rows:,} rows, in {peak} MB",
        lambda: pf.read_numbers(path, "u"),
        lambda: np.loadtxt(path, delimiter=",", skiprows=1, usecols=1),
        target=1 / 3,
        repeats=repeats,
    )


def _matrix(path, n):
    costs = np.random.default_rng(1).integers(1, 10_000, (n, n))
    np.fill_diagonal(costs, 0)
    np.savetxt(path, costs, fmt="%d", delimiter=",")
    peak = _megabytes("pf.aco.load(sys.argv[1])", path)
    return _race(
        f"A matrix of {n:,} cities, in {peak} MB",
        lambda: pf.aco.load(path),
        lambda: np.loadtxt(path, delimiter=","),
        repeats=1,
    )


def run():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")
        yield _table(path, 500_000, repeats=3)
        yield _table(path, 5_000_000, repeats=1)
        yield _matrix(path, 1_581)
        yield _matrix(path, 5_000)
