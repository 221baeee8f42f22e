import math

import numpy as np
import pytest
from matplotlib.figure import Figure

import prngfp as pf

SAMPLE = pf.to_array(pf.uniforms(pf.pcg64(1)), 1000)


def test_sequence_and_lag(ax):
    assert pf.plot.sequence(iter([3, 1, 4]), ax=ax) is ax
    pf.plot.lag([3, 1, 4, 1], 2, ax=ax)
    in_order, lagged = (line.get_xydata().tolist() for line in ax.lines)
    assert (in_order, lagged) == ([[0, 3], [1, 1], [2, 4]], [[3, 4], [1, 1]])


@pytest.mark.parametrize(("a", "m"), [(65539, 2**31), (137, 2**8 + 1), (7**3, 10007)])
def test_planes_are_seen_edge_on(a, m):
    ax = Figure().add_subplot(projection="3d")
    pf.plot.lag_3d(pf.take(4000)(pf.uniforms(pf.lehmer(a=a, m=m, seed=1))), ax=ax)
    up, around = math.radians(ax.elev), math.radians(ax.azim)
    sight = math.cos(up) * math.cos(around), math.cos(up) * math.sin(around), math.sin(up)
    normal = pf.theory.spectral(a=a, m=m)[3].vector
    assert np.dot(sight, normal) == pytest.approx(0, abs=1e-9)


def test_no_planes_are_claimed_for_a_good_generator():
    assert pf.plot.lag_3d(SAMPLE, ax=Figure().add_subplot(projection="3d")).get_title() == ""
