import math
from itertools import chain, repeat

import numpy as np
import pytest

import prngfp as pf
from prngfp import stats
from tests.stats.catalogue import CASES, each, good, small_samples

ANY_NUMBERS = ("runs", "autocorrelation", "permutation", "every")


@each()
@small_samples
@pytest.mark.parametrize("value", [0.0, 0.5, 0.1, 1.0])
def test_a_constant_sample_never_passes(case, value):
    for n in (1, 2, 7, 3000):
        outcome = case.fold([value] * n)
        assert not outcome.passed(1e-12)
        assert not math.isnan(outcome.statistic)
        assert not math.isnan(outcome.p_value)
        assert "nan" not in f"{outcome} {outcome.working()}"
    assert outcome.p_value == 0


@pytest.mark.parametrize("fold", [stats.moments(), *(case.fold for case in CASES)], ids=repr)
def test_bad_input_is_named_with_its_position(fold):
    with pytest.raises(ValueError, match="empty"):
        fold([])
    position = "position (3|1)" if repr(fold).startswith("every") else "position 3"
    for bad in (math.nan, math.inf):
        with pytest.raises(ValueError, match=f"{bad} at {position}"):
            fold([0.1, 0.2, 0.3, bad])
    with pytest.raises(TypeError, match=f"'0.4' at {position}"):
        fold([0.1, 0.2, 0.3, "0.4"])


@each([case for case in CASES if not repr(case.fold).startswith(ANY_NUMBERS)])
@pytest.mark.parametrize("bad", [-0.25, 1.5])
def test_uniformity_tests_refuse_values_outside_the_unit_interval(case, bad):
    with pytest.raises(ValueError, match=rf"\[0, 1\], got {bad} at position 2500"):
        case.fold(np.append(good(2500), bad))


def test_a_position_counts_from_the_start_of_the_input():
    with pytest.raises(ValueError, match="position 70000"):
        stats.serial(3)(np.append(good(70_000), 2))


def test_a_sample_too_small_to_judge_warns_and_does_not_pass():
    with pytest.warns(stats.SmallSampleWarning, match="too small"):
        outcome = stats.poker()(good(20))
    assert (outcome.conclusive, outcome.p_value, outcome.passed()) == (False, 1, False)
    with pytest.raises(ValueError, match="no critical value"):
        outcome.critical_value()


@pytest.mark.parametrize("fold", [stats.collision(1, 10), stats.birthday_spacings(1, 1000)])
def test_a_grid_too_coarse_for_its_points_gives_no_verdict(fold):
    with pytest.warns(stats.SmallSampleWarning, match="cells"):
        assert not fold(good(500)).conclusive


@pytest.mark.parametrize("healthy", [0, 10_000])
def test_waiting_tests_give_up_on_a_stream_that_collapses(healthy):
    def collapsing():
        return chain(good(healthy), repeat(0.9))

    outcome = stats.gap(0, 1 / 256, gaps=10**9)(collapsing())
    assert outcome.p_value == 0
    assert outcome.n < 100_000
    assert stats.coupon_collector(collections=2000)(collapsing()).p_value < 1e-100


def test_an_endless_stream_is_refused():
    with pytest.raises(ValueError, match="take"):
        stats.gap()(pf.uniforms(pf.pcg64(1)))


def test_a_kept_sample_has_a_limit(monkeypatch):
    monkeypatch.setattr("prngfp.stats._toolkit.sample.MAX_KEPT", 100_000)
    with pytest.raises(ValueError, match="at most 100,000 values"):
        stats.kolmogorov_smirnov()(repeat(0.5))


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda: stats.chi_square(1), "bins"),
        (lambda: stats.chi_square(2.5), "bins"),
        (lambda: stats.chi_square([0.1, 0.2]), "bins"),
        (lambda: stats.kolmogorov_smirnov([0.1, 0.2]), "against"),
        (lambda: stats.chi_square(against=pf.variates.normal), "against"),
        (lambda: stats.runs("mode"), "cutoff"),
        (lambda: stats.runs(math.nan), "cutoff"),
        (lambda: stats.runs(correction=True), "correction"),
        (lambda: stats.autocorrelation(0), "lag"),
        (lambda: stats.serial(10, 100), r"bins\*\*dimensions"),
        (lambda: stats.collision(3, 2**30), r"bins\*\*dimensions"),
        (lambda: stats.birthday_spacings(0), "dimensions"),
        (lambda: stats.permutation(11), "length"),
        (lambda: stats.gap(0.5, 0.2), "low and high"),
        (lambda: stats.gap(0, 1), "low and high"),
        (lambda: stats.gap(0, 1e-9), "high - low"),
        (lambda: stats.gap(gaps=0), "gaps"),
        (lambda: stats.poker(65), "kinds"),
        (lambda: stats.coupon_collector(10, longest=5), "longest"),
        (lambda: stats.maximum_of_t(method="ks"), "method"),
        (lambda: stats.matrix_rank(65), "rows"),
        (lambda: stats.matrix_rank(32, 32, bits=10), "columns"),
        (lambda: stats.hamming_independence(bits=33), "bits"),
        (lambda: stats.random_walk(15, 5), "even"),
        (lambda: stats.random_walk(statistic="H"), "statistic"),
        (lambda: stats.low_bits(-1), "skip"),
        (lambda: stats.every(0), "k must"),
        (lambda: stats.every(2).then(sum), "fold"),
        (lambda: stats.quick(7), "iterable"),
        (lambda: stats.quick([0.5], n=0), "n must"),
        (lambda: stats.small_crush(pf.pcg64(1), alpha=5), "alpha"),
        (lambda: stats.runs()(good(50)).passed(0), "alpha"),
    ],
)
def test_bad_arguments_fail_at_the_call(call, named):
    with pytest.raises((ValueError, TypeError), match=named):
        call()
