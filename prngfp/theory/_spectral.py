"""The spectral test (Coveyou and MacPherson 1967; Knuth, section 3.3.4)."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, dataclass
from itertools import islice
from math import exp, log
from typing import Any

from prngfp._support import checks
from prngfp._support.display import Table, Tabular, brief, readable
from prngfp.theory._shortest import Vector, norm_squared, reduced, shortest

MAX_MODULUS = 2**512
# Hermite's constant to the power t, which bounds how far apart the planes can be.
_HERMITE = {2: 4 / 3, 3: 2, 4: 4, 5: 8, 6: 64 / 3, 7: 64, 8: 256}


@dataclass(frozen=True)
class Lattice:
    """How successive t-tuples lie: on parallel planes, 1/nu apart, whose normal is `vector`.

    `merit` is nu over the best that any lattice could reach, from 0 to 1. `planes` is how many
    cross the unit cube when c = 0; an increment can shift one more into it.
    """

    dimension: int
    nu_squared: int
    merit: float
    planes: int
    vector: tuple[int, ...]


@dataclass(frozen=True, repr=False)
class Spectrum(Tabular, Mapping[int, Lattice]):
    """A mapping from dimension to `Lattice`."""

    a: int
    m: int
    _lattices: tuple[Lattice, ...]

    def __getitem__(self, dimension: int) -> Lattice:
        return {lattice.dimension: lattice for lattice in self._lattices}[dimension]

    def __iter__(self) -> Iterator[int]:
        return (lattice.dimension for lattice in self._lattices)

    def __len__(self) -> int:
        return len(self._lattices)

    @property
    def merit(self) -> float:
        """The worst merit of all the dimensions."""
        return min(lattice.merit for lattice in self._lattices)

    def to_dict(self) -> dict[str, Any]:
        """Plain data, whose `"lattices"` are rows for `pandas.DataFrame`."""
        rows = [asdict(lattice) for lattice in self._lattices]
        return {"a": self.a, "m": self.m, "merit": self.merit, "lattices": rows}

    def _table(self) -> Table:
        rows = [(x.dimension, x.nu_squared, x.merit, x.planes, x.vector) for x in self._lattices]
        title = f"Spectral test of a = {readable(self.a)}, m = {readable(self.m)}"
        return Table(["dimension", "nu squared", "merit", "planes", "shortest vector"], rows, title)


def checked_dimensions(dimensions: Iterable[int]) -> list[int]:
    if not isinstance(dimensions, Iterable):
        raise TypeError(
            f"dimensions must be integers from 2 to 8, as in [3], got {brief(dimensions)}"
        )
    given = {checks.integer("each of dimensions", t, 2, 8) for t in islice(dimensions, 100)}
    if not given:
        raise ValueError("dimensions must hold at least one integer from 2 to 8, got none")
    return sorted(given)


def dual_basis(a: int, m: int, t: int) -> list[Vector]:
    """A reduced basis of the vectors s with s1 + s2*a + ... + st*a**(t-1) = 0 modulo m."""
    rows = [[-pow(a, i, m), *(int(i == j) for j in range(1, t))] for i in range(1, t)]
    return reduced([[m] + [0] * (t - 1), *rows])


def merit_of(vector: Vector, m: int) -> float:
    t = len(vector)
    return exp((log(norm_squared(vector)) - log(_HERMITE[t]) / t) / 2 - log(m) / t)


def _lattice(a: int, m: int, t: int) -> Lattice:
    vector = shortest(dual_basis(a, m, t))
    planes = max(sum(map(abs, vector)) - 1, 1)
    return Lattice(t, norm_squared(vector), merit_of(vector, m), planes, vector)


def spectral(*, a: int, m: int, dimensions: Iterable[int] = range(2, 9)) -> Spectrum:
    """The exact spectral test of a multiplier, in dimensions from 2 to 8, for m up to 2**512.

    >>> randu = spectral(a=65539, m=2**31)[3]
    >>> randu.nu_squared, randu.vector, randu.planes
    (118, (9, -6, 1), 15)

    See also: `multipliers`.
    """
    m = checks.integer("m", m, 2, MAX_MODULUS)
    a = checks.integer("a", a, 0) % m
    return Spectrum(a, m, tuple(_lattice(a, m, t) for t in checked_dimensions(dimensions)))
