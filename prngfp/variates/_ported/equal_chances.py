"""R's samples when every item has the same chance, with `sample.kind = "Rejection"`."""

import math
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import islice, repeat

import numpy as np

from prngfp._core.blocks import Read
from prngfp._jit.kernels import kernel
from prngfp._support.arrays import Block, Floats
from prngfp.variates._ported.draws import (
    SECONDS_PER_DRAW,
    Method,
    fill_rows,
    remove_in_rows,
    remove_in_turn,
)
from prngfp.variates._stage import REJECTED, RejectionLimit


def index_below(n: int, uniforms: Iterator[float], limit: RejectionLimit) -> int:
    """The low bits of a number with a 16-bit digit from each uniform, tried until it is below n.

    The end of the uniforms raises StopIteration, which ends the `map` that calls this.
    """
    bits = bits_for(n)
    while True:
        x = 0
        for _ in range(bits // 16 + 1):
            x = x << 16 | min(int(next(uniforms) * 65536), 65535)
        x &= (1 << bits) - 1
        if limit.keeps(x if x < n else REJECTED):
            return x


def bits_for(n: int) -> int:
    return math.ceil(math.log2(n))  # in floats, so 2**50 + 1 gets 50 bits, as it does in R


def _indices(
    bounds: Iterable[int], uniforms: Iterator[float], limit: RejectionLimit
) -> Iterator[int]:
    return map(index_below, bounds, repeat(uniforms), repeat(limit))


def with_replacement(n: int, size: int) -> Method:
    def many(read: Read, count: int, limit: RejectionLimit) -> Block | None:
        return _index_rows(n, 1, size, read, count, limit) if _repays(count * size) else None

    return Method(size, lambda us, limit: _indices(repeat(n, size), us, limit), many)


def by_removal(n: int, size: int) -> Method:
    """Each item is drawn from those that are left."""

    def one(uniforms: Iterator[float], limit: RejectionLimit) -> Iterator[int]:
        return remove_in_turn(n, _indices(range(n, n - size, -1), uniforms, limit))

    def many(read: Read, count: int, limit: RejectionLimit) -> Block | None:
        if n > 500 * count * size or not _repays(count * size):  # the kernel lists all n
            return None
        return remove_in_rows(n, _index_rows(n, size, size, read, count, limit))

    return Method(size, one, many)


def by_hashing(n: int, size: int) -> Method:
    """Each item is drawn from all, and again if it has come before."""

    def one(uniforms: Iterator[float], limit: RejectionLimit) -> Iterable[int]:
        seen: dict[int, None] = {}
        repeats = RejectionLimit(f"a sample of {size:,} different items")
        for index in _indices(repeat(n), uniforms, limit):
            repeats.keeps(REJECTED if index in seen else index)
            seen[index] = None
            if len(seen) == size:
                break
        return seen

    def many(read: Read, count: int, limit: RejectionLimit) -> Block | None:
        def row() -> list[int]:
            seen: dict[int, None] = {}
            repeats = RejectionLimit(f"a sample of {size:,} different items")
            while wanted := size - len(seen):
                indices = _index_rows(n, 1, 1, read, wanted, limit)
                seen |= dict.fromkeys(indices.ravel().tolist())
                repeats.count_block(np.full(wanted, size - len(seen) < wanted))
                if len(indices) < wanted:
                    return []
            return list(seen)

        if size < 100 or not _repays(count * size):
            return None
        return np.array(list(islice(iter(row, []), count)), np.int64).reshape(-1, size)

    return Method(size, one, many)


def _repays(draws: int) -> bool:
    return _scan.repays(draws * SECONDS_PER_DRAW)


def _index_rows(
    n: int, cycle: int, size: int, read: Read, count: int, limit: RejectionLimit
) -> Block:
    return fill_rows(partial(_scan, n, bits_for(n), cycle), size, read, count, limit)


@kernel
def candidate(uniforms: Floats, start: int, bits: int) -> int:
    x = 0
    for i in range(start, start + bits // 16 + 1):
        x = x << 16 | min(int(uniforms[i] * 65536), 65535)
    return x & (1 << bits) - 1


@kernel
def _scan(n: int, most: int, cycle: int, uniforms: Floats, out: Block, at: int) -> tuple[int, int]:
    """Indices below n, n - 1 and so on, which begin again after `cycle`. n takes `most` bits."""
    used, bound, bits = 0, n - at % cycle, most
    while at < len(out):
        while bits and bound <= 1 << bits - 1:
            bits -= 1
        if used + bits // 16 >= len(uniforms):
            break
        out[at] = x = candidate(uniforms, used, bits)
        used += bits // 16 + 1
        kept = x < bound
        at, bound = at + kept, bound - kept * (cycle > 1)
        if bound == n - cycle:
            bound, bits = n, most
    return at, used
