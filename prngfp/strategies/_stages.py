"""Strategies for what stages are made of and read: distributions, cities and uniforms."""

from typing import Any

from hypothesis import strategies as st

from prngfp import aco
from prngfp import variates as v
from prngfp._support import checks

_EDGES = (0.0, 1.0, 0.5, 2**-53, 1 - 2**-53, 0.5 - 2**-54, 0.5 + 2**-53, 5e-324)


def uniform_lists(min_size: int = 0, max_size: int = 100) -> st.SearchStrategy[list[float]]:
    """Lists of floats in [0, 1], rich in 0, 1, their neighbours, bin edges and ties."""
    min_size = checks.integer("min_size", min_size, 0)
    max_size = checks.integer("max_size", max_size, min_size)
    bin_edges = st.integers(1, 100).flatmap(lambda k: st.integers(0, k).map(lambda i: i / k))
    values = st.one_of(st.floats(0, 1), st.sampled_from(_EDGES), bin_edges)
    return st.lists(values, min_size=min_size, max_size=max_size)


def distributions(discrete: bool | None = None) -> st.SearchStrategy[v.Distribution[Any]]:
    """Numeric distributions of `prngfp.variates`: all, or only discrete or continuous ones."""
    place, share = st.floats(-1e3, 1e3), st.floats(0, 1)
    size, shape = st.floats(1e-3, 1e3), st.floats(0.2, 50)
    continuous_ones: list[st.SearchStrategy[Any]] = [
        st.builds(lambda low, width: v.uniform(low, low + width), place, size),
        st.builds(v.exponential, size),
        st.builds(v.weibull, shape, size),
        st.builds(lambda x, w, s: v.triangular(x, x + s * w, x + w), place, size, share),
        st.builds(v.normal, place, size),
        st.builds(v.lognormal, st.floats(-5, 5), st.floats(0.01, 3)),
        st.builds(v.gamma, shape, size),
        st.builds(v.erlang, st.integers(1, 30), size),
        st.builds(v.beta, shape, shape),
        st.builds(v.pareto, shape, size),
    ]
    weights = st.tuples(size, st.lists(st.just(0.0) | size, max_size=20))
    discrete_ones: list[st.SearchStrategy[Any]] = [
        st.builds(v.bernoulli, share),
        st.builds(v.geometric, st.floats(1e-3, 1)),
        st.builds(v.poisson, size),
        st.builds(v.binomial, st.integers(1, 10**4), share),
        weights.map(lambda w: v.discrete(range(len(w[1]) + 1), [*w[1], w[0]])),
    ]
    if discrete is None:
        return st.one_of(continuous_ones + discrete_ones)
    return st.one_of(discrete_ones if checks.flag("discrete", discrete) else continuous_ones)


def instances(min_cities: int = 1, max_cities: int = 12) -> st.SearchStrategy[aco.Instance]:
    """TSP instances: points on a grid, which may coincide, and asymmetric cost matrices."""
    min_cities = checks.integer("min_cities", min_cities, 1)
    max_cities = checks.integer("max_cities", max_cities, min_cities)
    number = st.integers(0, 100)

    def of_size(n: int) -> st.SearchStrategy[aco.Instance]:
        points = st.lists(st.tuples(number, number), min_size=n, max_size=n)
        rows = st.lists(st.lists(number, min_size=n, max_size=n), min_size=n, max_size=n)
        return points.map(aco.from_coordinates) | rows.map(_from_costs)

    return st.integers(min_cities, max_cities).flatmap(of_size)


def _from_costs(rows: list[list[int]]) -> aco.Instance:
    return aco.from_matrix([[*row[:i], 0, *row[i + 1 :]] for i, row in enumerate(rows)])
