import math
import signal
import subprocess
import sys
import tracemalloc
from itertools import combinations, count

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, milp
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

import prngfp as pf
from prngfp import aco
from prngfp._jit.kernels import forced
from prngfp.aco._engine import dispatch
from prngfp.aco._sample import SAMPLE_OPTIMUM
from tests.aco.cases import EXPECTED, RULES, TSP_DIR, needs_tsplib, run, scattered, stream


def proven_optimum(instance):
    """Dantzig, Fulkerson and Johnson's program, with subtours forbidden as they appear."""
    n = len(instance)
    a, b = np.array(list(combinations(range(n), 2))).T
    constraints = [LinearConstraint([(a == city) | (b == city) for city in range(n)], 2, 2)]
    while True:
        result = milp(
            instance.matrix()[a, b],
            integrality=1,
            bounds=(0, 1),
            constraints=constraints,
            options={"mip_rel_gap": 0},
        )
        assert result.success
        used = result.x > 0.5
        loops, loop_of = connected_components(coo_array((used[used], (a[used], b[used])), (n, n)))
        if loops == 1:
            return round(result.fun)
        for inside in (loop_of == loop for loop in range(loops)):
            constraints.append(LinearConstraint(inside[a] & inside[b], ub=inside.sum() - 1))


def test_the_optimum_of_the_sample_is_proved_and_found():
    cities = aco.sample()
    assert len(cities) == 38
    assert proven_optimum(cities) == SAMPLE_OPTIMUM == aco.solve(cities, stream()).length


@needs_tsplib
def test_dj38_is_solved_from_each_of_100_seeds():
    cities = aco.load(TSP_DIR / "dj38.tsp")
    tours = [aco.solve(cities, stream(seed), target=6656) for seed in range(100)]
    assert {tour.length for tour in tours} == {6656}
    unrounded = aco.load(TSP_DIR / "dj38-table.tsp")
    assert unrounded.length(tours[0]) == pytest.approx(6659.43, abs=0.005)


@needs_tsplib
@pytest.mark.parametrize("name", [name for name in EXPECTED if EXPECTED[name]["cities"] < 600])
def test_known_optima_are_reached(name):
    optimum = EXPECTED[name]["optimum"]
    assert aco.solve(aco.load(TSP_DIR / name), stream(), 3000, target=optimum).length == optimum


@pytest.mark.parametrize("rule", [aco.max_min(), aco.rank_based(), *RULES[:2]], ids=repr)
def test_trails_make_ants_better(rule):
    def late_mean(alpha):
        iterations = run(aco.sample(), 300, rule=rule, alpha=alpha, beta=2)
        return np.mean([iteration.mean_length for iteration in iterations[-50:]])

    assert late_mean(alpha=1) < 0.8 * late_mean(alpha=0)


def iterations_used(cities, **arguments):
    us = stream()
    aco.solve(cities, us, ants=1, **arguments)
    following = next(us)
    return next(at for at, u in enumerate(stream()) if u == following) / len(cities)


def test_each_stopping_rule(monkeypatch):
    triangle = scattered(3)
    assert iterations_used(triangle, iterations=7) == 7
    assert iterations_used(triangle, iterations=7, target=10**6) == 1
    assert iterations_used(triangle) == iterations_used(triangle, target=0) == 301
    ticks = count()
    monkeypatch.setattr(dispatch, "monotonic", lambda: next(ticks))
    assert 10 < iterations_used(triangle, seconds=100) < 100


@pytest.mark.parametrize("round_trip", [True, False])
def test_a_run_cut_short_still_gives_a_tour(round_trip):
    cities = scattered(300)
    tour = aco.solve(cities, stream(), seconds=1e-9, start=5, round_trip=round_trip)
    assert tour.order[0] == 5
    assert tour.length == pytest.approx(cities.length(tour))
    assert tour.length < cities.length(range(300)) / 5


def test_memory_grows_linearly():
    def peak(n):
        cities = scattered(n)
        tracemalloc.start()
        try:
            aco.solve(cities, stream(), iterations=1, ants=2, local_search="2-opt")
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    with forced(True):
        peak(50)
        assert peak(20_000) < min(5 * peak(5_000), 10**8)


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a POSIX signal")
def test_ctrl_c_stops_solve():
    script = """
import signal, numpy, prngfp as pf
signal.signal(signal.SIGINT, signal.default_int_handler)
def announce(tours, best):
    print(flush=True)
    return []
cities = pf.aco.from_coordinates(numpy.random.default_rng(1).random((3000, 2)))
pf.aco.solve(cities, pf.uniforms(pf.pcg64(1)), seconds=1000, rule=pf.aco.rule(announce), ants=2)
"""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as child:
        try:
            child.stdout.readline()
            child.send_signal(signal.SIGINT)
            assert b"KeyboardInterrupt" in child.communicate(timeout=60)[1]
        finally:
            child.kill()


def test_a_stream_that_runs_out():
    with pytest.raises(ValueError, match="ran out after 2 iterations, each of which reads 50"):
        aco.solve(scattered(5), pf.take(120)(stream()), iterations=3)


@pytest.mark.parametrize(
    "argument",
    [
        {"iterations": 0},
        {"iterations": 2.0},
        {"seconds": 0},
        {"seconds": math.inf},
        {"target": math.nan},
        {"ants": 0},
        {"ants": 10**9},
        {"alpha": -1},
        {"beta": "5"},
        {"evaporation": 1.5},
        {"rule": aco.max_min},
        {"rule": "max_min"},
        {"local_search": "4-opt"},
        {"local_search": True},
        {"round_trip": "no"},
        {"start": 5},
        {"candidates": 0},
        {"candidates": "all"},
        {"unknown": 1},
    ],
)
def test_a_bad_argument_is_named(argument):
    with pytest.raises((TypeError, ValueError), match=next(iter(argument))):
        aco.solve(scattered(5), stream(), **argument)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: aco.colony([(0, 0), (1, 1)]), "instance must come from"),
        (lambda: aco.colony(scattered(3))(pf.pcg64(1)), r"pass pf\.uniforms"),
        (lambda: run(scattered(3), 2, [0.5] * 31 + [2] * 29), "got 2.0 at position 31"),
        (lambda: run(scattered(3), 1, [math.nan] * 30), "got nan at position 0"),
        (lambda: aco.elitist(-1), "weight"),
        (lambda: aco.rank_based(1), "ranks"),
        (lambda: aco.max_min(p_best=1), "p_best"),
        (lambda: aco.max_min(restart=0), "restart"),
        (lambda: aco.colony_system(q0=2), "q0"),
        (lambda: aco.rule(3), "deposits"),
        (lambda: aco.rule(print, initial=0), "initial"),
    ],
)
def test_other_bad_calls(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        (aco.rule(lambda tours, best: None), "pairs, got None"),
        (aco.rule(lambda tours, best: tours), "pairs, got Tour"),
        (aco.rule(lambda tours, best: [(best, -1)]), "each amount"),
        (aco.rule(lambda tours, best: [(best, math.nan)]), "each amount"),
        (aco.rule(lambda tours, best: [([0, 1, 9], 1)]), "from 0 to 2, got 9"),
        (aco.rule(lambda tours, best: [], bounds=lambda best: (2, 1)), "high bound"),
    ],
)
def test_a_faulty_rule_is_reported(rule, message):
    with pytest.raises((TypeError, ValueError), match=message):
        run(scattered(3), 1, rule=rule)
