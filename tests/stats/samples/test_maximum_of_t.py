import pytest
import scipy.stats

from prngfp import stats
from tests.stats.catalogue import good, small_samples

pytestmark = small_samples


def test_maximum_of_t():
    maxima = good(3000).reshape(-1, 3).max(axis=1)
    for method, build in (
        ("chi_square", stats.chi_square),
        ("anderson_darling", stats.anderson_darling),
    ):
        expected = build(against=scipy.stats.beta(3, 1))(maxima).statistic
        assert stats.maximum_of_t(3, method=method)(good(3000)).statistic == pytest.approx(expected)
