"""The colony against the papers' formulas, written out plainly with a full matrix of trails."""

import math
from itertools import accumulate, count, islice, pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import prngfp as pf
from prngfp import aco
from tests.aco.cases import (
    STUDY,
    TSP_DIR,
    needs_tsplib,
    one_way,
    run,
    scattered,
    seeds,
    stream,
    top_two,
)

WEIGHT, RANKS, P_BEST, RESTART, Q0, XI, LOW, HIGH = 7, 4, 0.2, 27, 0.6, 0.3, 2e-4, 1e-3
RULES = {
    "ant_system": aco.ant_system(),
    "elitist": aco.elitist(WEIGHT),
    "rank_based": aco.rank_based(RANKS),
    "max_min": aco.max_min(P_BEST, RESTART),
    "colony_system": aco.colony_system(Q0, XI),
    "reverse_trail": aco.reverse_trail(),
    "own": aco.rule(top_two, initial=5e-4, bounds=lambda best: (LOW, HIGH)),
}


def discrete(values, weights, u):
    sums = list(accumulate(weights))
    return next(x for x, w, s in zip(values, weights, sums, strict=True) if w and s / sums[-1] >= u)


def plain_colony(instance, us, name, ants, alpha, beta, evaporation, round_trip, start, k=None):
    """Yields each iteration's tours. With `k` candidates it is right for the first one only."""
    n, d, rho = len(instance), instance.matrix(), evaporation

    def edges(tour):
        return list(pairwise([*tour, tour[0]] if round_trip else tour))

    def length(tour):
        return math.fsum(d[edge] for edge in edges(tour))

    def by_distance(here):
        return sorted(set(range(n)) - {here}, key=lambda city: (d[here, city], city))

    def mix(moves, keep, amount):
        for a, b in moves:
            for edge in [(a, b), (b, a)] if instance.symmetric else [(a, b)]:
                tau[edge] = keep * tau[edge] + amount

    def move(tour, u):
        here = tour[-1]
        left = [c for c in (by_distance(here)[:k] if k else range(n)) if c not in tour]
        weights = [tau[here, c] ** alpha * (1 / d[here, c]) ** beta for c in left]
        if not left:
            return next(c for c in by_distance(here) if c not in tour)
        if name != "colony_system":
            return discrete(left, weights, u)
        return left[np.argmax(weights)] if u < Q0 else discrete(left, weights, (u - Q0) / (1 - Q0))

    greedy = [start or 0]
    while len(greedy) < n:
        greedy.append(next(c for c in by_distance(greedy[-1]) if c not in greedy))
    tau0 = {
        "ant_system": ants / length(greedy),
        "elitist": (WEIGHT + ants) / (rho * length(greedy)),
        "rank_based": RANKS * (RANKS - 1) / (2 * rho * length(greedy)),
        "max_min": 1 / (rho * length(greedy)),
        "colony_system": 1 / (n * length(greedy)),
        "reverse_trail": 1.0,
        "own": 5e-4,
    }[name]
    tau, best, veteran, born, improved = np.full((n, n), tau0), None, None, 0, 0
    for now in count(1):
        firsts = (discrete(range(n), [1] * n, next(us)) for _ in range(ants))
        tours = [[start if start is not None else next(firsts)] for _ in range(ants)]
        draws = [list(islice(us, n - 1)) for _ in tours]
        for step in range(n - 1):
            for tour, own in zip(tours, draws, strict=True):
                tour.append(move(tour, own[step]))
                if name == "colony_system":
                    mix([tour[-2:]], 1 - XI, XI * tau0)
        if name == "colony_system" and round_trip:
            mix([(tour[-1], tour[0]) for tour in tours], 1 - XI, XI * tau0)
        ranked = sorted(tours, key=length)
        leader = ranked[0]
        best = min(best or leader, leader, key=length)
        yield tuple(best), tuple(leader), np.mean(list(map(length, tours)))

        if name == "colony_system":
            mix(edges(best), 1 - rho, rho / length(best))
            continue
        tau *= 1 - rho
        if name == "reverse_trail":
            for a, b in pairwise(leader):
                tau[b, a] += 1 / length(leader)
        elif name == "own":
            for tour in ranked[:2]:
                mix(edges(tour), 1, 1 / (1 + length(tour)))
            tau = tau.clip(LOW, HIGH)
        elif name == "max_min":
            if veteran is None or length(leader) < length(veteran):
                veteran, improved = leader, now
            chosen = leader if (now - born) % 25 else veteran
            mix(edges(chosen), 1, 1 / length(chosen))
            high, p = 1 / (rho * length(best)), P_BEST ** (1 / n)
            tau = tau.clip(high * (1 - p) / ((n / 2 - 1) * p), high)
            if now - improved == RESTART:
                tau[:], veteran, born = high, None, now
        else:
            shares = {
                "ant_system": [(tour, 1) for tour in tours],
                "elitist": [*((tour, 1) for tour in tours), (best, WEIGHT)],
                "rank_based": [*zip(ranked, range(RANKS - 1, 0, -1), strict=False), (best, RANKS)],
            }
            for tour, share in shares[name]:
                mix(edges(tour), 1, share / length(tour))


settings_of_colonies = st.fixed_dictionaries(
    {
        "ants": st.integers(1, 4),
        "alpha": st.sampled_from([1, 0.5, 2]),
        "beta": st.sampled_from([1, 0.5, 3]),
        "evaporation": st.sampled_from([0.5, 0.1]),
        "round_trip": st.booleans(),
        "start": st.none() | st.integers(0, 4),
    }
)
generic_instances = st.builds(
    lambda make, n, seed: make(n, seed),
    st.sampled_from([scattered, one_way]),
    st.integers(5, 9),
    seeds,
)


def assert_same(n, iterations, expected):
    for iteration, (best, leader, mean) in zip(iterations, islice(expected, n), strict=True):
        assert (iteration.best.order, iteration.leader.order) == (best, leader)
        assert iteration.mean_length == pytest.approx(mean, rel=1e-12)


@pytest.mark.parametrize("name", RULES)
@settings(max_examples=12)
@given(instance=generic_instances, options=settings_of_colonies, seed=seeds)
def test_each_rule_follows_its_formulas(name, either_path, instance, options, seed):
    iterations = run(instance, 60, stream(seed), rule=RULES[name], **options)
    assert_same(60, iterations, plain_colony(instance, stream(seed), name, **options))


@given(generic_instances, settings_of_colonies, st.integers(1, 3), seeds)
def test_ants_choose_among_candidates_and_then_the_nearest(instance, options, k, seed):
    iterations = run(instance, 1, stream(seed), candidates=k, **options)
    assert_same(1, iterations, plain_colony(instance, stream(seed), "ant_system", **options, k=k))


def test_an_edge_outside_the_candidate_lists_can_be_learned():
    # Each step of this order skips a city, so no list of one candidate holds it.
    line = aco.from_coordinates([(x, 0) for x in range(7)])
    taught = (0, 2, 4, 6, 1, 3, 5)
    rule = aco.rule(lambda tours, best: [(taught, 1e9)])
    options = {"ants": 1, "start": 0, "round_trip": False, "beta": 1, "evaporation": 1}
    first, second = run(line, 2, rule=rule, candidates=1, **options)
    assert (first.leader.order, second.leader.order) == (tuple(range(7)), taught)


@needs_tsplib
@pytest.mark.parametrize(
    ("g", "length"),
    [
        (pf.lcg(a=127, c=52711, m=87803, seed=111), 6667.029907787184),
        (pf.lcg(a=5, c=7, m=128, seed=4), 6987.756667236131),
        (pf.dependent(2**20 - 1), 11000.700585251023),
    ],
)
def test_the_djibouti_study(g, length, either_path):
    cities = aco.load(TSP_DIR / "dj38-table.tsp")
    last = run(cities, 100, pf.uniforms(g), rule=aco.reverse_trail(), **STUDY)[-1]
    assert last.best.length == pytest.approx(length, abs=1e-9, rel=0)
