"""What the searches share. Each takes integers, and their modulus if they came from floats."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from toolz import unique

from prngfp._core.generator import Generator
from prngfp.theory._algebra.shortest import reduced

REWOUND = 100_000  # integers, in search of the seed that a run began with
_FITTED = 24  # floats


class Guess(NamedTuple):
    bits: float  # that its constants and its state hold, which any values could have supplied
    build: Callable[[], Generator]


def denominators(us: list[float]) -> Iterator[int]:
    """Likely m, for floats that are x / m: one of up to about 2**48, and a power of two."""
    binary = max(u.as_integer_ratio()[1] for u in us)
    # Each m * u is within m * 2**-54 of an integer, which makes a short vector of this lattice.
    scaled = [round(Fraction(u) * 2**80) for u in islice(unique(us), _FITTED)]
    steps = [[2**80 * (i == j) for j in range(len(scaled) + 1)] for i in range(1, len(scaled) + 1)]
    p, q, *_ = (row[0] >> 27 for row in reduced([[2**27, *scaled], *steps]))
    for m in map(abs, (p, q, p + q, p - q)):  # a poor generator has other short vectors
        if 1 < m < binary and all(round(u * m) / m == u for u in us):
            yield m
            break
    if 1 < binary <= 2**64:
        yield binary
