"""`jump` with a negative distance, against the states that were really passed."""

import pickle
from functools import reduce

import pytest
from hypothesis import given
from hypothesis import strategies as st

import prngfp as pf
from prngfp._jit.kernels import forced
from prngfp._proofs.inverse import inverse_of
from prngfp._trace import graph
from prngfp._trace.program import trace_step
from tests import zoo
from tests.core.specimens import SPECIMENS
from tests.proofs.test_proofs import KINDS, nearly_linear
from tests.trace.programs import load

LOSSY = ("middle_", "constant_multiplier")
REVERSIBLE = [g for g in SPECIMENS if not repr(g).startswith(LOSSY)]
REVERSIBLE += [pf.lagged_fibonacci(lags=(3, 7), m=2**9, seed=1, operation=x) for x in "-*^"]
REVERSIBLE += [pf.quadratic(a=a, b=b, c=7, m=m, seed=1) for a, b, m in [(15, 16, 2250), (5, 6, 50)]]


def first(g, n=5):
    return pf.to_array(pf.integers(g), n).tolist()


@pytest.mark.parametrize("g", REVERSIBLE, ids=repr)
def test_our_own_generators_go_back(g):
    later = pf.jump(g, 1300)
    assert [pf.jump(later, -n) for n in (1, 700, 1300)] == [pf.jump(g, n) for n in (1299, 600, 0)]
    before = pf.jump(g, -3)
    assert first(before, 8)[3:] == first(g)
    assert pickle.loads(pickle.dumps(before)) == before


@pytest.mark.parametrize("make", [pf.pcg64, pf.mrg32k3a, pf.xorshift, pf.r250, pf.presets.glibc])
def test_a_far_jump_back_is_undone_and_prints(make):
    far = pf.jump(make(1), -(10**30))
    assert pf.jump(far, 10**30) == make(1)
    assert eval(repr(far), vars(pf)) == far


@pytest.mark.parametrize(
    "name",
    [
        *["taus88", "well512a", "xorwow", "kiss99", "swb (10, 24)", "lfib4", "mwc32"],
        *["sfc64", "jsf64", "romu trio"],
    ],
)
def test_a_plain_step_goes_back(name):
    g = zoo.generator(name)
    later = pf.jump(g, 1000)
    assert [pf.jump(later, -n) for n in (1, 500, 1000)] == [pf.jump(g, n) for n in (999, 500, 0)]


def test_a_step_that_is_not_linear_goes_back_in_compiled_code():
    def feistel(s):
        return s[1], (s[0] + s[1] * s[1] + 7) % 1_000_003, s[0] ^ s[1]

    for g in pf.sfc64(1), pf.generator(feistel, (2**40, 5, 0), 2**41, lambda s: s[2]):
        with forced(True):
            assert pf.jump(pf.jump(g, 10**6), 400 - 10**6) == pf.jump(g, 400)
    with pytest.raises(ValueError, match="at most 10,000,000,000 times"):
        pf.jump(pf.sfc64(1), -(10**11))


@pytest.mark.parametrize(
    "g",
    [
        *(g for g in SPECIMENS if repr(g).startswith(LOSSY)),
        pf.lcg(a=6, c=1, m=64, seed=1),
        pf.blum_blum_shub(m=5 * 13, seed=2),
        pf.generator(lambda x: (6 * x + 1) % 2**32, 1, 2**32),
        pf.generator(lambda x: x ^ (x << 7 | x >> 25) % 2**32, 1, 2**32),
        pf.generator(lambda x: len(str(x)), 1, 10),
        zoo.generator("middle-square weyl"),
    ],
    ids=repr,
)
def test_a_step_that_loses_its_past_is_refused(g):
    with pytest.raises(ValueError, match=r"cannot go back 2, .* one-to-one"):
        pf.jump(pf.jump(g, 9), -2)


@given(st.sampled_from(KINDS).flatmap(lambda kind: kind()), st.integers(1, 10**20))
def test_a_linear_step_goes_back_to_what_leads_here_or_is_refused(drawn, n):
    step, seed = drawn
    g = pf.generator(step, seed, 2**61, lambda state: hash(state) % 2**61)
    try:
        before = pf.jump(g, -n)
    except ValueError as error:
        assert "one-to-one" in str(error)  # noqa: PT017
    else:
        assert first(pf.jump(before, n)) == first(g)


ROUNDS = ["x = ({}) + x & 15", "x ^= {}", "x = 3 * x - ({}) & 15", "x ^= x >> 1", "x, y = y, x"]
ROUNDS += ["x = (x << 1 | x >> 3) & 15", "x = x * 6 & 15", "x ^= x << 2 & 15 ^ y", "x = {}"]
of_y = nearly_linear.map(
    lambda text: text.replace("max", "M").replace("x", "y").replace("M", "max")
)
rounds = st.builds(str.format, st.sampled_from(ROUNDS), of_y | nearly_linear)


@given(st.lists(rounds, min_size=1, max_size=4))
def test_an_inverse_undoes_every_state(lines):
    body = "".join(f" {line}\n" for line in lines)
    step, _ = load(f"def step(s):\n x, y = s\n{body} return y & 15, x & 15\noutput = None")
    program = trace_step(step, (15, 14))
    if inverse := inverse_of(program):
        moved = [graph.leaf_of(x) != i for i, x in enumerate(inverse.updates)]
        states = reduce(
            lambda xs, ends: [(*x, y) for x in xs for y in range(ends[0], ends[1] + 1)],
            program.ranges,
            [()],
        )
        for state in states:
            back = graph.rebuild(inverse.updates, step(state))
            assert all(a == b for a, b, is_live in zip(back, state, moved, strict=True) if is_live)
