"""The generator behind some values."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import islice
from math import log2
from typing import Any

import numpy as np

from prngfp._core.blocks import unpack
from prngfp._core.generator import Generator
from prngfp._core.stages import to_array
from prngfp._core.stream import integers, uniforms
from prngfp._support.arrays import Block, floats, narrow
from prngfp.theory._recovery import congruential, lagged, twister
from prngfp.theory._recovery.guess import Guess, denominators

MAX_VALUES = 10**7
MAX_BITS = 1024
SPARE_BITS = 32  # of the values, beyond those that it takes to state the answer
_SEARCHED = 50_000  # values, which is enough for any lag in use
_GUESSES = 8  # of each kind, since values that suggest more are of none

_OF_INTEGERS = (
    congruential.whole,
    congruential.truncated,
    twister.of_words,
    lagged.glibc,
    lagged.xorshifts,
    lagged.two_lags,
    lagged.linear_words,
)


def identify(values: Iterable[float]) -> Generator | None:
    """A generator whose `integers`, or `uniforms` for floats, begin with `values`; or None.

    It knows congruential generators, whole or truncated as by Java and C, lagged Fibonacci and
    glibc's, the Twisters, and any word that is linear over GF(2). The answer is checked on every
    value, and the values must hold 32 bits more than the answer does, which rules out chance.

    >>> identify([1804289383, 846930886, 1681692777]) is None  # too few of glibc's
    True
    >>> identify([16807, 282475249, 1622650073, 984943658, 1144108930, 470211272])
    lehmer(a=16807, m=2147483647, seed=1)
    >>> identify([0.7275636800328681, 0.6832234717598454])
    presets.java(42)

    See also: `structure`, `prngfp.jump`.
    """
    found = _numbers(values)
    if not len(found) or not 0 <= found.min() < found.max():
        return None
    if found.dtype.kind == "f":
        return _of_floats(found) if found.max() <= 1 else None
    return _of_integers(found[:_SEARCHED].tolist(), None, integers, found)


def _of_floats(found: Block) -> Generator | None:
    us = found[:_SEARCHED].tolist()
    for m in denominators(us):
        xs = [round(u * m) for u in us]
        # Java and Python make a double of 53 bits from two integers.
        doubles = (
            (congruential.java, twister.of_doubles) if m <= 2**53 and m.bit_count() == 1 else ()
        )
        for search in doubles:
            if g := _checked(search([x * (2**53 // m) for x in xs]), log2(m), uniforms, found):
                return g
        if g := _of_integers(xs, m, uniforms, found):
            return g
    return None


def _of_integers(xs: list[int], m: int | None, view: Any, found: Block) -> Generator | None:
    if not 0 < max(xs) < 2**MAX_BITS:
        return None
    answers = (_checked(search(xs, m), log2(max(xs) + 1), view, found) for search in _OF_INTEGERS)
    return next(filter(None, answers), None)


def _checked(
    guesses: Iterator[Guess], bits: float, view: Callable[[Generator], Any], found: Block
) -> Generator | None:
    """The first guess that gives all the values, each of which holds `bits`."""
    for guess in islice(guesses, _GUESSES):
        if bits * len(found) >= guess.bits + SPARE_BITS:
            with suppress(ValueError):  # its family refuses the seed, or cannot go back to it
                g = guess.build()
                heads = found[:64], found
                if all(to_array(view(g), len(x)).tolist() == x.tolist() for x in heads):
                    return g
    return None


def _numbers(values: Iterable[float]) -> Block:
    """Integers or floats. Whole floats and Java's signed words count as the integers they mean."""
    _, bulk = unpack(values, "identify")
    if bulk.endless or len(block := narrow(bulk.read(MAX_VALUES + 1))) > MAX_VALUES:
        raise ValueError(
            f"values must end within {MAX_VALUES:,}, got {bulk.label}: pass pf.take(10_000)(values)"
        )
    if block.ndim != 1 or not (block.dtype.kind in "iu" or set(map(type, block)) == {int}):
        block = floats(block, "identify", 0)
        if np.isnan(block).any():
            raise ValueError(f"values must be numbers, got nan at {np.isnan(block).argmax()}")
        if not len(block) or not 1 < np.abs(block).max() <= 2**53 or (block % 1).any():
            return block
        block = block.astype(np.int64)
    is_signed = len(block) and -(2**31) <= block.min() < 0 and block.max() < 2**31
    return block.astype(np.int64) % 2**32 if is_signed else block
