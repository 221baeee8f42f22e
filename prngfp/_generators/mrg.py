"""MRG32k3a (L'Ecuyer 1999): two multiple recursive generators of order three, combined."""

from functools import cache
from itertools import islice
from math import lcm

import numpy as np
from more_itertools import iterate

from prngfp._arithmetic.recurrences import recurrence_jump
from prngfp._core.generator import Compiled, Family, Generator, Scaled
from prngfp._generators.congruential_kernels import LANES, narrow_step
from prngfp._generators.seeding import Seed, components, is_state, r_words, unsigned
from prngfp._generators.words import pack_words, u64, unpack_words
from prngfp._jit.kernels import kernel
from prngfp._support.arrays import Block
from prngfp._support.call import Call, call
from prngfp._support.display import brief

State = tuple[int, ...]

_M1, _A12, _A13 = 4294967087, 1403580, 810728
_M2, _A21, _A23 = 4294944443, 527612, 1370589
_R_KIND = 7  # how the first of R's `.Random.seed` ends for this generator
_NORM = 2.328306549295727688e-10  # the paper multiplies by this, where one might divide by m1 + 1


def _draw(state: State) -> tuple[int, State]:
    x0, x1, x2, y0, y1, y2 = state
    x = (_A12 * x1 - _A13 * x0) % _M1
    y = (_A21 * y2 - _A23 * y0) % _M2
    return (x - y) % _M1 or _M1, (x1, x2, x, y1, y2, y)


def _jump(state: State, n: int) -> State:
    first = recurrence_jump((-_A13, _A12, 0), _M1, state[:3], n)
    return first + recurrence_jump((-_A23, 0, _A21), _M2, state[3:], n)


@cache
def _lanes() -> Block:
    """Row i: what word i of the state weighs in each of its half's next values; then quotients."""
    units = [tuple(int(i == j) for j in range(6)) for i in range(6)]
    futures = [islice(iterate(lambda s: _draw(s)[1], unit), 1, LANES + 1) for unit in units]
    weights = np.array([[s[i // 3 * 3 + 2] for s in f] for i, f in enumerate(futures)], np.uint64)
    return np.hstack([weights, (weights << u64(32)) // pack_words([_M1] * 3 + [_M2] * 3)[:, None]])


@kernel
def _fill(words: Block, out: Block) -> None:
    # Each half's next values are worked out from its three states alone, so they vectorise.
    history = np.empty((2, 3 + LANES), np.uint64)
    for start in range(0, len(out), LANES):
        run = out[start : start + LANES]
        for half in range(2):
            m, values = u64(_M2 if half else _M1), history[half, 3:]
            a, b, c = words[3 * half, 1:], words[3 * half + 1, 1:], words[3 * half + 2, 1:]
            x0, x1, x2 = words[3 * half, 0], words[3 * half + 1, 0], words[3 * half + 2, 0]
            history[half, 0], history[half, 1], history[half, 2] = x0, x1, x2
            for j in range(len(run)):
                value = narrow_step(x0, a[j], u64(0), a[LANES + j], m)
                value = narrow_step(x1, b[j], value, b[LANES + j], m)
                values[j] = narrow_step(x2, c[j], value, c[LANES + j], m)
            for k in range(3):
                words[3 * half + k, 0] = history[half, len(run) + k]
        xs, ys = history[0, 3:], history[1, 3:]
        for j in range(len(run)):
            z = np.int64(xs[j] - ys[j] if xs[j] > ys[j] else xs[j] - ys[j] + u64(_M1))
            run[j] = z * _NORM if isinstance(run[j], float) else z


def _call(state: State) -> Call:
    return call(mrg32k3a, state)


_FAMILY = Family(
    "mrg32k3a",
    _draw,
    _M1 + 1,
    lowest=1,
    uniform=Scaled(_NORM),
    compiled=Compiled(
        lambda state: np.column_stack([pack_words(state), _lanes()]),
        lambda words: unpack_words(words[:, 0]),
        _fill,
    ),
    jump=_jump,
    period=lambda _: (0, lcm(_M1**3 - 1, _M2**3 - 1)),
    longest_tail=0,
    spacing=2**127,
    call=_call,
)


def mrg32k3a(seed: Seed) -> Generator:
    """MRG32k3a, R's "L'Ecuyer-CMRG". `seed` is its six states, or an int for R's `set.seed`.

    R's `.Random.seed` will do as it is, with its signs and its leading code.

    >>> import prngfp as pf
    >>> next(pf.uniforms(mrg32k3a((42, 43, 44, 45, 46, 47))))
    0.01471600310432926

    See also: `substreams`, which spaces it as R's `nextRNGStream` does.
    """
    if is_state(seed):
        words = unsigned(seed)
        has_kind = len(words) == 7 and words[0] % 100 == _R_KIND
        state = components(words[has_kind:], [_M1] * 3 + [_M2] * 3)
    else:
        state = tuple(islice((word for word in r_words(seed) if word < _M2), 6))
    if not (any(state[:3]) and any(state[3:])):
        raise ValueError(f"seed must not have three zeros as either half, got {brief(seed)}")
    return Generator(_FAMILY, state, _call(state))
