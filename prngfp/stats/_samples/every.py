"""An adapter that shows a test every k-th value."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice, repeat
from typing import TypeVar

from prngfp._core.blocks import BLOCK, Bulk, unpack, with_blocks
from prngfp._core.fold import Fold
from prngfp._core.settings import settings_first
from prngfp._support import checks
from prngfp._support.arrays import Block
from prngfp._support.call import Call, FromCall, call
from prngfp._support.rows import joined
from prngfp.stats._toolkit.folds import behind

T = TypeVar("T")
R = TypeVar("R")


@dataclass(frozen=True, repr=False)
class _Every(FromCall):
    _call: Call
    k: int

    def __call__(self, xs: Iterable[T]) -> Iterator[T]:
        iterator, bulk = unpack(xs, repr(self))
        k, skip = self.k, 0

        def step(_: None) -> T:
            nonlocal skip
            value = next(islice(iterator, skip, None))
            skip = k - 1
            return value

        def read(n: int) -> Block:
            nonlocal skip
            parts = [bulk.read(0)]
            while wanted := min(n, max(BLOCK // k, 1)):
                parts.append(bulk.read(skip + (wanted - 1) * k + 1)[skip::k].copy())
                skip, n = k - 1, n - wanted if len(parts[-1]) == wanted else 0
            return joined(parts)

        def size() -> float | None:
            left = bulk.size()
            return left if left is None or bulk.endless else -(min(skip - left, 0) // k)

        selected = Bulk(f"{bulk.label} | {self!r}", read, size, bulk.unit, heads=bulk.heads)
        return with_blocks(map(step, repeat(None)), selected)

    def then(self, fold: Fold[T, R]) -> Fold[T, R]:
        """`fold` behind this adapter. Law: `a.then(fold)(xs) == fold(a(xs))`."""
        k, origin = self.k, call(_Every.then, self, fold)

        def to_read(wanted: int, at: int) -> int:
            return wanted and -at % k + (wanted - 1) * k + 1

        return behind(origin, fold, lambda block, at: block[-at % k :: k].copy(), to_read)


@settings_first("values")
def every(k: int) -> _Every:
    """A stage that keeps the first value and every `k`-th after it, as `xs[::k]` does.

    `.then(fold)` puts it in front of one fold, for use in `combine`.

    >>> list(every(3)(range(10)))
    [0, 3, 6, 9]

    See also: `low_bits`.
    """
    k = checks.integer("k", k, 1, 2**24)
    return _Every(call(every, k), k)
