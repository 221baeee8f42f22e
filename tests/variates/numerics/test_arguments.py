"""A user's function may be written for numbers, for arrays or for both."""

import math

import numpy as np
import pytest

import prngfp as pf
from tests.variates.catalogue import assert_same, draws

v = pf.variates
UNIFORMS = pf.to_array(pf.uniforms(pf.pcg64(5)), 200)


def in_place(x):
    x **= 0.5
    return x


def for_arrays_alone(x):
    return np.array([math.sqrt(each) for each in x])


ROOTS = {
    "numbers alone": math.sqrt,
    "either": np.sqrt,
    "arrays alone": for_arrays_alone,
    "with a branch": lambda x: x**0.5 if x > 0 else 0,
    "overwrites an array": in_place,
    "reduces an array": lambda x: np.sqrt(np.max(x)),
    "mixes an array": lambda x: np.sqrt(x * np.mean(x) ** 0.5 / x**0.5) if np.all(x) else 0,
    "gives a 0-d array": lambda x: np.where(x > 0, np.sqrt(x), 0),
}
USES = {
    "inverse": v.inverse,
    "from_density": lambda f: v.from_density(f, 0, 1),
    "accept_reject": lambda f: v.accept_reject(f, proposal=v.uniform(), bound=1),
    "poisson_process": lambda f: v.poisson_process(f, bound=10, end=100),
}


@pytest.mark.parametrize("use", USES)
@pytest.mark.parametrize("style", ROOTS)
def test_a_callback_works_whether_or_not_it_accepts_arrays(use, style):
    stage, expected = USES[use](ROOTS[style]), list(USES[use](math.sqrt)(UNIFORMS))
    assert len(expected) > 5
    uniforms = UNIFORMS.copy()
    np.testing.assert_allclose(list(stage(uniforms)), expected, rtol=1e-9)
    assert_same(pf.to_array(stage(uniforms)).tolist(), list(stage(uniforms)))
    assert (uniforms == UNIFORMS).all()


def test_a_callback_that_accepts_arrays_is_given_them():
    calls = []
    draws(v.inverse(lambda u: calls.append(u) or u), 10_000)
    assert len(calls) < 20


@pytest.mark.parametrize("use", USES)
def test_a_callbacks_own_error_comes_through(use):
    with pytest.raises(KeyError):
        pf.to_array(USES[use](lambda x: {}["missing"])(UNIFORMS))


def test_a_value_that_cannot_be_right_is_an_error():
    with pytest.raises(ValueError, match=r"quantile\(0.95\) = nan"):
        pf.to_array(v.inverse(lambda u: np.where(u < 0.9, u, np.nan))([0.5] * 50 + [0.95]))
    with pytest.raises(ValueError, match=r"at least 0, got -0.25 at x=0.25"):
        pf.to_array(USES["accept_reject"](lambda x: x - 0.5)([0.75, 0.5] * 50 + [0.25, 0.5]))
