import math

import numpy as np
import pytest

from prngfp.variates._numerics.elementary import exponentials, exps, powers

TAIL = np.geomspace(1e-300, 0.5, 2000)
U = np.concatenate([TAIL, np.linspace(0, 1, 5000, endpoint=False), 1 - TAIL[TAIL > 1e-16]])


def test_the_logarithm_is_within_two_last_places_of_cs(either_path):
    expected = np.array([-math.log1p(-u) for u in U])
    np.testing.assert_array_max_ulp(exponentials(U), expected, maxulp=2)


@pytest.mark.parametrize("power", [1e-9, 0.3, 1, 7, 100])
def test_powers_are_cs(power, either_path):
    x = exponentials(U)
    np.testing.assert_allclose(powers(x, power, 3.0), 3 * x**power, rtol=3e-14)


@pytest.mark.parametrize("reach", [1, 700, 705])
def test_and_so_is_the_exponential(reach, either_path):
    t = np.linspace(-reach, reach, 5001)
    np.testing.assert_array_max_ulp(exps(t), np.array(list(map(math.exp, t))), maxulp=4)
