"""The library's laws, for every test and adapter."""

import subprocess
import sys
import tracemalloc
from itertools import count, islice

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import prngfp as pf
from prngfp import stats
from prngfp._jit.kernels import forced
from tests.stats.catalogue import CASES, each, good, small_samples

pytestmark = small_samples

units = st.one_of(st.floats(0, 1), st.sampled_from([0.0, 0.1, 0.2, 0.5, 1.0]))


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
    for n, outcome in enumerate(list(case.fold.scan(xs)), 1):
        assert_same(outcome, case.fold(xs[:n]))
        assert 0 <= outcome.p_value <= 1


@each()
def test_a_sample_of_several_blocks_is_read_whole_and_left_alone(case):
    sample = good(100_003)
    assert_same(case.fold(sample), list(case.fold.scan(sample, 9973))[-1])
    assert np.array_equal(sample, good(100_003))


@given(st.integers(0, 2**32), st.integers(1, 60))
def test_gap_stops_on_its_last_hit(seed, gaps):
    stream = pf.uniforms(pf.pcg64(seed))
    sample = good(2000, seed)
    last = np.flatnonzero(sample < 0.2)[gaps - 1]
    assert stats.gap(gaps=gaps)(stream).n == last + 1
    assert next(stream) == sample[last + 1]


@pytest.mark.usefixtures("either_path")
@given(st.integers(0, 2**32), st.integers(1, 30), st.integers(4, 12))
def test_coupon_collector_stops_on_its_last_coupon(seed, collections, longest):
    theirs, ours = iter(good(2000, seed)), iter(good(2000, seed))
    for _ in range(collections):
        held = set()
        for u in islice(theirs, longest):
            held.add(int(4 * u))
            if len(held) == 4:
                break
    stats.coupon_collector(4, collections, longest)(ours)
    assert next(ours) == next(theirs)


reads = st.lists(st.one_of(st.none(), st.integers(0, 9)), max_size=8)  # None is one `next`


def read_from(stream, plan):
    parts = (islice(stream, 1) if n is None else pf.to_array(stream, n).tolist() for n in plan)
    return [x for part in parts for x in part]


@given(st.integers(1, 7), st.integers(0, 80), reads, st.sampled_from([list, np.array]))
def test_every_is_a_slice_and_reads_no_further(k, length, plan, container):
    source = pf.take(length)(container(range(length)))
    stream = stats.every(k)(source)
    wanted = sum(1 if n is None else n for n in plan)
    assert read_from(stream, plan) == list(range(length))[::k][:wanted]
    assert list(source) == list(range(max((wanted - 1) * k + 1, 0), length))


@given(st.integers(1, 7), st.integers(0, 40), st.integers(0, 3))
def test_every_knows_how_many_are_left(k, length, taken):
    stream = stats.every(k)(np.arange(length))
    list(islice(stream, taken))
    expected = list(range(length))[::k][taken:]
    assert f"{len(expected)} left" in repr(stream)
    assert pf.to_array(stream).tolist() == expected


def test_every_over_many_blocks():
    assert pf.to_array(stats.every(1000)(count()), 100).tolist() == list(range(0, 100_000, 1000))


@given(st.lists(units), st.integers(0, 52), reads)
def test_low_bits_is_a_shift(xs, skip, plan):
    source = iter(xs)
    found = read_from(stats.low_bits(skip)(source), plan)
    assert found == [x * 2**skip % 1 for x in xs[: len(found)]]
    assert list(source) == xs[len(found) :]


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
