"""Random functions of floats, in machine code, against Python itself: bits, types and errors."""

import struct
import warnings

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import prngfp as pf
from prngfp._jit.kernels import forced
from prngfp._jit.loops.columns import columns_of
from prngfp._jit.loops.compiled import compile_loop
from prngfp._trace.graph import Untraceable
from tests.trace.real_programs import floats, integers, load, steps

numbers = st.one_of(floats, floats, integers)
samples = st.one_of(*(st.lists(x, min_size=10, max_size=30) for x in (floats, floats, integers)))


def exactly(x):
    if isinstance(x, tuple):
        return tuple(map(exactly, x))
    return type(x), struct.pack("d", x) if isinstance(x, float) else x


def outcomes(results):
    found = []
    with warnings.catch_warnings(action="error"):
        try:
            found.extend(map(exactly, results))
        except (ArithmeticError, ValueError, TypeError, RuntimeWarning) as error:
            found.append(repr(error))
    return found


@given(steps, st.tuples(numbers, numbers), samples)
def test_whatever_the_machine_takes_is_pythons(source, state, xs):
    step, columns = load(source), columns_of(np.array(xs))
    try:
        compiled = compile_loop(step, lambda *_: (), state, columns, None, bool)
    except Untraceable as error:
        assert "other numbers" not in str(error)  # noqa: PT017
        return
    for at, x in enumerate(xs):
        entry = compiled and compiled.entry(state, columns.part(at, at + 1))
        reached, done, _ = entry() if entry else (None, 0, None)
        if done:
            assert outcomes(map(step, [state], [x])) == [exactly(reached)]
            state = reached


@given(steps, st.tuples(numbers, numbers), samples)
def test_a_fold_ends_as_in_python(source, state, xs):
    fold = pf.Fold(load(source), state)
    with forced(False):
        expected = outcomes(map(fold, [xs]))
    with forced(True):
        assert outcomes(map(fold, [np.array(xs)])) == expected
