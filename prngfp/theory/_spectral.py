"""The spectral test (Coveyou and MacPherson 1967; Knuth, section 3.3.4)."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, dataclass
from itertools import islice
from math import exp, log
from operator import mul, neg
from typing import Any

from prngfp._core.generator import Generator
from prngfp._support import checks
from prngfp._support.display import Table, Tabular, brief, readable
from prngfp.theory._algebra.shortest import Vector, norm_squared, reduced, shortest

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

    a: Any  # the multiplier; for a recurrence, the tuple of the weights of x[n-1], x[n-2], ...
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
        a = ", ".join(map(readable, self.a)) if isinstance(self.a, tuple) else readable(self.a)
        title = f"Spectral test of a = {a}, m = {readable(self.m)}"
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


def dual_basis(a: int | Vector, m: int, t: int) -> list[Vector]:
    """A reduced basis of the vectors s for which s1*x1 + ... + st*xt is always 0 modulo m."""
    weights = (a,) if isinstance(a, int) else a
    order = len(weights)
    values = [[int(i == j) for j in range(order)] for i in range(order)]  # by the first few
    while len(values) < t:
        columns = zip(*values[: -order - 1 : -1], strict=True)
        values.append([sum(map(mul, weights, column)) % m for column in columns])
    rows = [[m * (i == j) for j in range(t)] for i in range(order)]
    rows += [
        [*map(neg, values[i]), *(int(i == j) for j in range(order, t))] for i in range(order, t)
    ]
    return reduced(rows)


def merit_of(vector: Vector, points: int) -> float:
    t = len(vector)
    return exp((log(norm_squared(vector)) - log(_HERMITE[t]) / t) / 2 - log(points) / t)


def _lattice(weights: Vector, m: int, t: int) -> Lattice:
    vector = shortest(dual_basis(weights, m, t))
    planes = max(sum(map(abs, vector)) - 1, 1)
    return Lattice(t, norm_squared(vector), merit_of(vector, m ** len(weights)), planes, vector)


def spectral(
    g: Generator | None = None,
    *,
    a: int | None = None,
    m: int | None = None,
    dimensions: Iterable[int] = range(2, 9),
) -> Spectrum:
    """The exact spectral test of a generator's state, or of a multiplier `a` modulo `m`.

    Dimensions go from 2 to 8, and m up to 2**512. A recurrence of order k fills the first k
    dimensions perfectly, so those are left out.

    >>> randu = spectral(a=65539, m=2**31)[3]
    >>> randu.nu_squared, randu.vector, randu.planes
    (118, (9, -6, 1), 15)
    >>> import prngfp as pf
    >>> spectral(pf.generator(lambda x: 65539 * x % 2**31, 1, 2**31))[3] == randu
    True

    See also: `multipliers`, `structure`.
    """
    if (g is None) == (a is None and m is None):
        raise TypeError(
            "spectral needs either a generator, or a= and m=, as in spectral(a=5, m=16)"
        )
    if g is not None and not (isinstance(g, Generator) and g.parameters):
        from prngfp.theory._algebra.recurrence import recurrence_of

        weights, m = recurrence_of(g)
    else:
        a, m = (a, m) if g is None else (g.parameters["a"], g.parameters["m"])
        weights = (checks.integer("a", a, 0),)
    m = checks.integer("m", m, 2, MAX_MODULUS)
    weights = tuple(weight % m for weight in weights)
    if not (chosen := [t for t in checked_dimensions(dimensions) if t > len(weights)]):
        raise ValueError(
            f"{g!r} is a recurrence of order {len(weights)}, whose lattice shows only in more "
            "dimensions than that, and the most is 8: stats.stress looks at longer lags"
        )
    lattices = tuple(_lattice(weights, m, t) for t in chosen)
    return Spectrum(weights[0] if len(weights) == 1 else weights, m, lattices)
