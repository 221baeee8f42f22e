"""The colony's speed against colonyx and ACOTSP, its memory, and its time to compile."""

import os
import subprocess
import sys
import tempfile
import time

import colonyx

from prngfp import aco
from tests.aco import cases
from tests.benchmarks.acotsp import ACOTSP, NO_ACOTSP, acotsp
from tests.benchmarks.harness import race

_LARGE = """
import signal, time, numpy
cities = pf.aco.from_coordinates(numpy.random.default_rng(1).random((20_000, 2)))
pf.aco.solve(cities, pf.uniforms(pf.pcg64(1)), iterations=1)
noticed = []
signal.signal(signal.SIGALRM, lambda *_: noticed.append(time.perf_counter()))
signal.setitimer(signal.ITIMER_REAL, 0.005, 0.005)
pf.aco.solve(cities, pf.uniforms(pf.pcg64(1)), iterations=3)
signal.setitimer(signal.ITIMER_REAL, 0)
print(int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) // 1024)
print(numpy.diff(noticed).max())
"""
_FIRST_RUN = """
import time
began = time.perf_counter()
pf.aco.solve(pf.aco.sample(), pf.uniforms(pf.pcg64(1)), iterations=100, local_search={!r})
print(time.perf_counter() - began)
"""


def _printed(code, **environment):
    command = [sys.executable, "-c", f"import prngfp as pf\n{code}"]
    return map(float, subprocess.check_output(command, env=os.environ | environment).split())


def _djibouti():
    cities = aco.load(cases.TSP_DIR / "dj38-table.tsp")
    matrix = cities.matrix().tolist()
    settings = {"n_ants": 10, "n_iterations": 100, "alpha": 1, "beta": 5, "rho": 0.5}
    for rule in (aco.ant_system(), aco.reverse_trail()):
        yield race(
            f"Djibouti, {rule}, 10 ants, 100 iterations",
            lambda rule=rule: cases.run(cities, 100, rule=rule, **cases.STUDY),
            "colonyx.AntColony",
            lambda: colonyx.AntColony(**settings, use_two_opt=False, random_state=1).fit(matrix),
            target=5,
            repeats=25,
        )


def _ant_system():
    path, tours = cases.TSP_DIR / "d198.tsp", 25_000
    return race(
        f"Ant System on d198, 25 ants, 20 neighbours, {tours:,} tours",
        lambda: cases.run(aco.load(path), tours // 25, ants=25, candidates=20, beta=2),
        "ACOTSP 1.03",
        lambda: acotsp(
            path, "--as", localsearch=0, ants=25, nnants=20, beta=2, tours=tours, time=0, seed=1
        ),
        target=1,
        repeats=3,
    )


def _layouts():
    aco.solve(cases.scattered(2000), cases.stream(), iterations=1)  # loads the kernels
    for name, points in cases.layouts(20_000).items():
        cities, began = aco.from_coordinates(points), time.perf_counter()
        aco.solve(cities, cases.stream(), seconds=1)
        yield f"solve(seconds=1) on 20,000 cities, {name}: {time.perf_counter() - began:.2f} s"


def run():
    yield from _layouts()
    if cases.TSP_DIR.is_dir():
        yield from _djibouti()
        yield _ant_system() if ACOTSP else f"Ant System on d198: skipped, as {NO_ACOTSP}"
    else:
        yield f"Djibouti and d198: skipped, as {cases.NO_TSPLIB}"
    if sys.platform == "linux":
        peak, wait = _printed(_LARGE)
        yield f"solve on 20,000 cities, peak memory: {peak:.0f} MB (target: under 1,000)"
        yield f"solve on 20,000 cities, longest wait for a signal such as Ctrl-C: {wait:.2f} s"
    for search in (None, "lin-kernighan"):
        with tempfile.TemporaryDirectory() as cache:
            (cold,) = _printed(_FIRST_RUN.format(search), NUMBA_CACHE_DIR=cache)
            (warm,) = _printed(_FIRST_RUN.format(search), NUMBA_CACHE_DIR=cache)
        yield f"a first run with local_search={search!r}: {cold:.1f} s, or {warm:.1f} s once cached"
