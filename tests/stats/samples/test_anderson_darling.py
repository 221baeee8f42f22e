import math

import numpy as np
import pytest

from prngfp import stats
from tests.stats.catalogue import good


@pytest.mark.parametrize("n", [5, 1000, 70_000])
def test_anderson_darling_follows_its_definition(n):
    u, i = np.sort(good(n)), np.arange(1, n + 1)
    expected = -n - math.fsum((2 * i - 1) * (np.log(u) + np.log1p(-u[::-1]))) / n
    assert stats.anderson_darling()(good(n)).statistic == pytest.approx(expected, rel=1e-9)


def test_the_far_tail_of_anderson_darling_keeps_falling():
    outcome = stats.anderson_darling()(good(100_000))
    # Marsaglia and Marsaglia (2004): the limiting law is 0.999960465988611 at 9.
    assert outcome.critical_value(1 - 0.999960465988611) == pytest.approx(9, abs=0.02)
