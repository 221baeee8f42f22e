import math
import pickle
import warnings

import numpy as np
import pytest
import scipy.stats
from hypothesis import given
from hypothesis import strategies as st

from prngfp.stats import SmallSampleWarning, batch_means
from tests.stats.queues import mean_wait, waits

quietly = pytest.mark.filterwarnings("ignore::prngfp.stats.SmallSampleWarning")


@quietly
@given(st.integers(2, 40), st.sampled_from([1, 3, 50, 4096]), st.floats(0.5, 0.999))
def test_it_is_students_interval_for_the_means_of_the_batches(batches, size, confidence):
    run = waits(size, batches * size, load=0.95, first=30) + 1e6
    means = run.reshape(batches, size).mean(axis=1)
    found = batch_means(confidence, batches=batches)(run)
    half_width = scipy.stats.t.ppf((1 + confidence) / 2, batches - 1) * scipy.stats.sem(means)
    assert (found.n, found.mean) == pytest.approx((len(run), run.mean()), rel=1e-12)
    assert found.half_width == pytest.approx(half_width, rel=1e-6)


@quietly
@given(st.integers(5000, 50_000))
def test_how_the_run_arrives_does_not_matter(every):
    run = waits(1, 70_001)
    *_, last = batch_means().scan(run, every)
    assert last.interval == pytest.approx(batch_means()(run).interval, rel=1e-12)


def test_it_covers_the_mean_wait_of_a_queue_and_is_no_wider_than_it_must_be():
    with warnings.catch_warnings(action="ignore"):
        found = [batch_means()(waits(seed, 100_000)) for seed in range(200)]
    assert np.mean([abs(each.mean - mean_wait()) < each.half_width for each in found]) >= 0.9
    assert np.mean([bool(each.caution) for each in found]) < 0.05
    spread = np.std([each.mean for each in found])
    assert np.mean([each.standard_error for each in found]) == pytest.approx(spread, rel=0.15)


@pytest.mark.parametrize("run", [waits(1, 2000), waits(1, 10**5, 0.99), range(999), [1, 2, 3]])
def test_a_run_that_is_too_short_brings_a_warning(run):
    with pytest.warns(SmallSampleWarning, match="too short") as caught:
        assert "too short" in repr(batch_means()(run))
    assert caught[0].filename == __file__


@quietly
def test_one_value_and_equal_values():
    assert batch_means()([3]).interval == (-math.inf, math.inf)
    assert batch_means()([0.1] * 500).interval == (0.1, 0.1)


def test_its_memory_is_bounded():
    fold, sizes = batch_means(), set()
    state = fold.initial
    for x in range(20_000):
        state = fold.step(state, x % 7)
        if x % 10_000 == 9999:
            sizes.add(len(pickle.dumps(state)) // 1000)
    assert len(sizes) == 1


@pytest.mark.parametrize("arguments", [{"confidence": 95}, {"batches": 1}, {"batches": 257}])
def test_bad_arguments(arguments):
    with pytest.raises(ValueError, match=next(iter(arguments))):
        batch_means(**arguments)
