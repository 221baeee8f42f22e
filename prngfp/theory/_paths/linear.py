"""Sums of whole multiples of unknown integers, each of which is uniform on a range.

A question about a sum is answered by narrowing its unknowns, which is a choice of the path.
"""

from math import gcd, prod
from typing import NamedTuple

from prngfp._support.display import readable
from prngfp.theory._paths.tree import MAX_VALUES, Path


class Unknown:
    """Any integer from `low` to `high`, independent of the others. Or else equal to `parts`."""

    __slots__ = ("high", "low", "parts")

    def __init__(self, size: int) -> None:
        self.low, self.high = 0, size - 1
        self.parts: Sum | None = None


class Sum(NamedTuple):
    terms: dict[Unknown, int]
    constant: int


def add(a: Sum, b: Sum, factor: int = 1) -> Sum:
    """a + factor * b."""
    terms = dict(a.terms)
    for unknown, multiple in b.terms.items():
        terms[unknown] = terms.get(unknown, 0) + factor * multiple
    return Sum(terms, a.constant + factor * b.constant)


def scale(a: Sum, factor: int, shift: int = 0) -> Sum:
    return Sum({x: factor * k for x, k in a.terms.items()}, factor * a.constant + shift)


def settle(a: Sum) -> Sum:
    """The same sum, in those unknowns that are still open."""
    terms: dict[Unknown, int] = {}
    constant, pending = a.constant, list(a.terms.items())
    for unknown, multiple in pending:
        if unknown.parts:
            constant += multiple * unknown.parts.constant
            pending += ((x, multiple * k) for x, k in unknown.parts.terms.items())
        elif unknown.low == unknown.high:
            constant += multiple * unknown.low
        else:
            terms[unknown] = terms.get(unknown, 0) + multiple
    return Sum({x: k for x, k in terms.items() if k}, constant)


def bounds(a: Sum) -> tuple[int, int]:
    """The least and the most that a settled sum can be."""
    low = high = a.constant
    for x, k in a.terms.items():
        low += k * (x.low if k > 0 else x.high)
        high += k * (x.high if k > 0 else x.low)
    return low, high


def example(a: Sum, place: float) -> int:
    """Its value when each unknown is that share of the way along its range."""
    terms, constant = settle(a)
    top, bottom = place.as_integer_ratio()
    return constant + sum(k * (x.low + (x.high - x.low) * top // bottom) for x, k in terms.items())


def value(path: Path, a: Sum, operation: str | None) -> int:
    """Try each value in turn. If they are too many, `operation` is refused, unless it is None."""
    terms, constant = settle(a)
    if operation and terms:
        check_count(path, prod(x.high - x.low + 1 for x in terms), operation)
    return constant + sum(k * _fix(path, x) for x, k in terms.items())


def is_negative(path: Path, a: Sum) -> bool:
    while True:
        a = settle(a)
        low, high = bounds(a)
        if high < 0 or low >= 0:
            return high < 0
        x, k = _widest(a)
        rest_low, rest_high = bounds(Sum({y: j for y, j in a.terms.items() if y is not x}, 0))
        # Outside these two cuts `x` decides, whatever the rest is.
        cuts = sorted(_first_across(k, a.constant + rest) for rest in (rest_low, rest_high))
        if _cut(path, x, cuts) == 1:
            value(path, Sum({x: 1}, 0), "a comparison of two wide draws")


def divide(path: Path, a: Sum, modulus: int) -> tuple[Sum, Sum]:
    """`divmod` by a positive constant."""
    a = settle(a)
    while True:
        # Whole multiples of the modulus go to the quotient as they are.
        terms, constant = settle(a)
        whole = {x: (k + (modulus - 1) // 2) // modulus for x, k in terms.items()}
        rest = settle(Sum({x: k - modulus * whole[x] for x, k in terms.items()}, constant))
        low, high = (bound // modulus for bound in bounds(rest))
        if low == high:
            break
        x, k = _widest(rest)
        period = modulus // gcd(k, modulus)
        if x.high - x.low + 1 >= 2 * period:
            _separate(path, x, period)
            continue
        check_count(path, min(high - low, prod(y.high - y.low + 1 for y in rest.terms)), "division")
        while low < high:
            middle = (low + high + 1) // 2
            below = is_negative(path, scale(rest, 1, -middle * modulus))
            low, high = (low, middle - 1) if below else (middle, high)
        break
    return Sum(whole, low), scale(rest, 1, -low * modulus)


def check_count(path: Path, count: int, operation: str) -> None:
    if count > MAX_VALUES:
        path.refuse(f"{operation}, which would need each of {readable(count)} values in turn")


def _fix(path: Path, x: Unknown) -> int:
    x.low = x.high = x.low + path.choose(x.high - x.low + 1)
    return x.low


def _widest(a: Sum) -> tuple[Unknown, int]:
    return max(a.terms.items(), key=lambda term: abs(term[1]) * (term[0].high - term[0].low))


def _first_across(k: int, constant: int) -> int:
    """The least x from which the sign of k * x + constant is that of its far right."""
    return -(constant // k) if k > 0 else constant // -k + 1


def _cut(path: Path, x: Unknown, cuts: list[int]) -> int:
    """Narrow `x` to one of the pieces that `cuts` leave of its range, and say which."""
    edges = [x.low, *(min(max(cut, x.low), x.high + 1) for cut in cuts), x.high + 1]
    piece = path.pick([edges[i + 1] - edges[i] for i in range(len(cuts) + 1)])
    x.low, x.high = edges[piece], edges[piece + 1] - 1
    return piece


def _separate(path: Path, x: Unknown, period: int) -> None:
    """Over whole periods, the quotient and the remainder of `x` are independent and uniform."""
    start, end = -(-x.low // period), (x.high + 1) // period
    if _cut(path, x, [start * period, end * period]) == 1:
        x.parts = Sum({Unknown(end - start): period, Unknown(period): 1}, start * period)
