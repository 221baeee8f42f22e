"""The graph, evaluated on plain integers, against the step itself. No machine code runs here."""

import pytest
from hypothesis import given, reject, settings

from prngfp._trace import graph
from prngfp._trace.program import trace_output, trace_step, words_of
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
        traced_steps(step, seed, modulus, output, 20)
    except (ArithmeticError, LookupError, ValueError, graph.Untraceable):
        reject()
