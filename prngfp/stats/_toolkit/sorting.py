"""Sorting millions of keys, which NumPy does several times slower on some processors."""

import numpy as np

from prngfp._jit.kernels import kernel
from prngfp._support.arrays import Block

_LARGE = 2**20
_SECONDS_PER_KEY = 4e-8
_DIGITS = 2**11
_FEW = 32  # keys, which are left to the insertion sort


@kernel
def _radix_sort(keys: Block, spare: Block) -> None:
    """Splits each stretch by the leading bits of its own range, so skewed keys cost little more."""
    places = np.empty(_DIGITS + 1, np.uint32)
    stretches = [(0, len(keys))]
    while stretches:
        start, end = stretches.pop()
        part = keys[start:end]
        least = most = part[0]
        for i in range(len(part)):
            least, most = min(least, part[i]), max(most, part[i])
        if least == most:
            continue
        shift = 0
        while (most - least) >> shift >= min(_DIGITS, 2 * len(part)):
            shift += 1
        digits = ((most - least) >> shift) + 1
        places[: digits + 1] = 0
        for i in range(len(part)):
            places[np.uint32((part[i] - least) >> shift) + 1] += 1
        for digit in range(digits):
            if places[digit + 1] > _FEW:
                first = start + places[digit]
                stretches.append((first, first + places[digit + 1]))
            places[digit + 1] += places[digit]
        for i in range(len(part)):
            at = np.uint32((part[i] - least) >> shift)
            spare[places[at]] = part[i]
            places[at] += 1
        for i in range(len(part)):
            part[i] = spare[i]
    for i in range(1, len(keys)):
        key = keys[i]
        while i and keys[i - 1] > key:
            keys[i] = keys[i - 1]
            i -= 1
        keys[i] = key


def sort(keys: Block) -> None:
    """`keys.sort()`, for fewer than 2**32 integers or doubles of 64 bits, none of them negative."""
    if len(keys) >= _LARGE and _radix_sort.repays(len(keys) * _SECONDS_PER_KEY):
        _radix_sort(keys.view(np.int64), np.empty(len(keys), np.int64))
    else:
        keys.sort()
