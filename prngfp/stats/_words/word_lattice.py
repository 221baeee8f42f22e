"""A search for the planes on which points of successive words lie, by lattice reduction."""

import math
from dataclasses import replace
from functools import partial
from operator import mul
from typing import NamedTuple

from prngfp._core.settings import settings_first
from prngfp._support import checks
from prngfp._support.arrays import Block
from prngfp._support.call import call
from prngfp.stats._toolkit.findings import Finding
from prngfp.stats._toolkit.merging import Least, summing
from prngfp.stats._toolkit.scores import least_of
from prngfp.stats._toolkit.words import WordTest, in_frames, word_test

_MOST_BITS = 4097
_FRESH = 12  # points, on which a relation is confirmed
_CERTAIN = 1e-15  # the p-value below which a lattice that is too fine to fail earns a note

_Points = list[list[int]]


class _Relation(NamedTuple):
    p_value: float  # 1 if the lattice is too fine to count
    chance: float  # that random words would obey the relation as closely
    log_points: float  # the size of the lattice, as a power of two
    coefficients: str


class _Search(NamedTuple):
    modulus: int
    dimensions: int
    lowest: bool
    largest: float

    @property
    def searched(self) -> int:
        """The number of points from which the relation is found."""
        return self.dimensions * (2 if self.dimensions <= 8 else 1)

    @property
    def words(self) -> int:
        return self.dimensions * (1 + self.searched + _FRESH)


def _find_and_confirm(search: _Search, frame: Block) -> _Relation:
    modulus = min(search.modulus, 2**32) if search.lowest else search.modulus
    origin, *others = frame.reshape(-1, search.dimensions).tolist()
    points = [[(x - x0) % modulus for x, x0 in zip(p, origin, strict=True)] for p in others]
    coefficients = _short_relation(search, modulus, points[: search.searched])
    sums = [_centred(sum(map(mul, coefficients, p)), modulus) for p in points[search.searched :]]
    # The fresh points share no word, so their sums are independent, and uniform on these multiples.
    step = math.gcd(modulus, *coefficients)
    chance = min((2 * max(map(abs, sums)) + step) / modulus, 1.0) ** _FRESH
    # In low bits a multiplier hides the short coefficients, but the sums show their length.
    squared = sum(x * x for x in (sums if search.lowest else coefficients))
    squared = squared * 6 // _FRESH if search.lowest else squared
    log_points = _log_vectors_within(max(squared, 1), search.dimensions)
    p_value = chance if log_points < math.log2(search.largest) else 1.0
    return _Relation(p_value, chance, log_points, ", ".join(map(str, coefficients)))


def _centred(x: int, modulus: int) -> int:
    return (x + modulus // 2) % modulus - modulus // 2


def _log_vectors_within(squared: int, dimensions: int) -> float:
    """The log of how many integer vectors, up to sign, have at most that `squared` length.

    That is about the number of points in a lattice whose shortest relation has that length.
    """
    half = dimensions / 2
    return (half * (math.log(math.pi) + math.log(squared)) - math.lgamma(half + 1)) / math.log(
        2
    ) - 1


def _short_relation(search: _Search, modulus: int, points: _Points) -> list[int]:
    """Coefficients whose sum with each point is near 0, and which are small unless `lowest`."""
    from flint import fmpz_mat

    size, count = search.dimensions, len(points)
    # Many dimensions need few bits, and are reduced far faster without the rest.
    scale = modulus if search.lowest else min(modulus, 2 ** (512 // size))
    weight = modulus if search.lowest else 1
    rows = [
        [int(i == k) for k in range(size)] + [p[i] * scale // modulus * weight for p in points]
        for i in range(size)
    ]
    wraps = [[0] * size + [scale * weight * (j == k) for k in range(count)] for j in range(count)]
    reduced = [list(map(int, row)) for row in fmpz_mat(rows + wraps).lll().tolist()]
    useful = (row for row in reduced if any(c % modulus for c in row[:size]))
    return [
        _centred(c, modulus) for c in min(useful, key=lambda row: sum(x * x for x in row))[:size]
    ]


_State = tuple[int, Least]  # the searches made, and the best relation


def _step(search: _Search, state: _State, frames: Block) -> _State:
    return state if state[0] else (1, Least(_find_and_confirm(search, frames[0])))


def _finish(state: _State) -> Finding:
    searches, best = state[0], _Relation(*state[1])
    size = f"about 2**{best.log_points:.0f} points"
    details = {
        "where": f"a lattice of {size}" if best.chance < _CERTAIN else "no lattice is certain",
        "coefficients": tuple(map(int, best.coefficients.split(", "))),
        "log2_points": best.log_points,
    }
    found = least_of(best.p_value, searches, details)
    if best.p_value == best.chance:
        return found
    note = f"The words lie on a lattice of {size}, which is too fine to count as a failure."
    return replace(found, p_value=1.0, lower_tail=1.0, caution=note * (best.chance < _CERTAIN))


@settings_first("words")
def word_lattice(
    bits: int = 32,
    dimensions: int = 8,
    *,
    lowest: bool = False,
    largest: int | None = 2**100,
    modulus: int | None = None,
) -> WordTest:
    """A search for small integers c for which the sum of c[i] * x[n + i] is nearly constant.

    LLL finds them from the first words, and the p-value comes from the next: 232 words in all for
    8 `dimensions`. A lattice of over `largest` points is harmless, and gets a p-value of 1 and a
    `note`. With `lowest`, it takes up to 32 low bits of each word, and allows any c. A `modulus`
    takes the place of 2**bits.

    >>> import prngfp as pf
    >>> xs = pf.take(250)(pf.integers(pf.lehmer(a=2**40 + 12345, m=2**61 - 1, seed=1)))
    >>> word_lattice()(x >> 29 for x in xs).details["where"]
    'a lattice of about 2**58 points'

    See also: `word_spacings`, `prngfp.theory.spectral`, `stress`.
    """
    span = 2 ** checks.integer("bits", bits, 8, _MOST_BITS)
    span = span if modulus is None else checks.integer("modulus", modulus, 2**8, 2**_MOST_BITS)
    dimensions = checks.integer("dimensions", dimensions, 2, 48)
    if checks.flag("lowest", lowest) and span.bit_count() > 1:
        raise ValueError(f"modulus must be a power of two for lowest=True, got {span}")
    limit = math.inf if largest is None else checks.integer("largest", largest, 2)
    search = _Search(span, dimensions, lowest, limit)
    fold = summing(partial(_step, search), lambda: (0, Least()), _finish)
    meaning = (
        "Points made of successive words lie on a few parallel planes, as those of a congruential "
        "generator do. That biases integrals and searches."
    )
    options = {"lowest": lowest, "largest": largest, "modulus": modulus}
    origin = call(word_lattice, bits=bits, dimensions=dimensions, **options)
    return word_test(origin, "word lattice", meaning, span, in_frames(search.words, fold))
