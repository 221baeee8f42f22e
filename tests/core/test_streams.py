import itertools
import pickle
from fractions import Fraction

import more_itertools
import numpy as np
import pytest
import toolz
from hypothesis import given
from hypothesis import strategies as st

import prngfp as pf
from prngfp._core import stages
from prngfp._core.blocks import BLOCK

G = pf.lcg(a=1664525, c=1013904223, m=2**32, seed=1)
VALUES = list(itertools.islice(pf.uniforms(G), 3 * BLOCK))
reads = st.lists(st.tuples(st.booleans(), st.integers(0, 700)), max_size=8)
FORMS = {
    "stream": lambda n: pf.take(n)(pf.uniforms(G)),
    "list": lambda n: VALUES[:n],
    "array": lambda n: np.array(VALUES[:n]),
    "strided": lambda n: np.repeat(VALUES[:n], 2)[::2],
    "swapped": lambda n: np.array(VALUES[:n], ">f8"),
    "expression": lambda n: (u for u in VALUES[:n]),
    "toolz": lambda n: toolz.take(n, pf.uniforms(G)),
    "more_itertools": lambda n: more_itertools.peekable(VALUES[:n]),
}
STAGES = {
    "take": (pf.take(1500), lambda us: us[:1500]),
    "buffered": (pf.buffered, list),
    "antithetic": (pf.antithetic, lambda us: [1 - u for u in us]),
    "nested": (
        toolz.compose_left(pf.take(1900), pf.antithetic, pf.buffered, pf.take(1100)),
        lambda us: [1 - u for u in us[:1100]],
    ),
}


def read_all(stream, plan):
    got = []
    for bulk, n in plan:
        got += pf.to_array(stream, n).tolist() if bulk else itertools.islice(stream, n)
    return got


@given(st.sampled_from(list(FORMS)), st.sampled_from(list(STAGES)), st.integers(0, 2000), reads)
def test_any_iterable_and_any_interleaving(form, name, size, plan):
    stage, definition = STAGES[name]
    stream = stage(FORMS[form](size))
    assert read_all(stream, plan) + list(stream) == definition(VALUES[:size])


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("size", [BLOCK - 1, BLOCK, BLOCK + 1, 2 * BLOCK, 2 * BLOCK + 5])
def test_arrays_across_block_boundaries(form, size):
    assert pf.to_array(pf.antithetic(FORMS[form](size))).tolist() == [1 - u for u in VALUES[:size]]


@given(st.sampled_from(["take", "antithetic"]), st.booleans(), reads)
def test_no_reading_ahead(name, foreign, plan):
    source = iter(VALUES) if foreign else pf.uniforms(G)
    got = read_all(STAGES[name][0](source), plan)
    assert next(source) == VALUES[len(got)]


def test_two_stages_share_a_stream_as_two_maps_would():
    source = pf.uniforms(G)
    pairs = zip(pf.take(2)(source), pf.antithetic(source), strict=False)
    assert list(pairs) == [(VALUES[0], 1 - VALUES[1]), (VALUES[2], 1 - VALUES[3])]


def test_checkpoint_sees_through_take():
    stream = pf.take(10)(pf.integers(G))
    next(stream)
    assert pf.checkpoint(stream) == pf.jump(G, 1)


@pytest.mark.parametrize("stream", [iter([0.5]), pf.take(1)(pf.antithetic([0.5]))])
def test_checkpoint_needs_a_generators_stream(stream):
    with pytest.raises(TypeError, match="must come from integers"):
        pf.checkpoint(stream)


def test_a_stream_does_not_pickle():
    with pytest.raises(TypeError, match="checkpoint"):
        pickle.dumps(pf.uniforms(G))


def test_repr_consumes_nothing():
    stream = pf.take(5)(pf.uniforms(pf.pcg64(1)))
    next(stream)
    assert repr(stream) == "<stream uniforms(pcg64(1)) | take(5), 4 left>"
    assert len(list(stream)) == 4


def test_a_stream_survives_an_interrupt():
    interrupts = [KeyboardInterrupt()]

    def step(x):
        if x == 20 and interrupts:
            raise interrupts.pop()
        return x + 1

    stream, got = pf.integers(pf.generator(step, 0, 10**6)), []
    with pytest.raises(KeyboardInterrupt):
        got.extend(stream)
    got.extend(itertools.islice(stream, 30))
    assert got == list(range(1, len(got) + 1))
    assert len(got) >= 30


@pytest.mark.parametrize(
    ("values", "dtype"),
    [
        ([], np.float64),
        ([1, 2], np.int64),
        ([1, 2**63], np.uint64),
        ([-1, 2**63], object),
        ([0.5, 1], np.float64),
        ([0.5, 2**60 + 1], object),
        ([True, False], bool),
        (["1", 2], object),
        ([Fraction(1, 3)], object),
        ([[1.0, 2.0], [3.0, 4.0]], np.float64),
        ([[1], [2, 3]], object),
    ],
)
def test_to_array_loses_nothing(values, dtype):
    array = pf.to_array(iter(values))
    assert (array.tolist(), array.dtype) == (values, dtype)


def test_to_array_gives_a_new_array():
    original = np.arange(5.0)
    pf.to_array(original)[:] = 0
    assert original.sum() == 10


@pytest.mark.parametrize(
    "stream", [pf.uniforms(G), pf.antithetic(pf.uniforms(G)), itertools.count()]
)
def test_to_array_refuses_an_endless_stream(stream):
    with pytest.raises(ValueError, match=r"take\(n\) first"):
        pf.to_array(stream)


def test_to_array_gives_up_on_an_iterator_that_never_ends(monkeypatch):
    monkeypatch.setattr(stages, "MAX_ARRAY_OF_UNKNOWN_LENGTH", 1000)
    with pytest.raises(ValueError, match="1,000 values"):
        pf.to_array(itertools.repeat(1))


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: pf.take(-1), ValueError, "n must be"),
        (lambda: pf.take(1e3), TypeError, "n must be"),
        (lambda: pf.take(3)(G), TypeError, r"pass pf.uniforms\(g\)"),
        (lambda: pf.uniforms(5), TypeError, "g must be a generator"),
        (lambda: pf.to_array(pf.uniforms(G), 10**12), ValueError, "2147483648"),
        (lambda: next(pf.antithetic([1.5])), ValueError, r"\[0, 1\], got 1.5"),
        (lambda: pf.to_array(pf.antithetic([0.5, "0.5"])), TypeError, "got '0.5'"),
    ],
)
def test_errors_name_their_cause(call, error, message):
    with pytest.raises(error, match=message):
        call()
