"""The number that a float was meant to be, such as 3/10 for 0.1 + 0.2."""

from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeAlias

from flint import fmpq

Rational: TypeAlias = Any  # FLINT's `fmpq`, which is ten times as fast as `Fraction`

ZERO, ONE = fmpq(0), fmpq(1)
_fraction = lru_cache(maxsize=256)(Fraction)  # most values of a large law share a few chances
_PLAIN_BITS = 41  # a number that takes more to write could lie close to a float by accident
_PLAIN_DIGITS = 12
_ROUNDING = Fraction(1, 2**50)  # relative: what a few operations leave


@lru_cache(maxsize=2**16)
def meant(x: float) -> tuple[Rational, bool]:
    """A short fraction or decimal within rounding of `x`, and True. Or else `x`, and False."""
    exact = Fraction(x)
    top = abs(exact.numerator)
    if exact.denominator == 1 or top.bit_length() <= _PLAIN_BITS:
        return to_rational(exact), True
    for near in _convergents(exact):
        if abs(near - exact) <= abs(exact) * _ROUNDING:
            return to_rational(near), True
    typed = Decimal(repr(x))
    if len(typed.as_tuple().digits) <= _PLAIN_DIGITS:
        return to_rational(typed), True
    return to_rational(exact), False


def _convergents(x: Fraction) -> list[Fraction]:
    """The best approximations of `x`, for as long as they are short."""
    found, (top, bottom) = [], x.as_integer_ratio()
    before, now = (0, 1), (1, 0)
    while bottom:
        whole, rest = divmod(top, bottom)
        before, now = now, (whole * now[0] + before[0], whole * now[1] + before[1])
        if abs(now[0] * now[1]).bit_length() > _PLAIN_BITS:
            break
        found.append(Fraction(*now))
        top, bottom = bottom, rest
    return found


def to_rational(x: Fraction | Decimal) -> Rational:
    return fmpq(*x.as_integer_ratio())


def to_fraction(x: Rational) -> Fraction:
    return _fraction(int(x.p), int(x.q))


def to_float(x: Rational) -> float:
    return int(x.p) / int(x.q)
