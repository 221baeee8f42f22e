"""A step that is no function of its state gets an error, and never a period."""

import itertools
import random
from dataclasses import dataclass
from functools import cache, cached_property

import pytest

import prngfp as pf


class Box:
    def __init__(self, x):
        self.x = x


def in_place(box):
    box.x = (box.x * 1103515245 + 12345) % 2**31
    return box


@pytest.mark.parametrize(
    ("step", "seed", "output"),
    [
        (in_place, Box(1), lambda box: box.x),
        (lambda s: (in_place(s[0]), 0), (Box(1), 0), lambda s: s[0].x),
        (lambda box: Box(in_place(box).x), Box(1), lambda box: box.x),
        (lambda r: r, random.Random(1), lambda r: r.getrandbits(31)),
    ],
)
def test_a_step_that_changes_its_state_in_place_is_refused(step, seed, output):
    with pytest.raises(ValueError, match=r"in place.*adopt"):
        pf.generator(step, seed, 2**31, output)


def impure_generators():
    chance, ticks = random.Random(1), itertools.count()

    def refill(s):
        return in_place(s[0]) if s[1] == 49 else s[0], (s[1] + 1) % 50

    for step in [
        lambda x: chance.getrandbits(12),
        lambda x: chance.getrandbits(64),
        lambda x: x ^ chance.getrandbits(1),
        lambda x: (5 * x + next(ticks)) % 4096,
        lambda x: x + 1 if x < 300 else chance.randrange(200),
    ]:
        yield pf.generator(step, 1, 2**64)
    yield pf.generator(refill, (Box(1), 0), 2**31, lambda s: s[0].x)
    yield pf.generator(lambda it: it, (x % 999 for x in itertools.count()), 999, next)


@pytest.mark.parametrize("g", list(impure_generators()))
def test_an_impure_step_has_no_period(g):
    with pytest.raises(ValueError, match=r"not pure.*adopt"):
        pf.theory.period(g, limit=10_000)


def test_an_impure_step_has_no_orbit():
    with pytest.raises(ValueError, match="not pure"):
        list(pf.orbit(next(impure_generators())))


@pytest.mark.parametrize("seed", range(5))
def test_a_walk_heeds_its_limit_whatever_the_step_does(seed):
    chance, calls = random.Random(seed), itertools.count()
    g = pf.generator(lambda x: next(calls) * 0 + chance.getrandbits(7), 1, 128)
    with pytest.raises(ValueError, match="not pure"):
        pf.theory.period(g, limit=300)
    assert next(calls) < 10 * 300


def test_a_step_may_count_its_calls_and_keep_caches():
    @dataclass(frozen=True)
    class Cached:
        x: int

        @cached_property
        def after(self):
            return (5 * self.x + 1) % 64

    calls, remembered = [], cache(Cached)
    for step in lambda s: calls.append(1) or Cached(s.after), lambda s: remembered(s.after):
        assert pf.theory.period(pf.generator(step, Cached(1), 64, lambda s: s.x)).length == 64
