"""The shortest vector of an integer lattice: LLL, then Fincke and Pohst's enumeration."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import ceil, floor, sqrt

Vector = tuple[int, ...]

# Floats only steer the search, with this much room to spare. Lengths are compared exactly.
_SLACK = 1 + 1e-6


def norm_squared(vector: Sequence[int]) -> int:
    return sum(x * x for x in vector)


def reduced(rows: list[list[int]]) -> list[Vector]:
    from flint import fmpz_mat

    return [tuple(map(int, row)) for row in fmpz_mat(rows).lll().tolist()]


def _orthogonalised(basis: list[Vector], unit: int) -> tuple[list[list[float]], list[float]]:
    """Gram-Schmidt coefficients, and squared heights in `unit`s, by fraction-free elimination."""
    gram = [[sum(x * y for x, y in zip(u, v, strict=True)) for v in basis] for u in basis]
    coefficients, heights, previous = [], [], 1
    for k, row in enumerate(gram):
        pivot = row[k]
        coefficients.append([entry / pivot for entry in row])
        heights.append(float(min(Fraction(pivot, previous * unit), Fraction(10**12))))
        for i in range(k + 1, len(gram)):
            pairs = zip(gram[i], row, strict=True)
            gram[i] = [(own * pivot - gram[i][k] * other) // previous for own, other in pairs]
        previous = pivot
    return coefficients, heights


def shortest(basis: list[Vector]) -> Vector:
    """The shortest nonzero vector of a reduced basis. Ties are settled by the vectors alone."""
    size = len(basis)
    coefficients, heights = _orthogonalised(basis, min(map(norm_squared, basis)))

    def combinations(chosen: Vector, room: float) -> Iterator[Vector]:
        k = size - len(chosen) - 1
        if k < 0:
            yield chosen
            return
        centre = -sum(x * mu for x, mu in zip(chosen, coefficients[k][k + 1 :], strict=True))
        reach = sqrt(max(room, 0) / heights[k])
        for x in range(ceil(centre - reach), floor(centre + reach) + 1):
            yield from combinations((x, *chosen), room - heights[k] * (x - centre) ** 2)

    vectors = (
        tuple(
            sum(x * y for x, y in zip(xs, column, strict=True))
            for column in zip(*basis, strict=True)
        )
        for xs in combinations((), _SLACK)
        if any(xs)
    )
    return max(vectors, key=lambda v: (-norm_squared(v), -sum(map(abs, v)), v))
