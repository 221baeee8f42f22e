import copy
import pickle
import pickletools
from dataclasses import FrozenInstanceError
from itertools import islice
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import prngfp as pf
from prngfp._jit.kernels import forced
from tests.core.specimens import SPECIMENS, counter_step

generators = pf.strategies.generators()
each_family = pytest.mark.parametrize("g", SPECIMENS, ids=repr)


def drawn(g, n):
    values = []
    for _ in range(n):
        x, g = pf.draw(g)
        values.append(x)
    return values, g


@given(generators)
def test_no_hidden_state(g):
    twin = copy.deepcopy(g)
    assert drawn(g, 5) == drawn(g, 5) == drawn(twin, 5)
    assert (g, hash(g)) == (twin, hash(twin))
    with pytest.raises(FrozenInstanceError):
        g.state = 0


@each_family
@settings(max_examples=10)
@given(reads=st.lists(st.tuples(st.booleans(), st.booleans(), st.integers(0, 700)), max_size=5))
def test_the_fast_path_cannot_be_observed(g, reads):
    total = sum(n for *_, n in reads)
    for view in (pf.integers, pf.uniforms):
        with forced(False):
            plain = view(g)
            expected = list(islice(plain, total))
        stream, got = view(g), []
        for compiled, bulk, n in reads:
            with forced(compiled):
                got += pf.to_array(stream, n).tolist() if bulk else islice(stream, n)
        assert got == expected
        assert pf.checkpoint(stream) == pf.checkpoint(plain)


@given(generators, st.integers(0, 700), st.booleans())
def test_streams_jumps_and_checkpoints_agree_with_draw(g, n, compiled):
    values, after = drawn(g, n)
    with forced(compiled):
        stream = pf.integers(g)
        assert list(islice(stream, n)) == values
    assert pf.checkpoint(stream) == after == pf.jump(g, n)
    assert all(type(x) is int and 0 <= x < g.modulus for x in values)


@given(generators, st.booleans())
def test_uniforms_lie_in_the_unit_interval(g, compiled):
    with forced(compiled):
        values = pf.to_array(pf.uniforms(g), 500)
    assert values.min() >= 0
    assert values.max() < 1 or ("dependent" in repr(g) and values.max() == 1)


@each_family
def test_long_jumps_equal_stepping(either_path, g):
    n = 450_001  # far enough for every family's polynomial path
    with forced(True):
        stream = pf.integers(g)
        pf.to_array(stream, n)
    assert pf.jump(g, n) == pf.checkpoint(stream)


@pytest.mark.parametrize("g", [g for g in SPECIMENS if g._family.cycle.jump], ids=repr)
def test_draw_and_jump_commute(g):
    far = 2**70 + 12345
    assert pf.jump(pf.draw(g)[1], far) == pf.draw(pf.jump(g, far))[1]


def test_jump_refuses_what_it_cannot_do():
    with pytest.raises(ValueError, match="at most 10,000,000,000 for"):
        pf.jump(pf.middle_square(digits=4, seed=1234), 10**10 + 1)
    with pytest.raises(ValueError, match="at most 10,000,000 for"):
        pf.jump(pf.generator(lambda x: len(str(x)), 1, 2), 10**7 + 1)
    with pytest.raises(TypeError, match="n must be an integer"):
        pf.jump(pf.pcg64(1), 1.0)
    with pytest.raises(TypeError, match="g must be a generator"):
        pf.jump(pf.uniforms(pf.pcg64(1)), 1)


@given(generators)
def test_repr_rebuilds_the_generator(g):
    assert eval(repr(g), {name: getattr(pf, name) for name in ("presets", *pf.__all__)}) == g


@each_family
def test_a_pickled_checkpoint_resumes_and_names_nothing_private(g):
    stream = pf.uniforms(g)
    list(islice(stream, 3))
    stored = pickle.dumps(pf.checkpoint(stream))
    assert list(islice(pf.uniforms(pickle.loads(stored)), 5)) == list(islice(stream, 5))
    assert repr(pickle.loads(stored)) == repr(pf.jump(g, 3 * g._family.width))
    words = [arg for _, arg, _ in pickletools.genops(stored) if isinstance(arg, str)]
    assert "format" in words
    assert not [w for w in words if w.startswith("_") or "._" in w or "itertools" in w]


def test_pickles_of_format_1_still_open():
    """The file has each specimen after 1000 draws, and its next three integers. Never renew it."""
    stored = pickle.loads(Path(__file__).with_name("format_1.pickle").read_bytes())
    assert len(stored) == 28
    for g, text, following in stored:
        assert repr(g) == text
        assert drawn(g, 3)[0] == following


def test_a_later_pickle_format_is_refused():
    g = pf.pcg64(1)
    with pytest.raises(ValueError, match=r"format 99.*upgrade"):
        copy.copy(g).__setstate__({**g.__getstate__(), "format": 99})


def test_a_collapsed_lehmer_still_pickles():
    collapsed = pf.jump(pf.lehmer(a=2, m=8, seed=1), 5)
    assert pickle.loads(pickle.dumps(collapsed)) == collapsed


@given(pf.strategies.lcgs(500))
def test_orbit_stops_at_the_first_repeat(g):
    states = [g.state]
    while g.step(states[-1]) not in states:
        states.append(g.step(states[-1]))
    assert list(pf.orbit(g)) == states
    assert list(pf.orbit(pf.generator(g.step, g.state, g.modulus))) == states


def test_orbit_is_lazy():
    assert len(list(islice(pf.orbit(pf.pcg64(1)), 3))) == 3


def test_a_users_step_may_return_numpy_integers():
    g = pf.generator(lambda x: np.int32(x + 1), np.int64(0), 2**40)
    assert [type(x) for x in drawn(g, 2)[0]] == [int, int]


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ((3, 1, 10), TypeError, "step must be a function"),
        ((counter_step, 1, 1), ValueError, "modulus"),
        ((counter_step, (1, 2), 10), TypeError, "seed, when there is no output"),
        ((counter_step, [1], 10, sum), TypeError, "seed must be hashable"),
        ((lambda s: [1], (1,), 10, sum), TypeError, "state that step returns must be hashable"),
        ((lambda x: x + 10, 1, 10), ValueError, "from 0 to 9, got 11"),
        ((lambda x: x / 2, 1, 10), TypeError, "got 0.5"),
    ],
)
def test_a_bad_generator_of_ones_own_fails_at_the_call(arguments, error, message):
    with pytest.raises(error, match=message):
        pf.generator(*arguments)
