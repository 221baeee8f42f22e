"""Streams under threads and under Ctrl-C."""

import io
import random
import signal
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import islice, product

import numpy as np
import pytest

import prngfp as pf
from prngfp import variates

G = pf.pcg64(1)


@pytest.fixture(autouse=True)
def frequent_switches():
    before = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    yield
    sys.setswitchinterval(before)


def together(*jobs):
    with ThreadPoolExecutor(len(jobs)) as pool:
        return sorted(x for values in pool.map(lambda job: job(), jobs) for x in values)


def lent():
    pf.as_numpy(stream := pf.uniforms(G))
    return stream


def first(n):
    return pf.to_array(pf.uniforms(G), n)


ALWAYS_SHARED = {
    "uniforms": lambda: pf.uniforms(G),
    "a step of one's own": lambda: pf.integers(pf.generator(lambda x: x + 1, 0, 2**70)),
    "take": lambda: pf.take(10**9)(pf.uniforms(G)),
    "antithetic": lambda: pf.antithetic(pf.uniforms(G)),
    "inverse": lambda: variates.inverse(lambda u: u + 1)(pf.uniforms(G)),
    "buffered": lambda: pf.buffered(pf.antithetic(pf.uniforms(G))),
    "buffered rejection": lambda: pf.buffered(variates.gamma(2.5)(pf.uniforms(G))),
    "array": lambda: pf.take(10**9)(first(10**5)),
    "lent to NumPy": lent,
    "next_int": lambda: variates.java.next_int(2**30 + 1)(pf.integers(pf.presets.java(1))),
}
MAY_REFUSE = {
    "rejection": lambda: variates.gamma(2.5)(pf.uniforms(G)),
    "rexp": lambda: variates.r.rexp()(pf.uniforms(G)),
    "pairs": lambda: variates.java.next_gaussian()(pf.integers(pf.presets.java(1))),
    "scan": lambda: pf.Fold(lambda total, u: total + u, 0.0).scan(pf.uniforms(G)),
    "every": lambda: pf.stats.every(3)(pf.uniforms(G)),
    "words": lambda: pf.read_words(io.BytesIO(first(10**4).tobytes()), 64),
}


@pytest.mark.parametrize("make", ALWAYS_SHARED.values(), ids=ALWAYS_SHARED)
def test_threads_get_each_value_once(make):
    stream = make()

    def by_item():
        return [next(stream) for _ in range(15_000)]

    def by_block():
        return [x for _ in range(150) for x in pf.to_array(stream, 100).tolist()]

    got = together(by_item, by_item, by_item, by_block)
    np.testing.assert_allclose(got, sorted(islice(make(), 60_000)), rtol=1e-12)


@pytest.mark.parametrize("make", MAY_REFUSE.values(), ids=MAY_REFUSE)
def test_a_stage_gives_each_value_once_or_refuses(make):
    stream = make()

    def read(n):
        got = []
        while len(got) < 600:
            try:
                got += pf.to_array(stream, n).tolist() if n else [next(stream)]
            except ValueError as error:
                refusals.add(str(error))
        return got

    refusals = set()
    got = together(lambda: read(0), lambda: read(0), lambda: read(50))
    assert got == pytest.approx(sorted(islice(make(), 1800)), rel=1e-12)
    assert all("already executing" in text for text in refusals)


@pytest.mark.parametrize("name", ["uniforms", "inverse", "buffered"])
def test_threads_can_drain_a_finite_stream(name):
    make = ALWAYS_SHARED[name]
    for n in range(500, 5000, 450):
        stream = pf.take(n)(make())
        assert together(*[lambda s=stream: list(s)] * 4) == sorted(islice(make(), n))


@pytest.mark.parametrize("draw", [lambda r: r.random(), lambda r: r.getrandbits(96)])
def test_as_random_is_as_safe_as_the_standard_one(draw):
    ours, theirs = pf.as_random(pf.presets.python(1)), random.Random(1)
    got = together(*[lambda: [draw(ours) for _ in range(3000)]] * 4)
    assert got == sorted(draw(theirs) for _ in range(12_000))


def test_numpy_and_its_stream_can_be_in_different_threads():
    rng = pf.as_numpy(stream := pf.uniforms(G))
    jobs = (
        lambda: list(islice(stream, 20_000)),
        lambda: np.ravel([rng.random(999) for _ in "." * 99]),
    )
    assert together(*jobs) == sorted(first(20_000 + 999 * 99))


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="it needs a timer's signal")
@pytest.mark.parametrize(
    ("name", "error"),
    [
        *product(["uniforms", "take", "array"], [KeyboardInterrupt, TimeoutError]),
        *product(["buffered", "buffered rejection"], [KeyboardInterrupt]),
    ],
)
def test_after_an_interrupt_the_next_value_comes_next(name, error):
    def interrupt(*_):
        raise error

    expected, before = list(islice(ALWAYS_SHARED[name](), 10**5)), signal.getsignal(signal.SIGALRM)
    signal.signal(signal.SIGALRM, interrupt)
    try:
        for microseconds in range(10, 1500, 15):
            stream, got = ALWAYS_SHARED[name](), []
            with suppress(error):
                signal.setitimer(signal.ITIMER_REAL, microseconds / 1e6)
                for value in islice(stream, 90_000):
                    got += [value]
                time.sleep(1)
            got += islice(stream, 3)
            assert got[-3:] == pytest.approx(expected[len(got) - 3 : len(got)], rel=1e-12)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)


def test_a_stage_goes_on_after_an_error():
    stream = variates.gamma(2.5)([2.0, *first(99)])
    with pytest.raises(ValueError, match="uniforms in"):
        next(stream)
    assert len(list(stream)) > 20


@pytest.mark.parametrize("good", [1, 3, 16, 5000])
def test_the_values_before_a_steps_error_are_given(good):
    g = pf.generator(lambda x: x + 1 + 0 * (1 // (good - x)), 0, 2**20)
    stream, rng = pf.integers(g), pf.as_numpy(pf.uniforms(g)) if good > 8 else None
    assert list(pf.take(good)(stream)) == list(range(1, good + 1))
    with pytest.raises(ZeroDivisionError):
        next(stream)
    if rng:
        assert (rng.random(good) * 2**20).tolist() == list(range(1, good + 1))
        with pytest.raises(ZeroDivisionError):
            rng.random()
