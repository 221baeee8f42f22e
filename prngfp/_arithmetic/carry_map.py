"""Multiply-with-carry and its kin, whose words are the base-b digits of one fraction.

The fraction is the b-adic number x0 + x1 b + x2 b**2 + ... (Klapper and Goresky 1997). A step drops
its first digit, and the digits are periodic just when it lies from -1 to 0.
"""

from dataclasses import dataclass
from fractions import Fraction

from prngfp._arithmetic.orders import order_modulo

Vector = tuple[int, ...]  # the words, oldest first, and then the carry


@dataclass(frozen=True)
class CarryMap:
    base: int
    taps: Vector
    constant: int = 0

    def step(self, v: Vector) -> Vector:
        total = sum(tap * x for tap, x in zip(self.taps, v, strict=False)) + v[-1] + self.constant
        return (*v[1:-1], total % self.base, total // self.base)

    @property
    def modulus(self) -> int:
        """That of the multiplicative generator which it equals, up to its sign."""
        return self.base * _number(self.taps[::-1], self.base) - 1

    def jump(self, v: Vector, n: int) -> Vector:
        v, taken = self._settle(v, n)  # so backwards, it follows the cycle
        p, q = (-self._fraction(v)).as_integer_ratio()
        if taken == n or q == 1:
            return v
        moved = Fraction(-(p * pow(self.base, taken - n, q) % q), q)
        size = self.base ** len(self.taps)
        number = moved.numerator * pow(q, -1, size) % size
        digits = tuple(number // self.base**i % self.base for i in range(len(self.taps)))
        return (*digits, int((self._fraction((*digits, 0)) - moved) * self.modulus / size))

    def cycle_length(self, v: Vector) -> int:
        return order_modulo(self.base, self._fraction(self._settle(v, None)[0]).denominator)

    def _settle(self, v: Vector, most: int | None) -> tuple[Vector, int]:
        """`v` moved on to its cycle, in at most `most` steps; and how many it took."""
        taken = 0
        while taken != most and not (
            all(0 <= x < self.base for x in v[:-1]) and -1 <= self._fraction(v) <= 0
        ):
            v, taken = self.step(v), taken + 1
        return v, taken

    def _fraction(self, v: Vector) -> Fraction:
        b, lag = self.base, len(self.taps)
        early = (tap * _number(v[:i], b) * b ** (lag - i) for i, tap in enumerate(self.taps) if tap)
        return (sum(early) - _number(v, b) + Fraction(self.constant * b**lag, b - 1)) / self.modulus


def _number(digits: Vector, base: int) -> int:
    total = 0
    for digit in reversed(digits):
        total = total * base + digit
    return total
