import time
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import prngfp as pf
from prngfp import aco
from prngfp._jit.kernels import forced
from tests.aco.cases import SEARCHES, layouts, one_way, run, scattered, seeds, shortest, stream

AT_RANDOM = {"ants": 1, "beta": 0, "candidates": None}


def leader(instance, search, seed=1, **options):
    return run(instance, 1, stream(seed), local_search=search, **AT_RANDOM, **options)[0].leader


@given(pf.strategies.instances(max_cities=20), st.sampled_from(SEARCHES), st.booleans(), seeds)
def test_search_never_lengthens_a_tour(instance, search, round_trip, seed):
    options = {"round_trip": round_trip, "start": 0 if seed % 2 else None}
    before = leader(instance, None, seed, **options)
    assert leader(instance, search, seed, **options).length <= before.length


@pytest.mark.parametrize("search", SEARCHES)
@given(angles=st.lists(st.integers(0, 359), min_size=4, max_size=9, unique=True), seed=seeds)
def test_every_search_uncrosses_cities_on_a_circle(search, angles, seed):
    turns = np.radians(sorted(angles))
    circle = aco.from_coordinates(np.column_stack([np.cos(turns), np.sin(turns)]))
    assert leader(circle, search, seed).length == pytest.approx(circle.length(range(len(turns))))


@pytest.mark.parametrize("layout", layouts(1))
def test_search_ends_in_any_layout(layout):
    # Between tight clusters, a chain that changes nothing can show a gain of rounding alone.
    cities = aco.from_coordinates(layouts(1600)[layout][:200])
    with forced(True):
        aco.solve(scattered(200), stream(), iterations=1)  # which may compile
        began = time.monotonic()
        aco.solve(cities, stream(), iterations=2, ants=2, seconds=20)
    assert time.monotonic() - began < 20


def reversals(order):
    for i, j in combinations(range(len(order) + 1), 2):
        yield order[:i] + order[i:j][::-1] + order[j:]


def shifts(order):
    for i, j, k in combinations(range(len(order) + 1), 3):
        yield order[:i] + order[j:k] + order[i:j] + order[k:]


@pytest.mark.parametrize(
    ("make", "search", "moves"),
    [
        (scattered, "2-opt", reversals),
        (scattered, "or-opt", shifts),
        (scattered, "3-opt", shifts),
        (one_way, "2-opt", shifts),
        (one_way, "3-opt", shifts),
    ],
)
@pytest.mark.parametrize("round_trip", [True, False])
def test_hardly_a_move_is_left(make, search, moves, round_trip):
    # Don't-look bits may hide a move now and then. Of 9 cities, every shift is an Or-opt move.
    def improvable(seed):
        instance = make(9, seed)
        tour = leader(instance, search, seed, round_trip=round_trip)
        best = min(instance.length(order, round_trip) for order in moves(tour.order))
        return best < tour.length - 1e-9

    assert sum(map(improvable, range(30))) <= 3


def test_each_search_is_stronger_than_the_one_before():
    cities = scattered(150)
    means = [
        run(cities, 1, ants=40, local_search=search)[0].mean_length for search in (None, *SEARCHES)
    ]
    assert means == sorted(set(means), reverse=True)


@given(pf.strategies.instances(max_cities=7), st.booleans(), st.booleans())
def test_solve_finds_the_optimum_of_a_small_instance(instance, round_trip, fixed):
    options = {"round_trip": round_trip, "start": len(instance) // 2 if fixed else None}
    optimum = shortest(instance, **options)
    tour = aco.solve(instance, stream(), target=optimum + 1e-9, **options)
    assert tour.length == pytest.approx(optimum)
