import math

import pytest
from matplotlib.figure import Figure

import prngfp as pf

SAMPLE = pf.to_array(pf.uniforms(pf.pcg64(1)), 1000)
WAIT = pf.variates.exponential(2)


@pytest.mark.parametrize(
    ("draw", "error", "cause"),
    [
        (lambda: pf.plot.sequence(pf.uniforms(pf.pcg64(1))), ValueError, r"take\(n\)"),
        (lambda: pf.plot.sequence(pf.pcg64(1)), TypeError, "pf.uniforms"),
        (lambda: pf.plot.sequence([]), ValueError, "got 0"),
        (lambda: pf.plot.histogram([0.5, math.nan]), ValueError, "nan at position 1"),
        (lambda: pf.plot.lag([1, 2], 2), ValueError, "from 3"),
        (lambda: pf.plot.lag_3d(SAMPLE, ax=Figure().add_subplot()), TypeError, "3d"),
        (lambda: pf.plot.ecdf([1], pf.variates.poisson(1)), ValueError, "continuous"),
        (lambda: pf.plot.rejection(SAMPLE, WAIT), TypeError, "accept_reject"),
        (lambda: pf.plot.tour(pf.aco.from_matrix([[0, 1], [1, 0]])), ValueError, "coordinates"),
        (lambda: pf.plot.convergence([1.0]), TypeError, "aco.colony"),
        (lambda: pf.plot.study({}), TypeError, "study.compare"),
    ],
)
def test_bad_arguments(draw, error, cause):
    with pytest.raises(error, match=cause):
        draw()
