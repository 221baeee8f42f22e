import math

import numpy as np
import pytest
from scipy import special
from toolz import partition

import prngfp as pf
from tests.variates.catalogue import UNIFORMS, check_blocks

v = pf.variates


@pytest.mark.parametrize("shape", [0.3, 1, 2.5, 80])
def test_gamma_is_marsaglia_and_tsangs_method(shape, either_path):
    d = (shape + 1 if shape < 1 else shape) - 1 / 3
    expected = []
    for first, u, *boost in partition(3 if shape < 1 else 2, UNIFORMS):
        z = special.ndtri(first)
        cube = (1 + z / math.sqrt(9 * d)) ** 3
        if cube > 0 and math.log(u) < z * z / 2 + d - d * cube + d * math.log(cube):
            expected.append(2 * d * cube * math.prod(boost) ** (1 / shape))
    np.testing.assert_allclose(pf.to_array(v.gamma(shape, 2)(UNIFORMS)), expected, rtol=1e-10)


@pytest.mark.parametrize("shape", [1e-100, 1e-3, 0.04, 0.999, 1, 1.001, 7, 1e5, 1e12])
def test_blocks_follow_the_definition_for_every_shape_and_at_the_ends(shape, either_path):
    for scale in 0.5, 3:
        check_blocks(v.gamma(shape, scale), 3 if shape < 1 else 2)
