"""The length of the shortest linear recurrence over GF(2) that gives one bit of each word."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from prngfp._core.settings import settings_first
from prngfp._jit.kernels import kernel
from prngfp._support import checks
from prngfp._support.arrays import Block
from prngfp._support.call import call
from prngfp.stats._toolkit.findings import Finding
from prngfp.stats._toolkit.merging import Least, summing
from prngfp.stats._toolkit.scores import one_sided_count
from prngfp.stats._toolkit.words import WordTest, in_frames, pack, word_test

_PAD = 2  # words before the sequence, which a shift may read

# The sequences seen, their total deviation, and, negated, the deviation, position and complexity
# of the worst.
_State = tuple[int, int, Least]


def _deviation(length: int, complexity: int) -> int:
    """The distance from length / 2, as a t that random bits give with chance 2**-(t + 1)."""
    return length - 1 - max(min(2 * (length - complexity), 2 * complexity - 1), 0)


def _step(positions: Sequence[int], state: _State, frames: Block) -> _State:
    count, total, worst = state
    length = frames.shape[1]
    for frame in frames:
        for bit in positions:
            complexity = shortest_recurrence(pack(frame, bit, 1))
            deviation = _deviation(length, complexity)
            count, total = count + 1, total + deviation
            worst = min(worst, Least((-deviation, -bit, -complexity)))
    return count, total, worst


def _finish(length: int, state: _State) -> Finding:
    from scipy.special import betainc

    count, total, worst = state
    _, bit, complexity = (-x for x in worst)
    at_least, above = (betainc(t, count, 0.5) if t else 1.0 for t in (total, total + 1))
    where = f"bit {bit} has complexity {complexity:,} in {length:,} words"
    return one_sided_count(total, at_least, above, {"where": where, "complexity": complexity})


@settings_first("words")
def linear_complexity(
    bits: int = 32, length: int = 1024, positions: Sequence[int] | None = None
) -> WordTest:
    """Rueppel's test on the shortest recurrence that one bit obeys over `length` words.

    It looks at each of the bit `positions`, by default all. Random bits need a recurrence of about
    `length / 2` terms, and a generator that is linear over GF(2) no more than its state has bits.

    >>> import prngfp as pf
    >>> twister = pf.take(2**16)(pf.integers(pf.mt19937(1)))
    >>> linear_complexity(length=2**16, positions=[0])(twister).details["complexity"]
    19937

    See also: `binary_rank`, `stress`.
    """
    bits, length = checks.integer("bits", bits, 1, 64), checks.integer("length", length, 64, 2**22)
    if length % 64:
        raise ValueError(f"length must be a multiple of 64, got {length}")
    chosen = range(bits) if positions is None else positions
    chosen = sorted({checks.integer("each position", bit, 0, bits - 1) for bit in chosen})
    if not chosen:
        raise ValueError(f"positions must name at least one bit, got {positions!r}")
    start = 0, 0, Least((1, 0, 0))
    fold = summing(partial(_step, chosen), lambda: start, partial(_finish, length))
    meaning = (
        "A bit is the XOR of some earlier bits, which spoils work on bits. A long, dense rule such "
        "as the Twister's seldom harms a simulation with floats, but a short or sparse one can."
    )
    shown = None if positions is None else tuple(chosen)
    origin = call(linear_complexity, bits=bits, length=length, positions=shown)
    return word_test(origin, "linear complexity", meaning, 2**bits, in_frames(length, fold))


def shortest_recurrence(sequence: Block) -> int:
    """The linear complexity of bits packed in 64-bit words."""
    rows = np.zeros((3, _PAD + len(sequence)), np.uint64)
    rows[:, _PAD:] = sequence
    return int(_berlekamp_massey(rows))


@kernel
def _berlekamp_massey(rows: Block) -> int:
    # In place of each recurrence it keeps the errors that the recurrence makes along the sequence.
    current, former, spare = 0, 1, 2
    complexity, failed_at, one = 0, -1, np.uint64(1)
    for i in range(64 * (rows.shape[1] - _PAD)):
        word = _PAD + (i >> 6)
        if rows[current, word] >> np.uint64(i & 63) & one:
            back, shift = word - (i - failed_at >> 6), np.uint64(i - failed_at & 63)
            errors, mended = rows[current, word:], rows[spare, word:]
            high, low = rows[former, back:], rows[former, back - 1 :]
            for j in range(len(errors)):
                mended[j] = errors[j] ^ high[j] << shift ^ low[j] >> one >> np.uint64(63) - shift
            current, spare = spare, current
            if 2 * complexity <= i:
                complexity, failed_at = i + 1 - complexity, i
                former, spare = spare, former
    return complexity
