import copy
import dataclasses
import itertools
import math
import os
import pickle
import subprocess
import sys
from unittest import mock

import more_itertools
import numba
import numpy as np
import pytest
import toolz
from hypothesis import given
from hypothesis import strategies as st

import prngfp as pf
from prngfp import aco
from prngfp._jit.kernels import forced
from prngfp.aco import _instance
from prngfp.aco._colony import set_up
from prngfp.aco._engine import steps
from prngfp.aco._engine.dispatch import KernelRunner
from tests.aco.cases import RULES, colonies, first, one_way, run, scattered, seeds, stream


def reads(stage):
    return stage.ants * (len(stage.instance) - 1 + (stage.start is None))


@given(colonies(), pf.strategies.uniform_lists(min_size=1))
def test_any_uniforms_give_true_tours(stage, us):
    iterations = first(6, stage(itertools.cycle(us)))
    assert [iteration.number for iteration in iterations] == [1, 2, 3, 4, 5, 6]
    best = math.inf
    for iteration in iterations:
        for tour in (iteration.best, iteration.leader):
            assert sorted(tour.order) == list(range(len(stage.instance)))
            assert tour.length == pytest.approx(stage.instance.length(tour), rel=1e-14)
            assert tour.round_trip == stage.round_trip
            assert stage.start in (None, tour.order[0])
        best = min(best, iteration.leader.length)
        assert iteration.best.length == best <= iteration.mean_length * (1 + 1e-14) < math.inf


@given(colonies(), seeds)
def test_no_hidden_state(stage, seed):
    one, other = stage(stream(seed)), stage(stream(seed))
    assert all(next(one) == next(other) for _ in range(4))


@given(colonies(), seeds)
def test_the_compiled_path_cannot_be_observed(stage, seed):
    with forced(False):
        plain = first(5, stage(stream(seed)))
    with forced(True):
        assert first(5, stage(stream(seed))) == plain


@given(colonies(), seeds)
def test_each_kernel_always_gets_the_same_types(stage, seed):
    # The runner counts on this, as it skips Numba's check after the first call.
    types = {}

    def checked(runner, size, kernel, *args):
        given = tuple(map(numba.typeof, args))
        assert types.setdefault(kernel, given) == given
        return kernel(*args)

    us = np.repeat(pf.to_array(stream(seed), 5 * reads(stage)), 2).astype(np.float32)[::2]
    us.flags.writeable = False
    with mock.patch.object(KernelRunner, "call", checked):
        first(5, stage(us))
    assert types


@given(seeds, st.floats(0, 20), st.floats(0, 20))
def test_powers_have_the_same_bits_on_both_paths(seed, alpha, beta):
    # Wear raises trails to alpha, and an edge that a list learns raises its closeness to beta.
    options = {"alpha": alpha, "beta": beta, "candidates": 1, "rule": aco.colony_system(q0=0.1)}

    def edges(compiled):
        stage = aco.colony(scattered(12, seed), ants=2, **options)
        with forced(compiled):
            constants, state = set_up(stage, KernelRunner(12))
            for draws in pf.to_array(stream(seed), 3 * 24).reshape(3, 24):
                state = steps.deposit(constants, state, steps.construct(constants, state, draws))
        return [np.asarray(part).tobytes() for part in state.trails.edges]

    assert edges(compiled=False) == edges(compiled=True)


@pytest.mark.parametrize(("cities", "path"), [(1500, "plain"), (1501, "compiled")])
def test_distances_by_formula_never_take_the_plain_path(cities, path):
    kernel = mock.Mock(repays=lambda seconds: seconds > 1, plain=lambda: "plain")
    kernel.entry.return_value = lambda: "compiled"
    assert KernelRunner(cities).call(1, kernel) == path


def test_the_same_tour_is_found_with_numba_turned_off():
    solve = "pf.aco.solve(pf.aco.sample(), pf.uniforms(pf.pcg64(1)), 2, ants=5, alpha=1.5)"
    command = [sys.executable, "-c", f"import prngfp as pf; print({solve})"]
    printed = subprocess.check_output(command, env=os.environ | {"NUMBA_DISABLE_JIT": "1"})
    with forced(True):
        assert printed.decode().strip() == repr(eval(solve))


def test_a_run_ends_where_it_is_interrupted():
    interrupt = mock.Mock(side_effect=[[], KeyboardInterrupt, []])
    iterations = aco.colony(scattered(5), rule=aco.rule(interrupt))(stream())
    assert next(iterations).number == 1
    with pytest.raises(KeyboardInterrupt):
        next(iterations)
    assert next(iterations, None) is None


@pytest.mark.parametrize("metric", ["euclidean", "EUC_2D", "CEIL_2D", "MAN_2D", "MAX_2D", "ATT"])
def test_a_table_of_distances_cannot_be_observed(metric, monkeypatch):
    cities = scattered(60, metric=metric)
    tabulated = run(cities, 3, local_search="lin-kernighan")
    monkeypatch.setattr(_instance, "TABULATED_CITIES", 0)
    assert run(cities, 3, local_search="lin-kernighan") == tabulated


FORMS = [
    list,
    np.array,
    lambda us: np.repeat(us, 2)[::2],
    lambda us: (u for u in us),
    lambda us: toolz.take(len(us), us),
    more_itertools.peekable,
    pf.buffered,
]


@given(colonies(), seeds, st.sampled_from(FORMS), st.floats(0, 0.99))
def test_any_iterable_will_do_and_a_part_of_an_iteration_is_dropped(stage, seed, form, part):
    us = first(int((3 + part) * reads(stage)), stream(seed))
    expected = first(3, stage(stream(seed)))
    assert list(itertools.islice(stage(form(us)), 4 if reads(stage) else 3)) == expected


@given(colonies(), seeds, st.booleans(), st.lists(st.integers(0, 3), max_size=4))
def test_no_reading_ahead_however_next_and_bulk_reads_mix(stage, seed, foreign, plan):
    us = (u for u in stream(seed)) if foreign else stream(seed)
    iterations, got = stage(us), []
    for turn, n in enumerate(plan):
        got += first(n, iterations) if turn % 2 else list(pf.to_array(iterations, n))
    assert got == first(sum(plan), stage(stream(seed)))
    assert next(us) == toolz.nth(sum(plan) * reads(stage), stream(seed))


def test_solve_reads_only_its_iterations():
    us = stream()
    aco.solve(scattered(9), us, iterations=4, ants=3)
    assert next(us) == toolz.nth(4 * 3 * 9, stream())


@given(colonies(), seeds)
def test_iterations_already_yielded_never_change(stage, seed):
    kept = [(it, copy.deepcopy(it)) for it in itertools.islice(stage(stream(seed)), 8)]
    assert len(kept) == 8
    assert all(iteration == snapshot for iteration, snapshot in kept)
    with pytest.raises(dataclasses.FrozenInstanceError):
        kept[0][0].best.length = 0


def test_the_callers_uniforms_are_left_alone():
    us = pf.to_array(stream(), 500)
    assert len(list(aco.colony(scattered(10), local_search="2-opt")(us))) == 5
    assert us.tolist() == first(500, stream())


@given(colonies(), seeds)
def test_values_pickle(stage, seed):
    iteration = next(stage(stream(seed)))
    for value in (stage, stage.instance, stage.rule, iteration, iteration.best):
        restored = pickle.loads(pickle.dumps(value))
        assert (restored, hash(restored)) == (value, hash(value))
    assert next(pickle.loads(pickle.dumps(stage))(stream(seed))) == iteration


def test_a_colony_knows_how_many_iterations_are_left():
    stage = aco.colony(scattered(5), ants=2)
    assert repr(stage(pf.take(35)(stream()))).endswith("3 left>")
    with pytest.raises(ValueError, match="take"):
        pf.to_array(stage(stream()))


def test_values_explain_themselves():
    assert [repr(rule) for rule in RULES] == [
        "ant_system()",
        "elitist()",
        "rank_based(ranks=3)",
        "max_min(p_best=0.05, restart=3)",
        "colony_system(q0=0.5, local_evaporation=0.1)",
        "reverse_trail()",
        "rule(deposits=top_two)",
    ]
    assert repr(one_way(3)) == "<instance: 3 cities, asymmetric matrix>"
    assert repr(aco.Tour(tuple(range(999)), 5.0)) == (
        "Tour(order=(0, 1, 2, 3, 4, 5, ...), length=5.0)"
    )
    assert repr(run(aco.from_coordinates([(0, 0), (3, 4)]), 2)[-1]) == (
        "<iteration 2: best 10, leader 10, mean 10>"
    )


def test_a_small_job_loads_neither_numba_nor_scipy():
    script = """
import sys, prngfp as pf
next(pf.aco.colony(pf.aco.sample(), ants=2)(pf.uniforms(pf.pcg64(1))))
print({"numba", "scipy"} & sys.modules.keys())
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"
