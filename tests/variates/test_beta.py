import math

import numpy as np
import pytest
from toolz import partition

import prngfp as pf
from tests.variates.catalogue import UNIFORMS, check_blocks

v = pf.variates


@pytest.mark.parametrize(("a", "b"), [(2, 5), (30, 1.5), (0.5, 0.5), (4, 0.3), (1, 1)])
def test_beta_is_chengs_method(a, b, either_path):
    total = a + b
    spread = 1 / min(a, b) if min(a, b) <= 1 else math.sqrt((total - 2) / (2 * a * b - total))
    expected = []
    for u1, u2 in partition(2, UNIFORMS):
        step = spread * math.log(u1 / (1 - u1))
        w = a * math.exp(step)
        height = total * math.log(total / (b + w)) + (a + 1 / spread) * step - math.log(4)
        if height >= math.log(u1 * u1 * u2):
            expected.append(w / (b + w))
    np.testing.assert_allclose(pf.to_array(v.beta(a, b)(UNIFORMS)), expected, rtol=1e-10)


SHAPES = [1e-100, 1e-3, 0.04, 0.5, 1, 1.001, 7, 1e5, 1e12]


@pytest.mark.parametrize("a", SHAPES)
def test_blocks_follow_the_definition_for_every_shape_and_at_the_ends(a, either_path):
    for b in SHAPES:
        check_blocks(v.beta(a, b), 2)
