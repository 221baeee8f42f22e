"""Tables written in place, as textbooks print them, against walking."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import prngfp as pf
from prngfp._core.family import definition_for
from prngfp._core.generator import family_of
from prngfp._proofs.shortcuts import proof_of
from tests import zoo
from tests.proofs.test_proofs import vectors, walked

RULES = [
    lambda a, b, c: a ^ b,
    lambda a, b, c: c ^ (a & 4 | b & 3) >> 1 ^ (5 if b & 1 else 0),
    lambda a, b, c: (a + c) % 8,
    lambda a, b, c: (a - b + 1) % 8,
]


def moving_index(rule, size, tap, direction):
    def step(state):
        table, i = list(state[0]), state[1]
        table[i] = rule(table[i], table[(i + direction) % size], table[(i + tap) % size])
        return tuple(table), (i + direction) % size

    return step


def refill(rule, size, tap, direction):
    def step(state):
        table, i = list(state[0]), state[1]
        if i == 0:
            for k in range(size)[::direction]:
                table[k] = rule(table[k], table[(k + direction) % size], table[(k + tap) % size])
        return tuple(table), (i + 1) % size

    return step


def from_a_copy(rule, size, tap, direction):
    """Not a shift register, since it reads old words where the others read new ones."""

    def step(state):
        old, i = state
        new = tuple(rule(old[k], old[(k + 1) % size], old[(k + tap) % size]) for k in range(size))
        return new if i == 0 else old, (i + 1) % size

    return step


def proof_for(step, seed, output):
    return proof_of(definition_for(family_of(pf.generator(step, seed, 2**64, output))), seed)


@given(
    st.sampled_from([moving_index, refill, from_a_copy]),
    st.sampled_from(RULES),
    st.integers(2, 4),
    st.sampled_from([1, -1]),
    st.sampled_from([lambda s: s[0][s[1] - 1], lambda s: s[0][0], lambda s: s[0][s[1]] + s[1]]),
    st.data(),
)
def test_a_table_gets_its_period_and_jumps(shape, rule, size, direction, output, data):
    step = shape(rule, size, data.draw(st.integers(1, size)), direction)
    seed = data.draw(vectors(st.integers(0, 7), size)), data.draw(st.integers(0, size - 1))
    proof, (states, tail) = proof_for(step, seed, output), walked(step, seed)
    length = len(states) - tail
    assert proof.period() == (tail, length)
    assert proof.jump(10**20) == states[tail + (10**20 - tail) % length]
    shown, outputs = proof.period(ignores_pointer=True)[1], list(map(output, states[tail:]))
    assert length % shown == 0
    assert outputs[shown:] + outputs[:shown] == outputs


@pytest.mark.parametrize(
    ("name", "bits"), [("mt19937, in batches", 19937), ("well512a", 512), ("xorshift1024*", 1024)]
)
def test_the_published_period_is_that_without_the_pointer(name, bits):
    found = pf.theory.structure(zoo.generator(name))
    assert found.period.length == len(zoo.FLAWED[name].seed[0]) * (2**bits - 1)
    assert f"The output repeats within 2**{bits} - 1 steps." in found.consequences


def test_a_large_table_with_two_indexes():
    def step(state):
        table, i, j = list(state[0]), state[1], state[2]
        table[i] = (table[i] + table[j]) % 2**16
        return tuple(table), i - 1 if i else 606, j - 1 if j else 606

    g = pf.generator(step, (zoo.words(607, 16), 606, 272), 2**16, lambda s: s[0][s[1]])
    assert pf.theory.period(g, limit=1).length == 607 * 2**15 * (2**607 - 1)


def test_values_that_wait_in_the_state_only_make_a_tail():
    def step(state):
        x, *waiting = state
        return (5 * x + 1) % 2**40, *waiting[1:], x * x % 1009

    g = pf.generator(step, (1, *[1000] * 30), 1009, lambda s: s[1])
    assert pf.theory.period(g, limit=1) == pf.theory.Period(30, 2**40)
    assert pf.jump(g, 2**41 + 50) == pf.jump(g, 50)


def test_marsaglias_mwc256():
    def step(state):
        table, carry, i = list(state[0]), state[1], (state[2] + 1) & 255
        carry, table[i] = divmod(809430660 * table[i] + carry, 2**32)
        return tuple(table), carry, i

    g = pf.generator(step, (zoo.words(256, 32), 362436, 255), 2**32, lambda s: s[0][s[2]])
    assert pf.theory.period(g, limit=1).length == 256 * (809430660 * 2**8191 - 1)
