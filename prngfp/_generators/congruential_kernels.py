"""Kernels for congruential generators with a modulus of up to 2**64.

They leapfrog: from one x they compute the next `LANES` values independently, each with the
multiplier and increment of its distance, so the processor works on several at once.
"""

from functools import partial
from typing import Any

import numpy as np

from prngfp._core.family import BELOW_ONE, Compiled
from prngfp._generators.words import MASK32, pack_words, u64
from prngfp._jit.kernels import kernel
from prngfp._jit.numba.intrinsics import multiply_high
from prngfp._support.arrays import Block

LANES = 128


def leaps(a: int, c: int, m: int) -> list[int]:
    """Each lane's multiplier, then each lane's increment."""
    multipliers, increments = [a], [c]
    for _ in range(LANES - 1):
        multipliers.append(a * multipliers[-1] % m)
        increments.append((a * increments[-1] + c) % m)
    return multipliers + increments


def pack_narrow(a: int, c: int, m: int, x: int) -> Block:
    """The words of `fill_narrow`, for m below 2**32. They begin with x and m."""
    lanes = leaps(a, c, m)
    return pack_words([x, m, *lanes, *((k << 32) // m for k in lanes[:LANES])])


def block_form(a: int, c: int, m: int, dropped_bits: int) -> Compiled | None:
    def pack_binary(x: int) -> Block:
        return pack_words([x, m - 1, dropped_bits, *leaps(a, c, m)])

    def pack_wide(x: int) -> Block:
        shift = 64 - m.bit_length()
        return pack_words([x, m, shift, (2**128 - 1) // (m << shift) - 2**64, *leaps(a, c, m)])

    def unpack(words: Block) -> int:
        return int(words[0])

    if m > 2**64:
        return None
    if m.bit_count() == 1:
        return Compiled(pack_binary, unpack, fill_binary)
    if m < 2**32:
        return Compiled(partial(pack_narrow, a, c, m), unpack, fill_narrow)
    return Compiled(pack_wide, unpack, _fill_wide)


@kernel
def fill_binary(words: Block, out: Block) -> None:
    x, mask, dropped = words[0], words[1], words[2]
    multipliers, increments = words[3 : 3 + LANES], words[3 + LANES :]
    scale = 1.0 / (np.float64(mask >> dropped) + 1.0)
    for start in range(0, len(out), LANES):
        run = out[start : start + LANES]
        for j in range(len(run)):
            value = ((multipliers[j] * x + increments[j]) & mask) >> dropped
            if isinstance(run[j], float):
                run[j] = min(np.float64(value) * scale, BELOW_ONE)
            else:
                run[j] = value
        x = (multipliers[len(run) - 1] * x + increments[len(run) - 1]) & mask
    words[0] = x


@kernel
def narrow_step(x: Any, multiplier: Any, increment: Any, quotient: Any, m: Any) -> Any:
    """Shoup's multiplication: `quotient` is multiplier * 2**32 // m, so no division is left."""
    low = u64(MASK32)  # the masks tell the compiler that 32-bit multiplications will do
    estimate = ((quotient & low) * (x & low)) >> u64(32)
    value = (multiplier & low) * (x & low) - estimate * (m & low) + increment
    value = min(value, value - m)
    return min(value, value - m)


@kernel
def fill_narrow(words: Block, out: Block) -> None:
    x, m = words[0], words[1]
    multipliers, increments, quotients = words[2:], words[2 + LANES :], words[2 + 2 * LANES :]
    for start in range(0, len(out), LANES):
        run = out[start : start + LANES]
        for j in range(len(run)):
            value = narrow_step(x, multipliers[j], increments[j], quotients[j], m)
            if isinstance(run[j], float):
                run[j] = np.int64(value) / np.float64(m)
            else:
                run[j] = value
        last = len(run) - 1
        x = narrow_step(x, multipliers[last], increments[last], quotients[last], m)
    words[0] = x


@kernel
def _divide(high: Any, low: Any, divisor: Any, reciprocal: Any) -> tuple[Any, Any]:
    """Two words by one whose top bit is set (Moeller and Granlund 2011). Needs high < divisor."""
    fraction = reciprocal * high + low
    quotient = multiply_high(reciprocal, high) + high + u64(fraction < low) + u64(1)
    remainder = low - quotient * divisor
    if remainder > fraction:
        quotient, remainder = quotient - u64(1), remainder + divisor
    if remainder >= divisor:
        quotient, remainder = quotient + u64(1), remainder - divisor
    return quotient, remainder


@kernel
def _ratio(x: Any, divisor: Any, reciprocal: Any) -> float:
    """x / divisor, rounded once, as Python divides integers."""
    scale = 2.0**-64
    while u64(0) < x < divisor >> u64(8):
        x, scale = x << u64(8), scale / 256
    quotient, remainder = _divide(x, u64(0), divisor, reciprocal)
    # The quotient has 55 bits or more, so its last one can stand for all that follow.
    return min(float(quotient | u64(remainder != 0)) * scale, BELOW_ONE)


@kernel
def _fill_wide(words: Block, out: Block) -> None:
    m, shift, reciprocal = words[1], words[2], words[3]
    multipliers, increments = words[4:], words[4 + LANES :]
    x, divisor, values = words[0] << shift, m << shift, np.empty(LANES, np.uint64)
    for start in range(0, len(out), LANES):
        run = out[start : start + LANES]
        for j in range(len(run)):
            a, c = multipliers[j], increments[j] << shift
            low = a * x + c
            _, values[j] = _divide(multiply_high(a, x) + u64(low < c), low, divisor, reciprocal)
        for j in range(len(run)):
            if not isinstance(run[j], float):
                run[j] = values[j] >> shift
            elif m <= u64(2**53):  # both are exact as doubles
                run[j] = np.int64(values[j] >> shift) / np.int64(m)
            else:
                run[j] = _ratio(values[j], divisor, reciprocal)
        x = values[len(run) - 1]
    words[0] = x >> shift
