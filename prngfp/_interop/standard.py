"""A generator as the standard library's `random.Random`."""

import random
from collections.abc import Callable, Iterator
from threading import RLock
from typing import Any, NoReturn

from prngfp._core.family import BELOW_ONE, uniform_of
from prngfp._core.generator import Generator, family_of
from prngfp._core.stream import as_generator, checkpoint, integers
from prngfp._interop.bits import MAX_WASTED, collapse_error, cut_of
from prngfp._support import checks
from prngfp._support.display import brief


class _Random(random.Random):
    def __init__(self, g: Generator) -> None:
        self._lock = RLock()  # as in CPython, each `random` or `getrandbits` draws as one step
        self.setstate((g, None))

    def __repr__(self) -> str:
        return f"as_random({checkpoint(self._stream)!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        state = self.getstate()
        return as_random, state[:1], state

    def getstate(self) -> tuple[Any, ...]:
        with self._lock:
            return checkpoint(self._stream), self.gauss_next

    def setstate(self, state: tuple[Any, ...]) -> None:
        if not (isinstance(state, tuple) and len(state) == 2):
            raise TypeError(f"state must come from this kind's getstate(), got {brief(state)}")
        family = family_of(state[0])
        with self._lock:
            self._g, self.gauss_next = state
            self._stream, self._cut = integers(self._g), cut_of(self._g)
            self._uniforms = map(uniform_of(family), *[self._stream] * family.width)
            self._last, self._repeats = -1, 0

    def seed(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError("this Random cannot be reseeded: call pf.as_random with another generator")

    def _unless_stuck(self, value: Any) -> Any:
        # The callers' rejection loops would spin for ever on a generator that has collapsed.
        self._last, self._repeats = value, self._repeats + 1 if value == self._last else 0
        if self._repeats >= MAX_WASTED:
            raise collapse_error(self._g)
        return value

    def _first_below(self, bound: int, draw: Callable[[], int]) -> int:
        for _ in range(MAX_WASTED):
            if (value := draw()) < bound:
                return value
        raise collapse_error(self._g)

    def _word(self) -> int:
        word: int = self._cut.word(self._unless_stuck(next(self._stream)))
        return word

    def random(self) -> float:
        with self._lock:
            u: float = self._unless_stuck(next(self._uniforms))
        return u if u < 1.0 else BELOW_ONE

    def getrandbits(self, k: int) -> int:
        if type(k) is not int or k < 0:
            k = checks.integer("k", int(k) if isinstance(k, bool) else k, 0)
        with self._lock:
            bits, value = self._cut.bits, 0
            for filled in range(0, k, bits):  # as CPython: the lowest word first, the last one cut
                word = self._first_below(1 << bits, self._word)
                value |= word >> max(filled + bits - k, 0) << filled
        return value

    def _randbelow(self, n: int) -> int:
        return self._first_below(n, lambda: self.getrandbits(n.bit_length()))


def as_random(g: Generator | Iterator[Any]) -> random.Random:
    """A real `random.Random` that starts at `g`. Its `random()` gives the values of `uniforms(g)`.

    `as_random(presets.python(seed))` agrees with `random.Random(seed)` in every method.
    A stream stands for its `checkpoint`, and is not moved on.

    >>> import prngfp as pf
    >>> as_random(pf.presets.python(42)).sample(range(100), 3)
    [81, 14, 3]

    See also: `as_numpy`.
    """
    return _Random(as_generator(g))
