import numpy as np
import pytest
from scipy import stats

import prngfp as pf
from tests.variates.catalogue import ALPHA, UNIFORMS, draws, tide

v = pf.variates


def test_arrivals_add_up_exponential_gaps_until_the_end():
    times = 5 + np.cumsum(stats.expon.ppf(UNIFORMS, scale=1 / 3))
    np.testing.assert_allclose(pf.to_array(v.poisson_process(3, start=5)(UNIFORMS)), times)
    source = iter(UNIFORMS)
    early = pf.to_array(v.poisson_process(3, start=5, end=20)(source))
    np.testing.assert_allclose(early, times[times <= 20])
    assert next(source) == UNIFORMS[len(early) + 1]


def test_thinned_arrivals_follow_the_rate():
    times = draws(v.poisson_process(tide, bound=3), 10_000)
    expected_so_far = 2 * times + 1 - np.cos(times)
    assert stats.kstest(np.diff(expected_so_far), "expon").pvalue > ALPHA
    assert stats.kstest(np.diff(2 * times), "expon").pvalue < ALPHA


def test_a_rate_above_its_bound_names_the_time():
    with pytest.raises(ValueError, match=r"bound=1.0, got rate\(0.693\d+\) = 2.63"):
        next(v.poisson_process(tide, bound=1)([0.5, 0.5]))
