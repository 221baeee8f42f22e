"""Open paths with a fixed last city."""

from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

import prngfp as pf
from prngfp import aco
from tests.aco.cases import RULES, SEARCHES, one_way, run, scattered, seeds, shortest, stream

LINE = aco.from_coordinates([(0, 0), (1, 0), (2, 0), (-3, 0)])


@st.composite
def paths(draw, max_cities):
    make = st.sampled_from([scattered, one_way])
    generic = st.builds(lambda f, n, seed: f(n, seed), make, st.integers(2, max_cities), seeds)
    instance = draw(generic | pf.strategies.instances(max_cities=max_cities))
    cities = draw(st.permutations(range(len(instance))))
    start = draw(st.sampled_from([None, cities[0]]))
    return instance, {"round_trip": False, "start": start, "end": cities[-1]}


def test_a_path_may_pass_its_end_by():
    path = aco.solve(LINE, stream(), start=0, end=1, round_trip=False)
    assert (path.order, path.length) == ((0, 3, 2, 1), 9)


@pytest.mark.parametrize("search", [None, *SEARCHES])
@given(paths(12), st.sampled_from(RULES), st.sampled_from([None, 1, 3]), seeds)
def test_every_tour_keeps_its_ends(search, case, rule, candidates, seed):
    (instance, ends), options = case, {"ants": 2, "rule": rule, "candidates": candidates}
    (walked,) = run(instance, 1, stream(seed), beta=0, **ends, **options)
    found = run(instance, 3, stream(seed), beta=0, local_search=search, **ends, **options)
    assert found[0].leader.length <= walked.leader.length
    for tour in (iteration.leader for iteration in found):
        assert tour.order[-1] == ends["end"]
        assert ends["start"] in (None, tour.order[0])
        assert tour.length == pytest.approx(instance.length(tour))


@pytest.mark.parametrize("search", [None, *SEARCHES])
@given(paths(6))
def test_solve_finds_what_trying_every_order_finds(search, case):
    instance, ends = case
    optimum = shortest(instance, **ends)
    path = aco.solve(instance, stream(), target=optimum + 1e-9, local_search=search, beta=0, **ends)
    assert path.length == pytest.approx(optimum)


def test_every_other_city_is_as_likely_a_start():
    ant = aco.colony(LINE, ants=1, round_trip=False, end=1)
    steps = ant(u for k in range(30) for u in [(k + 0.5) / 30] * 4)
    assert Counter(step.leader.order[0] for step in steps) == {0: 10, 2: 10, 3: 10}


@pytest.mark.parametrize("start", [None, 5])
def test_the_end_holds_when_time_is_up_at_once(start):
    path = aco.solve(scattered(50), stream(), seconds=1e-9, start=start, end=0, round_trip=False)
    assert (path.order[-1], sorted(path.order)) == (0, list(range(50)))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"end": 1}, "add round_trip=False"),
        ({"start": 1, "end": 1, "round_trip": False}, "leave out end and round_trip"),
        ({"end": 4, "round_trip": False}, "end must be an integer from 0 to 3"),
    ],
)
def test_an_impossible_end_is_refused(options, cause):
    with pytest.raises(ValueError, match=cause):
        aco.colony(LINE, **options)
