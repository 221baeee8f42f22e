"""Periods and jumps from a step's algebra, against walking its states."""

from functools import reduce
from math import prod
from operator import or_

import pytest
from flint import fmpz
from hypothesis import assume, given
from hypothesis import strategies as st

import prngfp as pf
from prngfp._arithmetic import orders
from prngfp._core.family import definition_for
from prngfp._core.generator import family_of
from prngfp._jit.kernels import forced
from prngfp._proofs import shortcuts
from prngfp._proofs.shortcuts import proof_of
from tests.trace.programs import load
from tests.trace.styles import STYLES
from tests.zoo import xorshift128

small = st.integers(-40, 40)


@pytest.fixture(autouse=True, scope="module")
def no_short_walk_answers_for_the_algebra():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(shortcuts, "_FEW_STATES", 1)
        yield


def walked(step, state):
    """The states up to the first repeat, and the tail."""
    seen = {}
    while state not in seen:
        seen[state], state = len(seen), step(state)
    return list(seen), seen[state]


def dot(weights, xs):
    return sum(w * x for w, x in zip(weights, xs, strict=True))


def vectors(elements, size):
    return st.tuples(*[elements] * size)


@st.composite
def affine(draw):
    a, c, m, low = draw(small), draw(small), draw(st.integers(2, 200)), draw(small)
    return lambda x: (a * x + c) % m + low, draw(st.integers(-300, 300))


@st.composite
def recurrences(draw):
    order, m, c = (
        draw(st.integers(2, 4)),
        draw(st.integers(2, 12)),
        draw(st.sampled_from([0, 1, 5])),
    )
    taps, seed = draw(vectors(small, order)), draw(vectors(small, order))
    if draw(st.booleans()):
        return lambda s: (*s[1:], (dot(taps, s) + c) % m), seed
    return lambda s: ((dot(taps, s) + c) % m, *s[:-1]), seed


@st.composite
def matrices(draw):
    size, m = draw(st.integers(2, 3)), draw(st.integers(2, 18))
    rows, seed = draw(vectors(vectors(small, size + 1), size)), draw(vectors(small, size))
    return lambda s: tuple(dot(row, (*s, 1)) % m for row in rows), seed


@st.composite
def binary(draw):
    bits = draw(st.integers(2, 6))
    word, shift = st.integers(0, 2**bits - 1), st.integers(0, bits)
    (a, b, c), (mask, flip, taps) = draw(vectors(shift, 3)), draw(vectors(word, 3))

    def step(state):
        x, y = state
        x ^= x << a & 2**bits - 1
        if y & 1:
            x ^= taps
        return y ^ flip, x ^ (x & mask) >> b ^ y >> c

    return step, draw(vectors(word, 2))


@st.composite
def columns(draw):
    lag = draw(st.integers(2, 7))
    tap, seed = draw(st.integers(1, lag - 1)), draw(vectors(st.integers(0, 15), lag))
    return lambda s: (*s[1:], s[0] ^ s[tap]), seed


@st.composite
def carries(draw):
    lag, b, flip = draw(st.integers(1, 3)), draw(st.integers(2, 10)), draw(st.booleans())
    taps, seed = draw(vectors(st.integers(-4, 6), lag)), draw(vectors(st.integers(0, 30), lag + 1))

    def step(state):
        *xs, carry = state
        carry, x = divmod(dot(taps, xs) + carry, b)
        return (*xs[1:], b - 1 - x if flip else x, carry)

    return step, seed


@st.composite
def packed_carries(draw):
    a, b = draw(st.integers(1, 60)), draw(st.integers(2, 60))
    return lambda z: a * (z % b) + z // b, draw(st.integers(0, 10**6))


@st.composite
def pointers(draw):
    size, a, m = draw(st.integers(2, 3)), draw(small), draw(st.sampled_from([5003, 2**13]))

    def step(state):
        table, i = list(state[0]), state[1]
        table[i] = (table[i - 1] if a % 2 else -table[i - 1]) % m
        return tuple(table), (i + 1) % size

    return step, (draw(vectors(st.integers(0, m), size)), draw(st.integers(-size + 1, size - 1)))


@st.composite
def pairs(draw):
    (f, x), (g, y) = draw(affine()), draw(affine() | binary() | packed_carries())
    return lambda s: (f(s[0]), g(s[1]), s[0] * s[0] % 7), (x, y, 99)


KINDS = [affine, recurrences, matrices, binary, columns, carries, packed_carries, pointers, pairs]


@pytest.mark.parametrize("kind", KINDS)
@given(data=st.data())
def test_algebra_agrees_with_walking(kind, data):
    step, seed = data.draw(kind())
    g = pf.generator(step, seed, 2, lambda _: 0)
    proof, (states, tail) = proof_of(definition_for(family_of(g)), seed), walked(step, seed)
    length = len(states) - tail
    assert proof.is_complete
    assert proof.period() == (tail, length)
    for n in data.draw(vectors(st.integers(0, 60) | st.integers(0, 2**80), 3)):
        assert proof.jump(n) == states[n if n < tail else tail + (n - tail) % length]


ZERO_TESTS = {
    "all": lambda s: not any(s),
    "equal": lambda s: s == (0,) * len(s),
    "or": lambda s: reduce(or_, s) == 0,
    "sum": lambda s: sum(s) < 1,
}
OTHER_TESTS = [
    lambda s: s[0] == 0,
    lambda s: not all(s),
    lambda s: s[-1] == 1,
    lambda s: sum(s) < 2,
    lambda s: s[0] == s[-1],
]


def guarded(step, is_bad, fresh):
    """`step`, which at a bad state raises an error, or else starts again from a `fresh` one."""

    def careful(state):
        if is_bad(state):
            assert fresh, "a bad state"
            state = fresh
        return step(state)

    return careful


def in_a_tuple(drawn):
    step, seed = drawn
    return lambda s: (step(s[0]),), (seed,)


@given(
    recurrences()
    | matrices()
    | binary()
    | columns()
    | carries()
    | (affine() | packed_carries()).map(in_a_tuple),
    st.sampled_from([*ZERO_TESTS.values(), *OTHER_TESTS]),
    st.booleans(),
)
def test_a_guard_never_leads_to_a_false_proof(drawn, is_bad, raises):
    step, seed = drawn[0], tuple(abs(x) + 1 for x in drawn[1])
    assume(not is_bad(seed))
    careful = guarded(step, is_bad, None if raises else seed)
    proof = proof_of(definition_for(family_of(pf.generator(careful, seed, 2, lambda _: 0))), seed)
    if proof and proof.is_complete:
        states, tail = walked(careful, seed)  # which raises if the orbit meets the assertion
        length = len(states) - tail
        assert proof.period() == (tail, length)
        assert proof.jump(2**70) == states[tail + (2**70 - tail) % length]


@pytest.mark.parametrize("fresh", [None, (9, 8, 7, 6)])
@pytest.mark.parametrize("name", ZERO_TESTS)
def test_a_guard_against_zero_does_not_stop_a_proof(name, fresh):
    careful = guarded(xorshift128, ZERO_TESTS[name], fresh)
    g = pf.generator(careful, (1, 2, 3, 4), 2**32, lambda s: s[3])
    assert pf.theory.period(g).length == 2**128 - 1
    assert pf.jump(g, 2**128).state == xorshift128(g.state)


@pytest.mark.parametrize(
    "step",
    [
        lambda s: (2 * s[0] % 2**64,),  # ends at zero
        lambda s: ((5 * s[0] + 1) % 2**64,),  # passes through it
    ],
)
def test_a_guard_that_the_orbit_meets_stops_the_proof(step):
    careful = guarded(step, ZERO_TESTS["all"], None)
    assert pf.theory.structure(pf.generator(careful, (1,), 2**64, lambda s: s[0])).period is None


_PIECES = [
    "x",
    "y",
    "x * y",
    "x >> 1",
    "y << 2",
    "x & 5",
    "x | y",
    "x ^ y",
    "x + y",
    "3 * x",
    "-(y & 1)",
]
_PIECES += [
    "x > 7",
    "x >= 5",
    "y == 0",
    "x % 3",
    "y // 3",
    "max(x, y)",
    "(1, 4, 2, 7)[x & 3]",
    "~x",
    "(x * 3 & 7) + (x * 3 >> 3)",
    "x - x // 3 * 3",
    "(x - y) % 32",
]
_PIECES += ["(9 if x & 2 else 0)", "(x if y & 1 else 1)", "x.bit_count()", "x << (y & 1)", "5"]
nearly_linear = st.builds(
    "((({}) {} ({})) {})".format,
    st.sampled_from(_PIECES),
    st.sampled_from("+-^|&"),
    st.sampled_from(_PIECES),
    st.sampled_from(["& 15", "% 16", "% 13", "% 32 // 2"]),
)


@given(nearly_linear | st.just("y"), nearly_linear, vectors(st.integers(0, 20), 2), st.booleans())
def test_a_step_that_is_only_nearly_linear_gets_its_true_period(first, second, seed, compiled):
    step, _ = load(f"def step(s):\n x, y = s\n return {first}, {second}\noutput = None")
    states, tail = walked(step, seed)
    with forced(compiled):
        found = pf.theory.period(pf.generator(step, seed, 2, lambda _: 0), limit=len(states))
    assert (found.tail, found.length) == (tail, len(states) - tail)


@given(st.integers(2, 6), st.integers(0, 70), st.integers(0, 2), st.integers(0, 70))
def test_folding_gets_its_true_period_also_where_zero_has_two_forms(bits, a, c, seed):
    def step(x):
        x = a % 2**bits * x + c
        for _ in range(3):
            x = (x & 2**bits - 1) + (x >> bits)
        return x

    states, tail = walked(step, seed)
    g = pf.generator(step, seed, 2, lambda _: 0)
    assert pf.theory.period(g) == pf.theory.Period(tail, len(states) - tail)


def test_a_pointer_that_python_moves_first():
    def step(state):
        x, y, i = state
        if i == 0:
            return x, y, len(str(x)) + 1
        return (x + y) % 10007 if i == 3 else x, (y + x) % 10007 if i == 1 else y, i % 3 + 1

    states, tail = walked(step, (1, 1, 0))
    g = pf.generator(step, (1, 1, 0), 2, lambda _: 0)
    assert pf.jump(g, 10**5).state == states[tail + (10**5 - tail) % (len(states) - tail)]


def test_linear_but_for_one_state_is_not_linear():
    g = pf.generator(lambda x: 1 if x == 100_000 else (x + 1) % 2**64, 0, 2**64)
    assert pf.theory.structure(g).kind == "unknown"
    assert pf.theory.period(g) == pf.theory.Period(1, 100_000)


@pytest.mark.parametrize("name", STYLES)
def test_each_style_jumps_as_it_steps(name):
    step, state, modulus, output = STYLES[name]
    g = pf.generator(step, state, modulus, output)
    for _ in range(n := 20_011):
        state = step(state)
    assert pf.jump(g, n).state == state


@pytest.mark.parametrize("n", [32, 64, 96, 128, 160, 192, 250, 256, 288, 512, 800, 1024])
def test_the_usual_sizes_factor_whole(n):
    primes, unfactored = orders.unit_factors(2, n)
    assert (prod(p**e for p, e in primes.items()), unfactored) == (2**n - 1, 1)
    assert all(fmpz(p).is_probable_prime() for p in primes)


def test_published_factors_divide():
    table = orders.published_factors()
    assert len(table) > 600
    assert all(pow(2, n, p) == 1 for n, primes in table.items() for p in primes)


def test_the_mersenne_exponents_are_those_of_lucas_and_lehmer():
    def passes(p):
        s, m = 4, 2**p - 1
        for _ in range(p - 2):
            s = (s * s - 2) % m
        return s == 0

    found = {2} | {p for p in range(3, 700) if fmpz(p).is_prime() and passes(p)}
    assert found == {p for p in orders.MERSENNE_EXPONENTS if p < 700}
    assert all(fmpz(2**p - 1).is_probable_prime() for p in orders.MERSENNE_EXPONENTS if p < 5000)
