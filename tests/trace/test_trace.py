"""The graph, evaluated on plain integers, against the step itself. No machine code runs here."""

import math
import re

import numpy as np
import pytest
from hypothesis import given, reject, settings

import prngfp as pf
from prngfp._trace import bytecode, graph
from prngfp._trace.program import TracerCrash, trace_output, trace_step, words_of
from tests.trace.programs import load, programs
from tests.trace.styles import STYLES


def traced_steps(step, state, modulus, output, n):
    """Checks `n` steps, and tells how many of them the graph took without Python."""
    program = trace_output(trace_step(step, state), output, modulus, first=False)
    taken = 0
    for _ in range(n):
        assert program.covers(state)
        fails, *words = graph.rebuild([program.fails, *program.updates], words_of(state))
        try:
            state = step(state)
        except (ArithmeticError, LookupError, ValueError):
            assert fails
            break
        if fails and not program.covers(state):
            break
        if not fails:
            assert words == words_of(state)
            refused, x = graph.rebuild([program.output_fails, program.output], words)
            assert refused or x == output(state)
            taken += not refused
    return taken


@pytest.mark.parametrize("name", STYLES)
def test_each_style_is_traced(name):
    step, seed, modulus, output = STYLES[name]
    assert traced_steps(step, seed, modulus, output or int, 40) >= (35 if name == "try" else 40)


@settings(max_examples=2 * settings().max_examples)
@given(programs())
def test_a_random_program_is_traced_exactly(program):
    source, seed, modulus = program
    step, output = load(source)
    try:
        output(step(seed))
    except (ArithmeticError, LookupError, ValueError):
        reject()
    try:
        traced_steps(step, seed, modulus, output, 20)
    except graph.Untraceable:
        reject()


def test_a_crash_of_the_tracer_fails_a_test_but_not_a_user(monkeypatch):
    monkeypatch.setattr(graph, "mod", lambda *_: [][0])
    with pytest.raises(pytest.fail.Exception, match="IndexError"):
        trace_step(lambda x: x % 7, 1)
    monkeypatch.delattr(TracerCrash, "__init__")
    with pytest.raises(graph.Untraceable, match="could not be traced, with IndexError"):
        trace_step(lambda x: x % 7, 1)


def test_a_program_prints_its_tables_briefly():
    table = tuple(range(10, 110, 10))
    program = trace_step(lambda s: (table[s[0] % 10] // s[1], *s[1:]), (0, 1, 1))
    assert str(trace_output(program, lambda s: s[0], 101, first=False)).splitlines() == [
        "s[0] in [0, 100]",
        "s[1:3] in [1, 1]",
        "t0 = mod(s[0], 10) in [0, 9]",
        "t1 = pick(t0, 10, 20, ..., 100) in [10, 100]",
        "next s[0] = t1",
        "output = s[0]",
    ]


@pytest.mark.parametrize(
    "unused",
    [
        *["1 / y", "1 // y", "1 % y", "1.0 / y", "1.0 // y", "1.0 % y", "divmod(1, y)", "y ** -1"],
        *["pow(2, 3, y)", "pow(y, -1, 7)", "1 << y - 1", "(1, 2, 3)[y - 4]", "1 / y < 2"],
        *["math.log(y)", "math.sqrt(y - 1)", "math.fmod(1, y)", "2.0 ** (1024 - y)", "1 / y * 0"],
        *["np.uint8(y - 1)", "int(bin(y)[2:][:y], 2)"],
    ],
)
def test_an_operation_that_can_raise_is_never_dropped(unused):
    step = eval(f"lambda y: (({unused}), y + 1)[1] % 4", {"math": math, "np": np})
    with pytest.raises((ArithmeticError, LookupError, ValueError)):
        step(0)
    fails = trace_step(step, 1).fails
    assert [graph.rebuild([fails], [y])[0] for y in range(4)] == [1, 0, 0, 0]


def test_an_unused_quotient_still_reaches_its_handler():
    def step(x):
        try:
            1 / (x % 5000)
        except ZeroDivisionError:
            return 7
        return (5 * x + 1) % 10007

    assert pf.theory.period(pf.generator(step, 1, 10007)) == pf.theory.Period(434, 3127)


def test_a_python_newer_than_the_tracer_is_the_reason_given(monkeypatch):
    monkeypatch.setattr(bytecode, "_LATEST_PYTHON", (3, 10))
    g = pf.generator(lambda x: (x * 5 + 1) % 2**64, 1, 2**64)
    reason = r"runs on Python 3\.\d+, and this prngfp reads only the bytecode of CPython"
    assert re.search(reason, pf.theory.structure(g).reason)
    for job in (
        lambda: pf.theory.period(g, limit=1000),
        lambda: pf.jump(g, 10**30),
        lambda: pf.adopt(lambda: 4),
    ):
        with pytest.raises(ValueError, match=reason):
            job()
