"""Instances and options that the colony's tests and benchmarks share."""

import json
import os
from itertools import islice, permutations
from pathlib import Path

import numpy as np
import pytest
from hypothesis import strategies as st

import prngfp as pf
from prngfp import aco

TSP_DIR = Path(os.environ.get("PRNGFP_TSP_DIR") or Path(__file__).parents[3] / "shared" / "tsp")
NO_TSPLIB = f"the TSPLIB instances are not in {TSP_DIR}: set PRNGFP_TSP_DIR to their folder"
needs_tsplib = pytest.mark.skipif(not TSP_DIR.is_dir(), reason=NO_TSPLIB)
EXPECTED = json.loads((TSP_DIR / "expected.json").read_text()) if TSP_DIR.is_dir() else {}

STUDY = {"ants": 10, "alpha": 1, "beta": 5, "evaporation": 0.5}
SEARCHES = ["2-opt", "or-opt", "3-opt", "lin-kernighan"]


def top_two(tours, best):
    return [(tour, 1 / (1 + tour.length)) for tour in tours[:2]]


RULES = [
    aco.ant_system(),
    aco.elitist(),
    aco.rank_based(3),
    aco.max_min(restart=3),
    aco.colony_system(q0=0.5),
    aco.reverse_trail(),
    aco.rule(top_two),
]

seeds = st.integers(0, 2**32)


def stream(seed=1):
    return pf.uniforms(pf.pcg64(seed))


def first(n, values):
    """Exactly `n` of `values`, so that no comparison passes on a short result."""
    taken = list(islice(values, n))
    assert len(taken) == n
    return taken


def run(instance, iterations, uniforms=None, **options):
    uniforms = stream() if uniforms is None else uniforms
    return first(iterations, aco.colony(instance, **options)(uniforms))


def scattered(n, seed=1, metric="euclidean"):
    return aco.from_coordinates(np.random.default_rng(seed).random((n, 2)) * 1000, metric=metric)


def one_way(n, seed=1):
    return aco.from_matrix(np.random.default_rng(seed).random((n, n)) * 1000 + 1)


def layouts(n):
    """Points that defeat a sweep along one axis, or that tie many distances."""
    rng = np.random.default_rng(1)
    t, (x, y) = rng.permutation(n) / n, rng.random((2, n))
    centres = rng.random((2, 12))[:, np.arange(n) % 12]
    columns = {
        "scattered": (x, y),
        "a vertical line": (0 * t, t),
        "a level line": (np.sort(t), 0 * t),
        "a diagonal": (t, 1 - t),
        "one spot": (0 * t, 0 * t),
        "twelve spots": centres,
        "tight clusters": centres + 1e-6 * np.array([x, y]),
        "a spot beside a line": (np.where(x < 0.5, t, 2), np.where(x < 0.5, t, -1)),
        "a circle": (np.cos(2 * np.pi * t), np.sin(2 * np.pi * t)),
        "a grid": np.divmod(np.arange(n), int(n**0.5)) / np.float64(n**0.5),
        "a cross": (t * (x < 0.5) + (x >= 0.5) / 2, t * (x >= 0.5) + (x < 0.5) / 2),
        "ever closer": (2 ** (-200 * t), 2 ** (-200 * x)),
    }
    return {name: 40 * np.column_stack(list(xy)) for name, xy in columns.items()}


def shortest(instance, round_trip=True, start=None, end=None):
    """The optimum, by trying every order."""
    orders = np.array(list(permutations(range(len(instance)))))
    if start is not None:
        orders = orders[orders[:, 0] == start]
    if end is not None:
        orders = orders[orders[:, -1] == end]
    legs = instance.matrix()[orders, np.roll(orders, -1, axis=1)]
    return legs[:, : None if round_trip else -1].sum(axis=1).min()


@st.composite
def colonies(draw, searches=(None, *SEARCHES), max_cities=12):
    instance = draw(pf.strategies.instances(max_cities=max_cities))
    return aco.colony(
        instance,
        ants=draw(st.integers(1, 4)),
        alpha=draw(st.sampled_from([1, 0, 2.5])),
        beta=draw(st.sampled_from([None, 0, 200])),
        evaporation=draw(st.sampled_from([None, 0, 1])),
        rule=draw(st.sampled_from(RULES)),
        local_search=draw(st.sampled_from(searches)),
        round_trip=draw(st.booleans()),
        start=draw(st.none() | st.integers(0, len(instance) - 1)),
        candidates=draw(st.sampled_from(["auto", None, 1, 3])),
    )
