"""Maps that are affine modulo m on several words: their jumps and exact periods."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from math import gcd
from typing import Any

from toolz import iterate

from prngfp._arithmetic import affine
from prngfp._arithmetic.factoring import partial_factors
from prngfp._arithmetic.orders import Unsettled, order, unit_factors

Vector = tuple[int, ...]
Row = tuple[tuple[tuple[int, int], ...], int]  # (word, weight) pairs, and a constant

_FACTORABLE = 4500


@dataclass(frozen=True)
class ModularMap:
    """Each row makes a new word. With fewer rows than words, the older words move down."""

    m: int
    size: int
    rows: tuple[Row, ...]

    def step(self, v: Vector) -> Vector:
        return (*v[len(self.rows) :], *(self._value(row, v) for row in self.rows))

    def modulo(self, divisor: int) -> "ModularMap":
        """What the map does to the remainders by a `divisor` of m."""
        rows = ((tuple((i, w % divisor) for i, w in row), c % divisor) for row, c in self.rows)
        return ModularMap(divisor, self.size, tuple(rows))

    @property
    def taps(self) -> Vector | None:
        """For a recurrence, the weight of each word in the next, from the oldest on."""
        weights = dict(self.rows[0][0])
        return tuple(weights.get(i, 0) for i in range(self.size)) if len(self.rows) == 1 else None

    def jump(self, v: Vector, n: int) -> Vector:
        """With f a polynomial that the map satisfies, n steps do what x**n modulo f does."""
        if self.size == 1:
            return (affine.advance(*self._scalar(v), n),)
        return self._action(v)(self._power_of_x(n))

    def cycle_length(self, v: Vector) -> int:
        if self.size == 1:
            try:
                return affine.period(*self._scalar(v))[1]
            except ValueError as error:
                raise Unsettled(str(error)) from None
        act = self._action(v := self.jump(v, self.longest_tail))
        f, multiple = self._polynomial, self._multiple_of_order()
        x = self._power_of_x(1)
        return order(x, *multiple, lambda y, n: y.pow_mod(n, f), lambda y: act(y) == v)

    @property
    def can_be_undone(self) -> bool:
        """Whether it is one-to-one: its determinant has an inverse."""
        determinant = self._polynomial[0] if self.taps is None else self.taps[0]
        return gcd(int(determinant), self.m) == 1

    @property
    def longest_tail(self) -> int:
        return (self.size + 1) * self.m.bit_length()

    def _scalar(self, v: Vector) -> tuple[int, int, int, int]:
        return dict(self.rows[0][0]).get(0, 0), self.rows[0][1], self.m, v[0] % self.m

    def _value(self, row: Row, v: Sequence[int], start: int = 0) -> int:
        return (sum(weight * v[start + word] for word, weight in row[0]) + row[1]) % self.m

    def _power_of_x(self, n: int) -> Any:
        f = self._polynomial
        x = self._ring([0, 1]) if n >= 0 else f.right_shift(1) * pow(-int(f[0]), -1, self.m)
        return x.pow_mod(abs(n), f)

    @cached_property
    def _ring(self) -> Any:
        from flint import fmpz_mod_poly_ctx

        return fmpz_mod_poly_ctx(self.m)

    @cached_property
    def _polynomial(self) -> Any:
        """The characteristic polynomial, times x - 1 if there are constants."""
        from flint import fmpz_mat

        if (taps := self.taps) is not None:
            coefficients = [*(-tap for tap in taps), 1]
        else:
            matrix = [[dict(row).get(i, 0) for i in range(self.size)] for row, _ in self.rows]
            coefficients = fmpz_mat(matrix).charpoly().coeffs()
        ring = self._ring
        return ring(coefficients) * ring([-1, 1] if any(c for _, c in self.rows) else [1])

    def _action(self, v: Vector) -> Callable[[Any], Vector]:
        """The function from a polynomial y to y(step) applied to `v`."""
        degree, ring = self._polynomial.degree(), self._ring
        if self.taps is None:
            histories, kept = list(zip(*islice(iterate(self.step, v), degree), strict=True)), 1
        else:
            values, kept = list(v), self.size
            for start in range(degree):
                values.append(self._value(self.rows[0], values, start))
            histories = [tuple(values)]
        # Reversed, so that a product of polynomials holds the sums of y[i] * history[i + j].
        tracks = [(ring(list(history[::-1])), len(history) - 1) for history in histories]

        def act(y: Any) -> Vector:
            products = ((y * track, last) for track, last in tracks)
            return tuple(int(each[last - j]) for each, last in products for j in range(kept))

        return act

    def _multiple_of_order(self) -> tuple[Counter[int], int]:
        from flint import fmpz_mod_poly_ctx

        found, rest = partial_factors(self.m)
        if rest > 1 or self.size > _FACTORABLE:
            raise Unsettled("its modulus or its polynomial is too large to factor")
        primes, unfactored = Counter[int](), 1
        for p, exponent in found.items():
            modulo_p = fmpz_mod_poly_ctx(p)([int(c) for c in self._polynomial.coeffs()])
            for factor, repeats in modulo_p.factor()[1]:
                units, hard = unit_factors(p, factor.degree())
                primes |= units + Counter({p: exponent - 1 + (repeats - 1).bit_length()})
                unfactored *= hard
        return primes, unfactored
