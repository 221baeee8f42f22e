import math

import pytest

import prngfp as pf

SAMPLE = pf.to_array(pf.uniforms(pf.pcg64(1)), 1000)
WAIT = pf.variates.exponential(2)


def test_the_accepted_points_are_the_samplers_output(ax):
    sampler = pf.variates.accept_reject(lambda x: math.exp(-x * x * 3), proposal=WAIT, bound=0.8)
    accepted, rejected, *_ = pf.plot.rejection(SAMPLE, sampler, ax=ax).lines
    assert accepted.get_xdata() == pytest.approx(list(sampler(SAMPLE)))
    assert len(accepted.get_xdata()) + len(rejected.get_xdata()) == 500
