"""The library's laws, for every test and adapter."""

import pickle
import subprocess
import sys
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from functools import reduce
from multiprocessing import get_context
from operator import attrgetter

import numpy as np
import pytest
import scipy.stats
from hypothesis import given, settings
from hypothesis import strategies as st

import prngfp as pf
from prngfp import stats
from prngfp._jit.kernels import forced
from tests.stats.catalogue import CASES, each, good, small_samples, units

pytestmark = small_samples


def assert_same(a, b):
    assert (a.n, a.note, a.conclusive) == (b.n, b.note, b.conclusive)
    assert a.statistic == pytest.approx(b.statistic, rel=1e-12, abs=1e-12)
    assert a.p_value == pytest.approx(b.p_value, abs=1e-11)
    assert a.details.get("observed") == b.details.get("observed")


@each()
@settings(max_examples=max(settings().max_examples // 10, 5))
@given(st.integers(0, 2**32), st.integers(1, 4000), st.integers(100, 999))
def test_any_iterable_and_any_cut_give_one_result(case, seed, n, every):
    sample = good(n, seed)
    with forced(False):
        expected = case.fold(sample)
    with forced(True):
        assert_same(case.fold(sample.tolist()), expected)
    assert_same(case.fold(u for u in sample), expected)
    assert_same(case.fold(pf.take(n)(pf.uniforms(pf.pcg64(seed)))), expected)
    assert_same(list(case.fold.scan(sample, every))[-1], expected)
    assert_same(pf.combine(a=case.fold, b=stats.moments())(iter(sample))["a"], expected)


@each()
@settings(max_examples=max(settings().max_examples // 10, 5))
@given(st.lists(units, min_size=1, max_size=30))
def test_a_scan_gives_the_result_of_each_prefix(case, xs):
    for n, outcome in zip(range(1, len(xs) + 1), list(case.fold.scan(xs)), strict=True):
        assert_same(outcome, case.fold(xs[:n]))
        assert 0 <= outcome.p_value <= 1


@each()
@settings(max_examples=max(settings().max_examples // 25, 2))
@given(st.integers(0, 2**32), st.integers(1, 700))
def test_a_test_is_a_reduce(case, seed, n):
    fold, xs = case.fold, good(n, seed).tolist()
    assert_same(fold.finish(reduce(fold.step, xs, fold.initial)), fold(xs))


@pytest.mark.parametrize(
    "fold",
    [stats.gap(gaps=9), stats.coupon_collector(collections=9), stats.estimate_until(0.04)],
    ids=repr,
)
def test_a_reduce_stops_where_the_fold_does(fold):
    xs = good(500).tolist()
    assert fold.finish(reduce(fold.step, xs, fold.initial)).n == fold(xs).n < len(xs)


@pytest.mark.parametrize("fold", [stats.moments(), stats.estimate()], ids=repr)
@given(st.lists(units, min_size=2, max_size=30))
def test_a_summary_is_a_reduce(fold, xs):
    found = fold.finish(reduce(fold.step, xs, fold.initial))
    for name, figure in fold(xs).to_dict().items():
        if figure is not None:
            assert found.to_dict()[name] == pytest.approx(figure, rel=1e-12, abs=1e-12)


FOLDS = [
    *(case.fold for case in CASES),
    stats.moments(),
    stats.estimate(0.9),
    stats.batch_means(0.9, batches=10),
    stats.warm_up(),
    stats.estimate_until(relative=0.05),
    stats.chi_square(7, pf.variates.beta(1.1, 1), estimated=1),
    stats.chi_square(against=pf.variates.discrete([0, 1])).premap(round),
    stats.kolmogorov_smirnov(scipy.stats.beta(1.1, 1)),
    stats.anderson_darling(scipy.stats.Uniform(a=0, b=1.01)),
    stats.mean_test(scipy.stats.norm(0.5, 0.3)),
    stats.every(2).then(stats.low_bits(3).then(stats.poker())).map(attrgetter("p_value")),
    pf.combine(fit=stats.chi_square(), wait=stats.gap(gaps=100).map(bool)),
]


@pytest.mark.parametrize("fold", FOLDS, ids=repr)
def test_a_fold_pickles(fold):
    restored = pickle.loads(pickle.dumps(fold))
    assert repr(restored) == repr(fold)
    assert restored(good(5000)) == fold(good(5000))


def test_folds_go_through_a_process_pool():
    sample = good(5000)
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        futures = [pool.submit(fold, sample) for fold in FOLDS]
        assert [future.result(120) for future in futures] == [fold(sample) for fold in FOLDS]


@each()
def test_a_sample_of_several_blocks_is_read_whole_and_left_alone(case):
    sample = good(100_003)
    outcome = case.fold(sample)
    assert_same(outcome, list(case.fold.scan(sample, 9973))[-1])
    assert case.stops or outcome.n == (33_335 if "every(3)" in repr(case.fold) else 100_003)
    assert np.array_equal(sample, good(100_003))


@pytest.mark.parametrize("adapter", [stats.low_bits(9), stats.every(3)], ids=repr)
@given(st.integers(0, 2**32), st.integers(1, 20))
def test_an_adapter_before_a_fold_acts_as_the_stage(adapter, seed, every):
    sample = good(1000, seed)
    listed = pf.Fold(lambda seen, x: seen.append(x) or seen, [])
    running = list(adapter.then(listed).scan(sample[:50], every))
    assert running[0] == list(adapter(sample[:every]))
    assert running[-1] == list(adapter(sample[:50]))
    first, second, stopping = iter(sample), iter(sample), stats.gap(gaps=every)
    assert adapter.then(stopping)(first) == stopping(adapter(second))
    assert next(first) == next(second)


@pytest.mark.parametrize(
    "fold", [stats.moments(), *(case.fold for case in CASES if not case.keeps_sample)], ids=repr
)
def test_bounded_folds_do_not_keep_the_sample(fold):
    with forced(True):
        fold(pf.take(100_000)(pf.uniforms(pf.pcg64(1))))
        tracemalloc.start()
        try:
            fold(pf.take(2_000_000)(pf.uniforms(pf.pcg64(1))))
            _, peak = tracemalloc.get_traced_memory()
        finally:
            tracemalloc.stop()
    assert peak < 2_000_000


def test_small_jobs_load_neither_numba_nor_more_of_scipy_than_they_need():
    script = """
import sys, prngfp as pf
folds = pf.stats.chi_square(), pf.stats.coupon_collector(), pf.stats.random_walk()
assert "scipy" not in sys.modules
for fold in folds:
    fold(pf.take(2000)(pf.uniforms(pf.pcg64(1))))
assert "numba" not in sys.modules and "scipy.stats" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True, timeout=120)


def test_importing_frees_no_large_allocation():
    """Freeing one would change how glibc serves the whole process."""
    script = """
import tracemalloc, numpy
tracemalloc.start()
import prngfp.stats
held, peak = tracemalloc.get_traced_memory()
assert peak - held < 2**22, peak - held
"""
    subprocess.run([sys.executable, "-c", script], check=True, timeout=120)
