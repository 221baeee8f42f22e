"""Every colony finds the tours that it found in the release, from as many uniforms."""

import numpy as np

import prngfp as pf
from tests.released import pins

aco = pf.aco


def better_half(tours, best):
    return [(tour, 1 / tour.length) for tour in [best, *tours[: len(tours) // 2]]]


def scattered(n, metric="euclidean"):
    points = pf.to_array(pins.source(2), 2 * n).reshape(n, 2) * 80
    return aco.from_coordinates(points, metric=metric)


def one_way(n):
    return aco.from_matrix(np.ceil(pf.to_array(pins.source(3), n * n).reshape(n, n) * 100))


def history(instance, iterations=8, **options):
    uniforms = pins.source()
    found = pins.first(iterations, aco.colony(instance, **options)(uniforms))
    return {
        "leaders": [step.leader.length for step in found],
        "mean": found[-1].mean_length,
        "best": pins.digest(np.array(found[-1].best.order)),
        "next uniform": next(uniforms),
    }


RULES = [
    *(f"aco.{name}()" for name in ["ant_system", "elitist", "rank_based", "max_min"]),
    *(f"aco.{name}()" for name in ["colony_system", "reverse_trail"]),
    "aco.max_min(restart=2)",
    "aco.rule(better_half)",
]
SEARCHES = [None, "2-opt", "or-opt"]
CASES = [
    *(f"history(aco.sample(), rule={r}, local_search={s!r})" for r in RULES for s in SEARCHES),
    *(f"history(one_way(20), rule={rule})" for rule in RULES),
    "history(one_way(20), local_search='or-opt')",
    "history(aco.sample(), ants=3, alpha=2, beta=2.5, evaporation=0.1, candidates=5)",
    "history(aco.sample(), round_trip=False, start=3)",
    "history(aco.sample(), round_trip=False, local_search='2-opt')",
    "history(aco.sample(), round_trip=False, start=3, end=20, local_search='2-opt')",
    "history(scattered(20, 'lonlat'))",
    "history(scattered(300), 2)",
    "history(scattered(300), 2, local_search='or-opt')",
    "fields(aco.solve(aco.sample(), source(), 5), 'order length round_trip')",
    "aco.solve(scattered(100), source(), 5).length",
    "aco.solve(one_way(20), source(), 5).length",
    "[aco.sample().length(range(38)), aco.sample().distance(0, 1), repr(aco.sample())]",
]


@pins.each(CASES)
def test_colonies(case):
    pins.check("aco", case, globals())
