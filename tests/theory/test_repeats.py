"""Bounds on the period of each bit, and claims of collisions, against brute force."""

from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

import prngfp as pf
from prngfp._core.family import definition_for
from prngfp._core.generator import family_of
from prngfp.theory._repeats import proved_repeats
from tests import zoo
from tests.proofs.test_proofs import KINDS, nearly_linear, vectors, walked
from tests.trace.programs import load

STEP, MIXER = "The step is not one-to-one", "mixes, but is not one-to-one"


def tail_and_period(values, tail):
    """Of `values`, which go on for ever with `values[tail:]`."""
    cycle = values[tail:]
    length = next(n for n in range(1, len(cycle) + 1) if cycle[n:] + cycle[:n] == cycle)
    longer = values + cycle
    return max((i + 1 for i in range(tail) if longer[i] != longer[i + length]), default=0), length


def check_bounds(step, seed, output, bits):
    g, (states, tail) = pf.generator(step, seed, 2**bits, output), walked(step, seed)
    outputs = list(map(output, states))
    for bit, bound in enumerate(pf.theory.structure(g).bit_periods):
        assert tail_and_period([x >> bit & 1 for x in outputs], tail)[1] <= bound
    for bit, within, _ in proved_repeats(g):
        values = outputs if bit is None else [x >> bit & 1 for x in outputs]
        assert sum(tail_and_period(values, tail)) <= within


@given(nearly_linear | st.just("y"), nearly_linear, nearly_linear, vectors(st.integers(0, 20), 2))
def test_no_bit_outlasts_its_bound(first, second, emitted, seed):
    text = f"def step(s):\n x, y = s\n return {first}, {second}\n"
    step, output = load(f"{text}def output(s):\n x, y = s\n return {emitted}")
    check_bounds(step, seed, output, 4)


def flat(state):
    return [state] if isinstance(state, int) else [x for part in state for x in flat(part)]


@given(st.sampled_from(KINDS).flatmap(lambda kind: kind()), st.integers(0, 2))
def test_no_bit_of_a_linear_step_outlasts_its_bound(drawn, shift):
    check_bounds(*drawn, lambda state: flat(state)[0] >> shift & 7, 3)


@pytest.mark.parametrize(
    ("g", "bit", "period"),
    [
        (zoo.generator("lcg64, top 32"), 0, 2**33),
        (zoo.generator("quadratic64, top 32"), 0, 2**33),
        (zoo.generator("additive (5, 17)"), 0, 2**17 - 1),
        (zoo.generator("mwc1616"), 0, 18000 * 2**15 - 1),
        (zoo.generator("mulberry32"), None, 2**32),
        (pf.generator(lambda x: (x + (x * x | 5)) % 2**64, 1, 2**16, lambda x: x >> 48), 0, 2**49),
        (pf.generator(lambda x: (x * x >> 8) + 1 & 2**32 - 1, 10**9, 2**32), None, 2**32),
        (pf.presets.java(1), 0, 2**17),
        (pf.presets.glibc(1), 0, 2 * (2**31 - 1)),
        (pf.pcg32(1), None, 2**64),
    ],
)
def test_the_soonest_repeat(g, bit, period):
    soonest = proved_repeats(g)[-1]
    assert soonest.bit == bit
    assert period <= soonest.within <= period + 50


def test_a_t_function_is_recognised():
    found = pf.theory.structure(pf.generator(lambda x: (x + (x * x | 5)) % 2**64, 1, 2**64))
    assert found.bit_periods == tuple(2 ** (k + 1) for k in range(64))
    assert "depends only on bits that are no higher" in repr(found)
    assert "no higher" not in repr(pf.theory.structure(zoo.generator("jsf64")))


def test_nothing_is_proved_of_an_impure_output():
    ticks = iter(range(999))
    assert proved_repeats(pf.generator(lambda x: x, 1, 2**32, lambda _: next(ticks))) == ()


@given(st.lists(nearly_linear, min_size=1, max_size=3))
def test_a_mixer_is_said_to_collide_only_if_it_does(stages):
    body = "".join(f" x = y = {stage}\n" for stage in stages)
    _, mixer = load(f"step = None\ndef output(x):\n y = x\n{body} return x")
    found = pf.theory.structure(pf.generator(lambda x: (x + 1) % 16, 0, 16, mixer))
    assert MIXER not in repr(found) or len(set(map(mixer, range(16)))) < 16


@given(nearly_linear, nearly_linear)
def test_a_step_is_said_to_collide_only_if_it_does(first, second):
    step, _ = load(f"def step(s):\n x, y = s\n return {first}, {second}\noutput = None")
    g = pf.generator(step, (1, 2), 2, lambda _: 0)
    ranges = definition_for(family_of(g)).trace(g.state).ranges
    states = list(product(*(range(low, high + 1) for low, high in ranges)))
    assert STEP not in repr(pf.theory.structure(g)) or len(set(map(step, states))) < len(states)


def mixed(mixer):
    return pf.generator(zoo.counter(zoo.GOLDEN64, 64), 1, 2**64, mixer)


@pytest.mark.parametrize(
    ("g", "claims"),
    [
        (zoo.generator("mulberry32"), [MIXER]),
        (zoo.generator("wyrand"), [MIXER]),
        (mixed(lambda z: zoo.mix13(zoo.mix13(z) * 6 & zoo.M64)), [MIXER]),
        (mixed(lambda z: zoo.mix13((y := zoo.mix13(z)) ^ zoo.rotl64(y, 9))), [MIXER]),
        (zoo.generator("middle-square weyl"), [STEP]),
        (zoo.generator("taus88"), [STEP]),
        (pf.lcg(a=6, c=1, m=2**64, seed=1), [STEP]),
        (pf.generator(zoo.xorshift32, 2**31, 2**32), []),
        *((zoo.generator(name), []) for name in ["splitmix32", "jsf64", "pcg, 32-bit state"]),
    ],
)
def test_known_collisions_are_found(g, claims):
    assert [claim for claim in (STEP, MIXER) if claim in repr(pf.theory.structure(g))] == claims
