import json
import warnings
from itertools import islice, product

import numpy as np
import pytest

import prngfp as pf
from prngfp import theory
from prngfp._jit.kernels import forced
from tests.core.specimens import SPECIMENS
from tests.trace.styles import M32, STYLES, last, make_lcg, words, xorshift32

KINDS = {
    "affine modulo m": [
        "closure",
        "odd 127 bits",
        "schrage",
        "folding",
        "negative",
        "recipes",
        "folded twice",
        "folding loop",
        "float quotient",
        "typed twice",
        "ctypes",
    ],
    "linear over GF(2)": [
        "xorshift",
        "list",
        "loop of branches",
        "bin",
        "linear table",
        "refill",
        "leftward",
        "doubling",
        "unequal bits",
    ],
    "linear recurrence": [
        "lag, newest first",
        "lag of zeros",
        "named",
        "subtractive",
        "spliced",
        "queue",
        "extended",
    ],
    "multiply-with-carry": ["borrow", "carry", "packed carry", "compared borrow"],
    "independent parts": ["two parts", "generator"],
    "unknown": ["square", "table", "try", "bare counter", "methods"],
}


def own(name):
    return pf.generator(*STYLES[name])


def xorshift(a, b, c, bits=32, output=None):
    def step(x):
        x ^= x << a & 2**bits - 1
        x ^= x >> b
        return x ^ x << c & 2**bits - 1

    return pf.generator(step, 1, 2**bits, output)


@pytest.mark.parametrize(("kind", "name"), [(k, x) for k, names in KINDS.items() for x in names])
def test_kinds(kind, name):
    found = theory.structure(own(name))
    assert found.kind == json.loads(json.dumps(found.to_dict()))["kind"] == kind
    assert found.jumps == (found.period is not None) == (kind != "unknown")


@pytest.mark.parametrize("g", [g for g in SPECIMENS if g._family.cycle.period], ids=repr)
def test_our_own_generators_have_a_structure(g):
    found = theory.structure(g)
    assert (found.period, found.compiles) == (theory.period(g), True)
    assert found.kind != "unknown" or repr(g).startswith(("blum", "quadratic", "sfc64"))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("xorshift", "Every bit of the output follows a linear recurrence"),
        ("list", "names no test"),
        ("shift by data", "names no test"),
        ("closure", "lowest bit repeats within 2 steps"),
        ("top bits", "lie on a lattice"),
        ("schrage", "x -> (16807*x) % 2147483647"),
        ("lag of zeros", "x[n] = (x[n-100] - x[n-70]) % 1000000000"),
        ("middle bits", "lowest bit of the output repeats within 2**17 steps"),
        ("square", "settles nothing"),
    ],
)
def test_what_follows_depends_on_the_output(name, text):
    assert text in repr(theory.structure(own(name)))


def test_what_is_known_of_a_period_that_is_out_of_reach():
    with pytest.raises(ValueError, match=r"multiple of 18446744073709551616$"):
        theory.period(own("methods"))
    m = (2**127 - 1) * (2**521 - 1)
    hard = pf.generator(make_lcg(3, 0, m), 1, m)
    with pytest.raises(ValueError, match="too hard to factor"):
        theory.period(hard, limit=1000)
    assert pf.jump(hard, 2**99).state == pow(3, 2**99, m)


def test_a_compiled_walk_finds_the_tail_too():
    def step(x):
        return (x * x + 1) % 100_000_000_003

    seen, x = {}, 1
    while x not in seen:
        seen[x], x = len(seen), step(x)
    with forced(True):
        found = theory.period(pf.generator(step, 1, 2**40), limit=10**7)
    assert (found.tail, found.length) == (seen[x], len(seen) - seen[x])


def test_full_period_with_an_output_is_the_longest_of_the_form():
    for name in "list", "lag", "two parts", "top bits", "packed carry", "lag, newest first":
        g = own(name)
        pf.testing.assert_full_period(pf.jump(g, 2) if name == "packed carry" else g)
    for triple in product([1, 2, 3, 5], repeat=3):
        g = xorshift(*triple, bits=8, output=lambda x: x >> 1)
        if len(list(pf.orbit(g))) == 255:
            pf.testing.assert_full_period(g)
        else:
            with pytest.raises((AssertionError, ValueError), match=r"has period|length must be"):
                pf.testing.assert_full_period(g)
    short = pf.generator(lambda s: (*s[1:], (s[0] + s[7]) & M32), words(16), 2**32, last)
    with pytest.raises(AssertionError, match="has period"):
        pf.testing.assert_full_period(short)


@pytest.mark.parametrize(
    ("step", "seed"),
    [
        (lambda s: ((69069 * s[0] + 1) & M32, xorshift32(s[1])), (1, 0)),
        (lambda x: x >> 1 | ((x >> 1 ^ x >> 2) & 1) << 7, 0b10000000),
        (lambda s: (*s[1:], s[1] ^ s[2]), (1, 0, 0, 0, 0, 0, 0, 1)),
    ],
    ids=["a part seeded with 0", "no tap on the last bit", "no tap on the last word"],
)
def test_a_period_is_not_full_if_some_of_the_state_is_idle(step, seed):
    g = pf.jump(pf.generator(step, seed, 2, lambda s: hash(s) & 1), 9)
    with pytest.raises(ValueError, match="length must be given"):
        pf.testing.assert_full_period(g)


@pytest.mark.parametrize("m", [16, 2**14])
def test_a_period_is_not_full_if_it_leaves_the_modulus(m):
    with pytest.raises(ValueError, match="the state that step returns"):
        pf.testing.assert_full_period(pf.generator(lambda x: x % m + 1, 1, m))


def test_a_large_table_that_theory_cannot_follow_is_soon_given_up():
    def step(state):
        table, carry, i = state
        carry, x = divmod(18782 * table[i] + carry, 2**32)
        return table[:i] + (x,) + table[i + 1 :], carry, (i + 1) % 4096  # noqa: RUF005

    g = pf.generator(step, (words(4096), 1, 0), 2**32, lambda s: s[0][s[2] - 1])
    assert theory.structure(g).kind == "unknown"


def test_a_seed_that_stands_still_says_nothing_of_the_form():
    found = theory.structure(pf.generator(lambda x: x * x % 1009, 0, 1009))
    assert (found.kind, found.period) == ("unknown", theory.Period(0, 1))
    assert "stands still" in repr(found)


def test_the_spectral_test_of_a_generator():
    minstd = theory.spectral(a=16807, m=2**31 - 1)
    assert theory.spectral(own("schrage")) == theory.spectral(pf.presets.minstd(1)) == minstd
    # L'Ecuyer (1999) gives M8 = 0.68561 for MRG32k3a.
    assert theory.spectral(own("two parts")).merit == pytest.approx(0.68561, abs=1e-5)
    m = 4294957665 * 2**32 - 1
    assert theory.spectral(own("carry")) == theory.spectral(a=4294957665, m=m)
    with pytest.raises(ValueError, match="must have a lattice"):
        theory.spectral(own("xorshift"))
    with pytest.raises(ValueError, match="order 55"):
        theory.spectral(own("lag, newest first"))
    with pytest.raises(TypeError, match="either a generator"):
        theory.spectral()


def test_a_recurrences_planes_hold_its_values():
    g = pf.generator(lambda s: (s[1], (57 * s[0] + 311 * s[1]) % 1009), (1, 2), 1009, last)
    xs = pf.to_array(pf.integers(g), 500)
    for t, lattice in theory.spectral(g).items():
        assert not (np.lib.stride_tricks.sliding_window_view(xs, t) @ lattice.vector % 1009).any()


def test_substreams_of_ones_own_step_may_lie_far_apart():
    g = xorshift(13, 7, 17, bits=64)
    with pytest.warns(UserWarning, match=r"overlap after 100,003 .* such as spacing=") as caught:
        assert list(islice(pf.substreams(g), 2)) == [g, pf.jump(g, 100_003)]
    advised = int(str(caught[0].message).rpartition("=")[2])
    with warnings.catch_warnings(action="error"):
        assert list(islice(pf.substreams(g, spacing=advised), 3))[2] == pf.jump(g, 2 * advised)
    with pytest.raises(ValueError, match="only 3 substreams"):
        list(pf.substreams(g, spacing=2**62))
