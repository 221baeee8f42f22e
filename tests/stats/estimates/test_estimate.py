import math
import warnings
from itertools import repeat

import numpy as np
import pytest
import scipy.stats
from hypothesis import given
from hypothesis import strategies as st

import prngfp as pf
from prngfp.stats import estimate, estimate_until
from tests.stats import queues


def waits(seed):
    return pf.variates.exponential(2)(pf.uniforms(pf.pcg64(seed)))


@given(st.lists(st.integers(-1000, 1000), min_size=2).filter(np.ptp), st.floats(0.5, 0.999))
def test_estimate_is_students_interval(xs, confidence):
    found, error = estimate(confidence)(iter(xs)), scipy.stats.sem(xs)
    expected = scipy.stats.t.interval(confidence, len(xs) - 1, np.mean(xs), error)
    assert (found.n, found.converged) == (len(xs), None)
    assert found.standard_error == pytest.approx(error)
    assert found.interval == pytest.approx(expected, rel=1e-9, abs=1e-9)


@pytest.mark.parametrize("fold", [estimate(), estimate_until(0.1)], ids=repr)
def test_correlated_values_keep_their_figures_and_bring_a_warning(fold):
    run = queues.waits(1, 5000)
    with pytest.warns(UserWarning, match="correlated.*batch_means") as caught:
        found = fold(run)
    assert found.standard_error == pytest.approx(scipy.stats.sem(run[: found.n]))
    assert [warning.filename for warning in caught] == [__file__]
    assert "batch_means" in repr(found)


def test_a_slow_drift_under_much_noise_is_noticed():
    noise = np.random.default_rng(1).normal(size=10**5)
    with pytest.warns(UserWarning, match="correlated"):
        estimate()(noise + 0.05 * np.sin(np.arange(10**5) / 5000))


@pytest.mark.parametrize("n", [20, 300, 20_000])
def test_independent_or_antithetic_values_are_not_called_correlated(n):
    with warnings.catch_warnings(action="ignore"):
        for values in np.random.default_rng(n).exponential(size=(100, n)):
            assert "correlated" not in estimate()(values).caution
        assert not estimate()(np.column_stack([values, -values]).ravel()).caution


def test_a_probability_is_the_mean_of_booleans():
    assert estimate()(x > 2 for x in range(4)).mean == 0.25


def test_one_value_has_an_unbounded_interval():
    assert estimate()([3]).interval == (-math.inf, math.inf)


def test_the_last_result_of_a_scan_is_the_fold():
    fold = estimate_until(0.02)
    *early, last = fold.scan(waits(1), every=700)
    assert last.to_dict() == pytest.approx(fold(waits(1)).to_dict(), rel=1e-12)
    assert [found.converged for found in early] == [False] * 3


@pytest.mark.parametrize("wanted", [{"half_width": 0.01}, {"relative": 0.02}])
def test_it_stops_soon_after_the_precision_is_reached_and_reads_no_further(wanted):
    stream = waits(2)
    found = estimate_until(**wanted)(stream)
    assert found.converged
    assert 0.95 < found.half_width / (0.02 * found.mean if "relative" in wanted else 0.01) <= 1
    values = pf.to_array(waits(2), found.n + 1)
    assert next(stream) == pytest.approx(values[-1], rel=1e-12)
    assert found.mean == pytest.approx(values[:-1].mean(), rel=1e-12)


def test_either_of_two_precisions_will_do():
    assert estimate_until(0.02, relative=1e-9)(waits(3)).n == estimate_until(0.02)(waits(3)).n


def test_intervals_from_stopping_cover_the_mean_as_often_as_they_claim():
    intervals = [estimate_until(0.05)(waits(seed)).interval for seed in range(400)]
    covered = sum(low < 0.5 < high for low, high in intervals)
    assert scipy.stats.binomtest(covered, 400, 0.95).pvalue > 0.001


def test_the_limit_warns_and_keeps_the_work():
    with pytest.warns(RuntimeWarning, match="limit") as caught:
        found = estimate_until(1e-9, limit=5000)(waits(4))
    assert (found.n, found.converged, caught[0].filename) == (5000, False, __file__)
    assert "not reached" in repr(found)


def test_a_rare_event_that_has_not_come_is_no_precision():
    with pytest.warns(RuntimeWarning, match="all are equal"):
        assert not estimate_until(0.1, limit=1000)(repeat(0)).converged


def test_an_input_that_ends_early_has_not_converged():
    assert estimate_until(100)([1, 2, 3]).converged is False


def test_it_stops_inside_combine_where_it_stops_alone():
    both = pf.combine(rough=estimate_until(0.05), fine=estimate_until(0.01))(waits(5))
    assert both["rough"].n == estimate_until(0.05)(waits(5)).n < both["fine"].n


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: estimate(95), ValueError, "confidence"),
        (lambda: estimate()([]), ValueError, "estimate.*empty"),
        (lambda: estimate()([1, math.nan]), ValueError, "estimate.*position 1"),
        (lambda: estimate()(waits(1)), ValueError, "take"),
        (lambda: estimate_until(), TypeError, "half_width"),
        (lambda: estimate_until(0), ValueError, "half_width"),
        (lambda: estimate_until(relative=-1), ValueError, "relative"),
        (lambda: estimate_until(1, limit=1e6), TypeError, "limit"),
    ],
)
def test_errors_name_the_cause(call, error, words):
    with pytest.raises(error, match=words):
        call()
