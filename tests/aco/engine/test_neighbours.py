from unittest import mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from prngfp import aco
from prngfp.aco._engine.dispatch import Clock
from prngfp.aco._engine.metrics import METRICS
from prngfp.aco._engine.neighbours import nearest, nearest_around
from prngfp.aco._instance import search_costs
from tests.aco.cases import scattered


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
    assert nearest(costs, k, Clock(len(cities))).tolist() == expected.tolist()


def test_neighbours_lead_out_of_a_cluster():
    cluster = scattered(30).coordinates
    cities = aco.from_coordinates([*cluster, *(cluster + 10**6)])
    neighbours = nearest_around(search_costs(cities), 2, 8, Clock(len(cities)))
    assert (neighbours[:30] >= 30).any()
    assert all(len({city, *row}) == 9 for city, row in enumerate(neighbours.tolist()))
