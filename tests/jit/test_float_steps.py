"""Steps that compute with floats, compiled, against the steps themselves."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from prngfp._jit.definition import Definition
from prngfp._jit.llvm.lowering import ratio
from prngfp._jit.llvm.machine import machine_for
from prngfp._trace import doubles, graph
from prngfp._trace.program import trace_output, trace_step


def wichmann_hill(s):
    return 171 * s[0] % 30269, 172 * s[1] % 30307, 170 * s[2] % 30323


def recurrence_in_doubles(s):
    p = 1403580.0 * s[1] - 810728.0 * s[0]
    p -= int(p / 4294967087.0) * 4294967087.0
    return s[1], s[2], p + 4294967087.0 if p < 0.0 else p


def lagged_floats(s):
    table, i = list(s[0]), s[1]
    x = table[i] - table[(i + 12) % 17]
    table[i] = x + 1.0 if x < 0 else x
    return tuple(table), (i + 1) % 17


def congruential(bits):
    return lambda x: (0x2360ED051FC65DA44385DF649FCCF645 * x + 1) % 2**bits


STEPS = {
    "word": (congruential(32), 1, lambda x: x / 2**32),
    "scaled": (congruential(64), 1, lambda x: (x >> 11) * (1.0 / 2**53)),
    "all ones": (congruential(64), 1, lambda x: x / (2**64 - 1)),
    "wide": (congruential(128), 1, lambda x: float(x) / 2**128),
    "sum": (wichmann_hill, (1, 2, 3), lambda s: (s[0] / 30269 + s[1] / 30307.0 + s[2] / 30323) % 1),
    "doubles": (recurrence_in_doubles, (1.0, 2.0, 3.0), lambda s: s[2] * 2.328306549295728e-10),
    "fmod": (lambda x: math.fmod(16807 * x, 2147483647.0), 1.0, lambda x: x / 2147483647),
    "sine": (lambda x: x + 1, 1, lambda x: (y := math.sin(x) * 10000) - math.floor(y)),
    "logistic": (lambda x: 3.99 * x * (1 - x), 0.3, lambda x: x),
    "table": (lagged_floats, (tuple(k**0.5 % 1 for k in range(17)), 0), lambda s: s[0][s[1]]),
}


@pytest.mark.parametrize("name", STEPS)
def test_a_float_output_is_pythons(name):
    step, state, output = STEPS[name]

    def draw(state):
        return output(state := step(state)), state

    program = Definition(step, output).trace(state, 0)
    machine = machine_for(program, ("floats", 0), draw, state)
    values = machine.fill(machine.layout.pack(state), 2000, np.float64).tolist()
    expected = [output(state := step(state)) for _ in range(2000)]
    assert values == expected


@pytest.mark.parametrize(
    ("output", "modulus"),
    [
        (lambda x: x / 1000, 1000),
        (lambda x: float(x) / 1e3, 1000),
        (lambda x: 2.0**-10 * x, 1024),
        (lambda x: x * 0.001, None),  # which rounds twice
    ],
)
def test_a_quotient_is_recognised_only_where_it_is_exact(output, modulus):
    program = trace_output(trace_step(lambda x: (21 * x + 1) % 1000, 1), output, 0, False)
    found = doubles.as_ratio(program.output)
    assert (found and found[1]) == modulus


@given(st.integers(-(2**200), 2**200), st.integers(0, 200), st.integers(1, 2**130), st.booleans())
def test_integers_divide_as_python_does(x, dropped, m, whole):
    x, m = x >> dropped, 1 if whole else m
    term = ratio(graph.Node("leaf", (0,), min(x, 0), 2 ** abs(x).bit_length()), m)
    assert graph.rebuild([term], [x]) == [doubles.bits(x / m)]
