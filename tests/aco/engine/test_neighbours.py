from itertools import count, product
from unittest import mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from toolz import groupby

from prngfp import aco
from prngfp._jit.kernels import forced
from prngfp.aco._engine.dispatch import KernelRunner
from prngfp.aco._engine.metrics import METRICS, distance
from prngfp.aco._engine.neighbours import nearest, nearest_around
from prngfp.aco._engine.tree import Eligible, build_tree, search
from prngfp.aco._instance import search_costs
from tests.aco.cases import layouts, run, scattered


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("tabulated", [0, 1500])
@given(data=st.data(), k=st.integers(1, 9))
def test_neighbours_are_those_of_a_full_sort(metric, tabulated, data, k):
    point = st.tuples(*[st.integers(-200, 200).map(lambda x: x / 4)] * METRICS[metric][1][-1])
    cities = aco.from_coordinates(
        data.draw(st.lists(point, min_size=10, max_size=25)), metric=metric
    )
    lengths = cities.matrix() + np.diag([np.inf] * len(cities))
    expected = np.argsort(lengths, axis=1, kind="stable")[:, :k]
    with mock.patch("prngfp.aco._instance.TABULATED_CITIES", tabulated):
        costs = search_costs(cities)
    assert (
        nearest(costs, build_tree(costs), k, KernelRunner(len(cities))).tolist()
        == expected.tolist()
    )


LAYOUTS = layouts(150)
METRICS_IN_THE_PLANE = ["euclidean", "lonlat", "EUC_2D", "MAN_2D", "ATT", "GEO"]


@pytest.fixture
def untabulated():
    with mock.patch("prngfp.aco._instance.TABULATED_CITIES", 0), forced(True):
        yield


@pytest.mark.usefixtures("untabulated")
@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_quadrant_gives_its_nearest_in_any_layout(layout):
    for metric in METRICS_IN_THE_PLANE:
        cities = aco.from_coordinates(LAYOUTS[layout], metric=metric)
        costs, n = search_costs(cities), len(cities)
        x, y, _ = costs.points.T
        found = nearest_around(costs, build_tree(costs), 2, 10, KernelRunner(n))
        for city, row in enumerate(np.argsort(cities.matrix(), axis=1, kind="stable").tolist()):
            row.remove(city)
            sides = groupby(lambda c, o=city, x=x, y=y: ((x[c], c) > (x[o], o), y[c] > y[o]), row)
            around = [other for side in sides.values() for other in side[:2]]
            assert set(found[city]) == set(list(dict.fromkeys(around + row))[:10])


@pytest.mark.parametrize("layout", LAYOUTS)
def test_ants_go_by_the_tree_as_they_would_by_a_table(layout):
    for metric in "euclidean", "EUC_2D":
        cities = aco.from_coordinates(LAYOUTS[layout], metric=metric)
        options = {"ants": 3, "candidates": 2, "round_trip": False, "end": 7}
        with forced(True):
            by_table = run(cities, 2, **options)
            with mock.patch("prngfp.aco._instance.TABULATED_CITIES", 0):
                assert run(cities, 2, **options) == by_table


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_search_measures_few_distances_in_any_layout(layout):
    n, calls = 20_000, count()
    costs = search_costs(aco.from_coordinates(layouts(n)[layout]))
    tree, found, far = build_tree(costs), np.empty(2, np.uint32), np.empty(2)
    counted = {"distance": lambda *args: (next(calls), distance.plain(*args))[1]}
    with mock.patch.dict(search.plain.__wrapped__.__globals__, counted):
        for city, quadrant in product(range(0, n, 2000), range(-1, 4)):
            search.plain(
                costs, tree, Eligible(tree.cities, 0, tree.lowest), city, quadrant, found, far
            )
    assert 50 < next(calls) < 50 * 100


def test_neighbours_lead_out_of_a_cluster():
    cluster = scattered(30).coordinates
    cities = aco.from_coordinates([*cluster, *(cluster + 10**6)])
    costs = search_costs(cities)
    neighbours = nearest_around(costs, build_tree(costs), 2, 8, KernelRunner(len(cities)))
    assert (neighbours[:30] >= 30).any()
    assert all(len({city, *row}) == 9 for city, row in enumerate(neighbours.tolist()))
