import json
import os
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import prngfp as pf
from prngfp._jit.kernels import forced, kernel
from prngfp._jit.numba.intrinsics import multiply_high

words = st.integers(0, 2**64 - 1)
compiled_multiply_high = kernel(lambda a, b: multiply_high(a, b))


@given(words, words)
@example(2**64 - 1, 2**64 - 1)
def test_multiply_high_is_the_high_word(a, b):
    for f in multiply_high, compiled_multiply_high:
        assert f(np.uint64(a), np.uint64(b)) == a * b // 2**64


def test_plain_compiles_nothing_and_wraps_in_silence():
    square = kernel(lambda x: x * x)

    @kernel
    def power(x, squarings=3):
        return power(square(x), squarings - 1) if squarings else x

    assert power.plain(np.uint64(3**30)) == pow(3**30, 8, 2**64)
    assert "compiled" not in vars(square) | vars(power)


def test_an_entry_is_the_code_for_its_arguments_types():
    double = kernel(lambda x: 2 * x)
    assert (double.entry(1)(4), double.entry(1.0)(0.25)) == (8, 0.5)


def results(compiled=True):
    """Whole numbers and reals from the kernels of every part of the package."""
    generators = [pf.pcg64(1), pf.mt19937(1), pf.mrg32k3a(1), pf.splitmix64(1), pf.philox(1)]
    generators += [pf.lcg(a=3**39, c=1, m=m, seed=1) for m in (2**64, 2**64 - 59)]
    generators += [pf.presets.minstd(1), pf.presets.java(1), pf.lecuyer88(1)]
    v, s = pf.variates, pf.stats
    variates = [v.normal(), v.exponential(2.0), v.gamma(2.5), v.weibull(1.5), v.poisson(4.0)]

    def uniforms():
        return pf.uniforms(pf.pcg64(1))

    with forced(compiled):
        exact = [pf.to_array(pf.integers(g), 700).tolist() for g in generators]
        reals = [pf.to_array(each(uniforms()), 500).tolist() for each in variates]
        sample = pf.to_array(uniforms(), 2000)
        reals.append([test(sample).p_value for test in (s.chi_square(), s.kolmogorov_smirnov())])
        cities = pf.aco.from_coordinates(sample[:24].reshape(12, 2))
        exact.append(list(pf.aco.solve(cities, uniforms(), iterations=2).order))
    return exact, reals


def test_with_compiling_turned_off_the_results_are_the_same():
    code = "import json, tests.jit.test_kernels as t; print(json.dumps(t.results()))"
    command = [sys.executable, "-W", "error::RuntimeWarning", "-c", code]
    printed = subprocess.check_output(command, env=os.environ | {"NUMBA_DISABLE_JIT": "1"})
    (exact, reals), (expected_exact, expected_reals) = json.loads(printed), results()
    assert exact == expected_exact
    assert reals == [pytest.approx(each, rel=1e-12) for each in expected_reals]
