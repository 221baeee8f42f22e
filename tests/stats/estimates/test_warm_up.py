from fractions import Fraction
from statistics import pvariance

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from toolz import drop, partition

from prngfp.stats import SmallSampleWarning, warm_up
from tests.stats.queues import mean_wait, waits


@pytest.mark.filterwarnings("ignore::prngfp.stats.SmallSampleWarning")
@given(st.lists(st.integers(-50, 50), min_size=15, max_size=200), st.sampled_from([0, 10**9]))
def test_it_minimises_the_marginal_standard_error(run, level):
    means = [Fraction(sum(five), 5) for five in partition(5, run)]
    errors = [pvariance(means[d:]) / len(means[d:]) for d in range(len(means) // 2 + 1)]
    cut, rest = divmod(int(warm_up()(x + level for x in run)), 5)
    assert (errors[cut], rest) == (pytest.approx(min(errors)), 0)


def test_dropping_it_removes_the_bias_of_a_crowded_start():
    runs = [waits(seed, 20_000, first=300) for seed in range(50)]
    assert np.mean(runs) > 3 * mean_wait()
    kept = [run[warm_up()(run) :].mean() for run in runs]
    assert np.mean(kept) == pytest.approx(mean_wait(), rel=0.05)


def test_a_steady_run_loses_nothing():
    found = warm_up()([2.5] * 100)
    assert found.to_dict() == {"count": 0, "n": 100, "settled": True}
    assert list(drop(found, "abc")) == ["a", "b", "c"]


@pytest.mark.parametrize("run", [waits(1, 5000, load=1.2), [1.0], [1e308, -1e308] * 10])
def test_a_run_that_never_settles_or_is_too_short_brings_a_warning(run):
    with pytest.warns(SmallSampleWarning, match="too short") as caught:
        assert not warm_up()(run).settled
    assert caught[0].filename == __file__


@pytest.mark.filterwarnings("ignore:warm_up")
@pytest.mark.parametrize(("load", "fewest", "most"), [(0.5, 92, 100), (1.05, 0, 12)])
def test_an_overloaded_queue_is_seldom_called_settled(load, fewest, most):
    rng = np.random.default_rng(1)
    work = np.cumsum(rng.exponential(load, (100, 2000)) - rng.exponential(1, (100, 2000)), axis=1)
    runs = work - np.minimum.accumulate(np.minimum(work, 0), axis=1)
    assert fewest <= sum(warm_up()(run).settled for run in runs) <= most
