"""Stages that read 32-bit integers, where the others read uniforms."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import repeat
from numbers import Integral
from typing import Any, TypeVar

import numpy as np

from prngfp._core.blocks import unpack
from prngfp._support.arrays import Block, items
from prngfp._support.display import brief
from prngfp.variates._stage import Stage

T = TypeVar("T", covariant=True)

_NEEDS = "needs 32-bit integers, such as pf.integers(pf.presets.java(seed))"


class WordStage(Stage[T]):
    """A frozen value that turns any iterable of 32-bit integers into a lazy stream."""

    def __call__(self, words: Iterable[Any]) -> Iterator[T]:
        label = repr(self)
        iterator, bulk = unpack(words, label)
        if bulk.position is None:
            iterator = map(_word, iterator, repeat(label))
        elif bulk.unit or bulk.position().modulus != 2**32:
            raise ValueError(f"{label} {_NEEDS}, got {bulk.label}")
        checked = replace(bulk, read=lambda n: _words(bulk.read(n), label))
        return self._sampler((iterator, checked), label)


def _word(x: Any, label: str) -> int:
    if type(x) is not int and (isinstance(x, bool) or not isinstance(x, Integral)):
        raise TypeError(f"{label} {_NEEDS}, got {brief(x)}")
    if not 0 <= int(x) < 2**32:
        raise ValueError(f"{label} {_NEEDS}, got {brief(x)}")
    return int(x)


def _words(block: Block, label: str) -> Block:
    if block.ndim == 1 and block.dtype.kind in "iu":
        words = np.ascontiguousarray(block, np.int64)
        if not np.bitwise_or.reduce(words) >> 32:
            return words
    return np.array([_word(x, label) for x in items(block)], np.int64)
