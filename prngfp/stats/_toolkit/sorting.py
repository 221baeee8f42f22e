"""Sorting millions of keys and counting their repeats, faster than NumPy's sort allows."""

import numpy as np

from prngfp._jit.kernels import kernel
from prngfp._support.arrays import Block

_LARGE = 2**20
_WORTH_HASHING = 2**15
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


def count_repeats(keys: Block) -> int:
    """How many unsigned `keys` equal an earlier one."""
    if len(keys) >= _WORTH_HASHING and _sharing_a_hash.repays(len(keys) * _SECONDS_PER_KEY):
        bits = len(keys).bit_length() + 2
        once, twice = np.zeros((2, 2**bits // 64), np.uint64)
        keys = _sharing_a_hash(keys, np.uint64(64 - bits), once, twice)
    ordered = np.sort(keys)
    return int(np.count_nonzero(ordered[1:] == ordered[:-1]))


@kernel
def _sharing_a_hash(keys: Block, shift: np.uint64, once: Block, twice: Block) -> Block:
    """The few keys that may be repeats. `once` and `twice` have a bit for each hash."""
    odd, one, six, low = np.uint64(0x9E3779B97F4A7C15), np.uint64(1), np.uint64(6), np.uint64(63)
    for i in range(len(keys)):
        hashed = np.uint64(keys[i]) * odd >> shift
        word, bit = hashed >> six, one << (hashed & low)
        twice[word] |= once[word] & bit
        once[word] |= bit
    kept, count = np.empty_like(keys), 0
    for i in range(len(keys)):
        hashed = np.uint64(keys[i]) * odd >> shift
        kept[count] = keys[i]
        count += int(np.int64(twice[hashed >> six] >> (hashed & low) & one))
    return kept[:count]
