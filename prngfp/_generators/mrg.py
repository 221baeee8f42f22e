"""MRG32k3a (L'Ecuyer 1999): two multiple recursive generators of order three, combined."""

from functools import cache
from itertools import islice
from math import lcm

import numpy as np
from more_itertools import iterate

from prngfp._core.family import (
    Compiled,
    Cycle,
    Family,
    Scaled,
)
from prngfp._core.generator import Generator, new_generator
from prngfp._generators.seeding import Seed, components, is_state, r_words, unsigned
from prngfp._generators.words import MASK32
from prngfp._jit.kernels import kernel, kernel_with
from prngfp._jit.numba.intrinsics import bits_of
from prngfp._proofs.recurrences import recurrence_jump
from prngfp._support.arrays import Block, Floats
from prngfp._support.call import call
from prngfp._support.display import brief

State = tuple[int, ...]

_M1, _A12, _A13 = 4294967087, 1403580, 810728
_M2, _A21, _A23 = 4294944443, 527612, 1370589
_LANES = 256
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
    """What the low and high 16 bits of each word of the state weigh in its half's next values."""
    units = [tuple(digit * (i == j) for j in range(6)) for i in range(6) for digit in (1, 2**16)]
    futures = [islice(iterate(lambda s: _draw(s)[1], unit), 1, _LANES + 1) for unit in units]
    return np.array([[s[2 if i < 6 else 5] for s in f] for i, f in enumerate(futures)], np.float64)


@kernel
def _digits(x: Floats) -> tuple[float, ...]:
    a, b, c = np.floor(x[0] / 2**16), np.floor(x[1] / 2**16), np.floor(x[2] / 2**16)
    return x[0] - a * 2**16, a, x[1] - b * 2**16, b, x[2] - c * 2**16, c


@kernel_with(fastmath={"contract"}, forceinline=True)
def _lane(weights: Floats, j: int, digits: tuple[float, ...], m: float) -> float:
    """A half's value j. Every sum is an integer below 2**51, so it is exact, fused or not."""
    total = weights[0, j] * digits[0]
    for k in range(1, 6):
        total += weights[k, j] * digits[k]
    rest = total - m * np.rint(total * (1 / m))
    return rest + m if rest < 0 else rest  # type: ignore[no-any-return]


@kernel
def _fill(words: Floats, out: Block) -> None:
    # Each half's next values are worked out from its three states alone, so they vectorise.
    x, y = words[:3], words[3:6]
    weights = words[6:].reshape(2, 6, _LANES)
    x_weights, y_weights = weights[0], weights[1]
    for start in range(0, len(out), _LANES):
        run, xs, ys = out[start : start + _LANES], _digits(x), _digits(y)
        for j in range(len(run)):
            z = _lane(x_weights, j, xs, _M1) - _lane(y_weights, j, ys, _M2)
            z = z if z > 0 else z + _M1
            if isinstance(run[j], float):
                run[j] = z * _NORM
            else:  # the sum's last bits are z, and this vectorises where a conversion does not
                run[j] = bits_of(z + 2.0**52) & MASK32
        for j in range(max(len(run) - 3, 0), len(run)):
            x[0], x[1], x[2] = x[1], x[2], _lane(x_weights, j, xs, _M1)
            y[0], y[1], y[2] = y[1], y[2], _lane(y_weights, j, ys, _M2)


_FAMILY = Family(
    "mrg32k3a",
    _draw,
    _M1 + 1,
    lowest=1,
    uniform=Scaled(_NORM),
    compiled=Compiled(
        lambda state: np.append(state, _lanes()),
        lambda words: tuple(map(int, words[:6])),
        _fill,
    ),
    cycle=Cycle(
        jump=_jump,
        period=lambda _: (0, lcm(_M1**3 - 1, _M2**3 - 1)),
        longest_tail=0,
        spacing=2**127,
    ),
    call=lambda state: call(mrg32k3a, state),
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
    return new_generator(_FAMILY, state, call(mrg32k3a, state))
