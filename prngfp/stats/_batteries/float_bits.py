"""The bits of uniforms that were made by dividing words, and so can be had back exactly."""

import numpy as np

from prngfp._support.arrays import Block, Floats

FLOAT_BITS = 53
FEWEST_EXACT = 23  # those of a float32. A source with fewer is too coarse to pass unasked
TELLING_VALUES = 128  # in which a bit that can vary is sure to


def leading_bits(us: Floats, bits: int) -> Block:
    return np.asarray(np.minimum(us * 2.0**bits, 2**bits - 1), np.uint64)


def exact_bits(us: Floats) -> int | None:
    """k, if each value is x / 2**k, (x + 1/2) / 2**k or x / (2**k - 1) for a whole x.

    >>> exact_bits(np.arange(256) / 256), exact_bits(np.arange(256) / 255)
    (8, 8)
    >>> exact_bits(np.arange(256) / 263)
    """
    if len(us) < TELLING_VALUES or us.min() >= 0.5 or us.max() < 0.5:
        return None
    scaled = us * 2.0**FLOAT_BITS
    words = scaled.astype(np.uint64)
    if (words == scaled).all():
        # Rounding leaves small values more digits than large ones. Division does not.
        small, large = _varying_bits(words[us < 0.5]), _varying_bits(words[(us >= 0.5) & (us < 1)])
        return small if small == large and small else None
    for bits in range(2, 41):  # beyond that, a float is too near to a whole number by chance
        if all((np.rint(x * (2**bits - 1)) / (2**bits - 1) == x).all() for x in (us[:8], us)):
            return bits
    return None


def _varying_bits(words: Block) -> int:
    """The place, counted from the top, of the last bit that varies."""
    varying = int(np.bitwise_or.reduce(words ^ words[:1])) if len(words) else 0
    return FLOAT_BITS + 1 - (varying & -varying).bit_length() if varying else 0
