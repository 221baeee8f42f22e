"""Users' steps on the compiled path, against the same steps run by Python."""

import itertools
import random
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, reject
from hypothesis import strategies as st

import prngfp as pf
from prngfp._jit.kernels import forced
from prngfp._jit.llvm import machine
from prngfp._jit.llvm.lowering import lower
from prngfp._jit.llvm.machine import _agrees as agrees
from prngfp._trace import graph
from prngfp._trace.graph import Untraceable
from prngfp._trace.program import Program, trace_step
from tests.trace.programs import constants, load, moduli, programs
from tests.trace.styles import STYLES, make_lcg, xorshift32


@pytest.fixture(autouse=True, scope="module")
def no_fault_hides_behind_the_fallback():
    def insist(*args):
        assert agrees(*args)
        return True

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(machine, "_agrees", insist)
        yield


def by_hand(step, state, output, n):
    for _ in range(n):
        state = step(state)
        yield (output or int)(state)


def outcome(view, g, n, compiled):
    with forced(compiled):
        stream = view(g)
        try:
            return pf.to_array(stream, n).tolist(), pf.checkpoint(stream).state
        except (ArithmeticError, LookupError, TypeError, ValueError) as error:
            return type(error), str(error)


@pytest.mark.parametrize("name", STYLES)
def test_each_style_compiles_and_is_exact(name):
    step, seed, modulus, output = STYLES[name]
    g, calls = pf.generator(step, seed, modulus, output), []
    assert pf.theory.structure(g).compiles
    with forced(True):
        stream = pf.integers(g)
        got = pf.to_array(stream, 700).tolist()
        sys.setprofile(lambda *_: calls.append(1))
        try:
            rest = pf.to_array(stream, 1300)
        finally:
            sys.setprofile(None)
    assert got + rest.tolist() == list(by_hand(step, seed, output, 2000))
    assert len(calls) < 200 or name == "try"  # so the step itself did not run


@given(programs(), st.sampled_from([pf.integers, pf.uniforms]))
def test_a_random_program_gives_the_same_numbers_and_errors(program, view):
    source, seed, modulus = program
    step, output = load(source)
    try:
        output(step(seed))
    except (ArithmeticError, LookupError, ValueError):
        reject()
    g = pf.generator(step, seed, modulus, output)
    assert outcome(view, g, 60, True) == outcome(view, g, 60, False)


@given(moduli | st.integers(2, 2**300))
def test_uniforms_are_rounded_once_for_any_modulus(m):
    g = pf.generator(lambda s: (s[0] + 1 & 511, s[1] * 3**200 % m), (0, 1), m, near_the_edges(m))
    assert outcome(pf.uniforms, g, 600, True) == outcome(pf.uniforms, g, 600, False)


def near_the_edges(m):
    return lambda s: m - 1 - s[0] % m if s[0] > 500 else s[1] >> s[0]


BYTES = np.arange(256, dtype=np.uint8)
RARE = 15_000  # a counter gets here long after any check of its first steps


@pytest.mark.parametrize(
    "rare",
    [
        lambda x: 7 if type(x) is int else 9,
        lambda x: 7 if isinstance(x, int) else 9,
        lambda x: 7 if (x > 3) is True else 9,
        lambda x: 7 if type(x > 3 or 5) is bool else 9,
        lambda x: 7 if x.__class__ is int else 9,
        lambda x: 7 if hasattr(x, "real") else 9,
        lambda x: int(x / 7),
        lambda x: int(-x / 7) % 999,
        lambda x: int(x * 2**60 / 7) % 999,
        lambda x: (t := [x], t.extend(t[-1] + 1 for _ in range(3)), t[-1])[-1],
        lambda x: (t := [x], t.extend(map(lambda _: t[-1] + 1, range(3))), t[-1])[-1],  # noqa: C417
        lambda x: (ys := (y for y in (x, 2, 3)), any(ys), sum(ys))[-1],
        lambda x: len(str(x)),
        lambda x: hash((x, 1)) % 100,
        lambda x: {RARE: 3}.get(x, 9),
        lambda x: np.int64(x) * 2,
        lambda x: int(BYTES[x % 256]) * 2,
        lambda x: BYTES[x % 256] >> 1 << 2,
        lambda x: x // (x - RARE),
        lambda x: (1, 2)[x],
        lambda x: 1 << RARE - 1 - x,
        lambda x: x * 1.0,
        lambda x: x == RARE,
        lambda x: 2**20,
        lambda x: -1,
        lambda x: None,
    ],
)
def test_a_rare_branch_cannot_fool_the_tracer(rare):
    g = pf.generator(lambda x: rare(x) if x == RARE else (x + 1) % 2**16, 0, 2**16)
    assert outcome(pf.integers, g, 20_000, True) == outcome(pf.integers, g, 20_000, False)


@pytest.mark.parametrize(
    "f",
    [
        lambda x: (~x).bit_length(),
        lambda x: (500 - x).bit_count(),
        lambda x: (10**9, 1, 2, 3)[2 - x % 7],
        lambda x: 1 << 5 - x % 7 if x % 7 < 6 else 0,
    ],
)
def test_ranges_hold_through_a_change_of_sign(f):
    g = pf.generator(lambda x: (x + 400) % 1009 - 300, 0, 2**30, f)
    assert pf.theory.structure(g).compiles
    assert outcome(pf.integers, g, 1009, True) == outcome(pf.integers, g, 1009, False)


def test_a_loop_that_needs_more_turns_gets_them():
    def step(x):
        while (x := (x * 69069 + 1) % 2**32) >> 30:
            pass
        return x

    g, calls = pf.generator(step, 1, 2**30), []
    with forced(True):
        stream = pf.integers(g)
        assert pf.to_array(stream, 5000).tolist() == list(by_hand(step, 1, None, 5000))
        for _ in range(50):  # Python has to spend some time first
            pf.to_array(stream, 50_000)
        sys.setprofile(lambda *_: calls.append(1))
        try:
            pf.to_array(stream, 10_000)
        finally:
            sys.setprofile(None)
    assert len(calls) < 200


def test_words_that_seldom_change_keep_their_sign():
    def step(s):
        x = (s[0] * 69069 + 1) % 2**33
        new = (x - 2**32, *s[1:-1]) if x >= 2**32 else s[1:]
        return x, *new

    g = pf.generator(step, (1,) * 11, 2**32, lambda s: s[1])
    assert outcome(pf.integers, g, 99, True) == outcome(pf.integers, g, 99, False)


def test_a_read_that_was_interrupted_can_be_made_again():
    armed = [True]

    def interrupt():
        if armed:
            armed.clear()
            raise KeyboardInterrupt

    def step(s):
        x = (s[1] + 1) % 2**16
        if x == 3000:
            return int(str(x << 60)), x  # which needs another machine, with wider words
        if x == 5000:
            interrupt()
        return s[0], x

    g = pf.generator(step, (7, 0), 2**16, lambda s: (s[0] + s[1]) % 65521)
    with forced(True):
        stream = pf.integers(g)
        got = pf.to_array(stream, 100).tolist()
        with pytest.raises(KeyboardInterrupt):
            pf.to_array(stream, 9000)
        got += pf.to_array(stream, 9000).tolist()
    assert got == list(by_hand(step, (7, 0), lambda s: (s[0] + s[1]) % 65521, 9100))


def test_a_counter_may_outgrow_its_word():
    g = pf.generator(lambda x: x + 2**52 + 1, 0, 1009, lambda x: x % 1009)
    assert outcome(pf.integers, g, 9000, True) == outcome(pf.integers, g, 9000, False)


@pytest.mark.parametrize("source", ["list", "iterator", "random", "nonlocal"])
def test_an_impure_step_is_called_just_as_often(source):
    def make():
        calls, ticks, chance, total = [], itertools.count(), random.Random(1), 0

        def add(x):
            nonlocal total
            total += 3
            return total % 100

        return {
            "list": lambda x: calls.append(x) or len(calls) % 100,
            "iterator": lambda x: next(ticks) % 100,
            "random": lambda x: chance.randrange(100),
            "nonlocal": add,
        }[source]

    results = (outcome(pf.integers, pf.generator(make(), 0, 100), 999, x) for x in (True, False))
    assert next(results) == next(results)


def test_a_constant_that_was_changed_is_read_again():
    constants = [5]
    g = pf.generator(lambda x: (constants[0] * x + 1) % 2**16, 1, 2**16)
    for constants[0], length in [(5, 2**16), (3, 2**15)]:
        assert outcome(pf.integers, g, 99, True) == outcome(pf.integers, g, 99, False)
        assert pf.theory.period(g).length == length


def test_code_that_disagrees_with_the_step_is_not_used(monkeypatch):
    g = pf.generator(make_lcg(12345, 7, 2**20 + 7), 1, 2**20 + 7)

    monkeypatch.setattr(machine, "_agrees", agrees)
    monkeypatch.setattr(machine, "lower", lambda p: replace(lower(p), output=0))
    assert outcome(pf.integers, g, 99, True) == outcome(pf.integers, g, 99, False)


def test_remembered_code_is_compared_with_each_step_that_traces_to_it(monkeypatch):
    monkeypatch.setattr(machine, "_agrees", agrees)
    program = trace_step(lambda x: (x + 77) % 1000, 0)
    machine.machine_for(program, ("states",), lambda x: (0, (x + 77) % 1000), 0)
    with pytest.raises(Untraceable, match="other numbers"):
        machine.machine_for(program, ("states",), lambda x: (0, (x + 78) % 1000), 0)


def test_reads_of_any_size_share_one_position():
    g = pf.generator(xorshift32, 1, 2**32)
    stream, got = pf.integers(g), []
    for size in 3, 400_000, 0, 1, 70_000:
        got += [next(stream), *pf.to_array(stream, size).tolist()]
    assert got == list(by_hand(xorshift32, 1, None, len(got)))
    assert pf.checkpoint(stream).state == got[-1]


def test_small_jobs_compile_nothing_and_large_ones_need_no_numba():
    code = (
        "import sys, prngfp as pf\n"
        "g = pf.generator(lambda x: x * 75 % 65537, 1, 65537)\n"
        "pf.theory.period(pf.middle_square(digits=4, seed=5735))\n"
        "assert 'prngfp._trace' not in sys.modules\n"
        "pf.to_array(pf.uniforms(g), 1000), pf.jump(g, 1000), pf.theory.period(g)\n"
        "assert 'llvmlite' not in sys.modules\n"
        "pf.to_array(pf.uniforms(g), 10**6)\n"
        "assert 'llvmlite' in sys.modules and 'numba' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


@given(st.integers(3, 2**32), constants, constants)
def test_a_congruential_step_is_reduced_exactly_at_the_edges(m, a, c):
    x = graph.Node("leaf", (0,), 0, 2**64 // m - 1)
    program = Program(None, (graph.bounds(x),), (graph.mod(graph.add(graph.mul(x, a), c), m),))
    for value in 0, 1, m - 1, x.high - 1, x.high:
        assert graph.rebuild(lower(program).updates, [value]) == [(a * value + c) % m]
