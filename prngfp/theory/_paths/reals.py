"""A stand-in for a drawn uniform: an interval of real numbers, which each question narrows."""

import math
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any, NoReturn

import numpy as np

from prngfp.theory._paths.linear import check_count
from prngfp.theory._paths.rationals import ONE, ZERO, Rational, meant, to_float, to_rational
from prngfp.theory._paths.tree import Path
from prngfp.theory._paths.words import concrete

_HALF = ONE / 2


class Interval:
    """Its `members` are uniform on (low, high), and lie in that order."""

    __slots__ = ("high", "low", "members")

    def __init__(self, low: Rational, high: Rational, members: list["Uniform"]) -> None:
        self.low, self.high, self.members = low, high, members
        for member in members:
            member.interval = self


class Uniform:
    """A draw, which is `slope * t + offset` at its place t in an interval."""

    __slots__ = ("interval", "offset", "slope")
    interval: Interval

    def __init__(self) -> None:
        self.slope, self.offset = ONE, ZERO
        Interval(ZERO, ONE, [self])

    def example(self, place: float) -> tuple[float, float]:
        """A value that it may have, and the width of the stretch that this is taken from."""
        low, high, members = self.interval.low, self.interval.high, self.interval.members
        start, width = self.slope * low + self.offset, self.slope * (high - low)
        stretch = to_float(width) / len(members)
        inside = 0.1037 + 0.7937 * place  # clear of the ends, and of round numbers
        return to_float(start) + stretch * (members.index(self) + inside), abs(stretch)


Terms = tuple[tuple[Uniform, Rational], ...]


def _refusal(what: str) -> Callable[..., NoReturn]:
    return lambda real, *_: real.path.refuse(what)


class Real:
    """`constant`, plus multiples of one or two uniforms. Equality has chance 0, so is ignored."""

    __slots__ = ("constant", "path", "terms")
    stands_for_uniforms = True  # so that our stages do not turn it into a float

    def __init__(self, path: Path, terms: Terms, constant: Rational) -> None:
        self.path, self.terms, self.constant = path, terms, constant

    def _number(self, x: Any) -> Rational | None:
        if type(x) is int:
            return x
        x = concrete(x, "arithmetic on a word and a uniform")
        if isinstance(x, int | np.integer | np.bool_):
            return int(x)
        if isinstance(x, float | np.floating):
            if not math.isfinite(x):
                self.path.refuse(f"arithmetic on a uniform and {x}")
            number, is_plain = meant(float(x))
            self.path.tree.rounded |= not is_plain
            return number
        return to_rational(x) if isinstance(x, Fraction | Decimal) else None

    def _plus(self, other: Any, sign: int) -> Any:
        if type(other) is not Real:
            if (number := self._number(other)) is None:
                return NotImplemented
            return Real(self.path, self.terms, self.constant + sign * number)
        sums = dict(self.terms)
        for uniform, multiple in other.terms:
            sums[uniform] = sums.get(uniform, ZERO) + sign * multiple
        terms = tuple(term for term in sums.items() if term[1])
        if len(terms) > 2:
            self.path.refuse("a sum of more than two uniforms")
        return Real(self.path, terms, self.constant + sign * other.constant)

    def _times(self, factor: Rational) -> "Real":
        terms = tuple([(u, k * factor) for u, k in self.terms]) if factor else ()
        return Real(self.path, terms, self.constant * factor)

    def _factor(self, other: Any) -> Rational | None:
        if type(other) is Real:
            self.path.refuse("a product or a ratio of two uniforms")
        return self._number(other)

    def __add__(self, other: Any) -> Any:
        return self._plus(other, 1)

    def __sub__(self, other: Any) -> Any:
        return self._plus(other, -1)

    def __rsub__(self, other: Any) -> Any:
        return (-self)._plus(other, 1)

    def __mul__(self, other: Any) -> Any:
        factor = self._factor(other)
        return NotImplemented if factor is None else self._times(factor)

    def __truediv__(self, other: Any) -> Any:
        factor = self._factor(other)
        return NotImplemented if factor is None else self._times(ONE / factor)

    def __floordiv__(self, other: Any) -> float:
        return float(math.floor(self / other))

    def __mod__(self, other: Any) -> Any:
        return Real(self.path, self.terms, self.constant - self._whole(other))

    def _whole(self, divisor: Any) -> Rational:
        count: int = math.floor(self / divisor)
        return (self._factor(divisor) or ZERO) * count

    def __divmod__(self, other: Any) -> tuple[float, Any]:
        return self // other, self % other

    def __neg__(self) -> "Real":
        return self._times(-ONE)

    def __pos__(self) -> "Real":
        return self

    def __abs__(self) -> "Real":
        return -self if self._sign() < 0 else self

    def __bool__(self) -> bool:
        return bool(self.terms or self.constant)

    def _compare(self, other: Any, *signs: int) -> Any:
        if isinstance(other, float | np.floating) and not math.isfinite(other):
            return signs == (-1, 1) if math.isnan(other) else (-1 if other > 0 else 1) in signs
        difference = self._plus(other, -1)
        if difference is NotImplemented:
            return NotImplemented
        if difference.terms and signs in ((0,), (-1, 1)):
            return 0 not in signs
        return difference._sign() in signs

    def __lt__(self, other: Any) -> Any:
        return self._compare(other, -1)

    def __le__(self, other: Any) -> Any:
        return self._compare(other, -1, 0)

    def __gt__(self, other: Any) -> Any:
        return self._compare(other, 1)

    def __ge__(self, other: Any) -> Any:
        return self._compare(other, 0, 1)

    def __eq__(self, other: object) -> Any:
        return self._compare(other, 0)

    def __ne__(self, other: object) -> Any:
        return self._compare(other, -1, 1)

    def _in_places(self) -> tuple[list[Rational], Rational]:
        """The multiple of each uniform's place in its interval, and the constant."""
        constant = self.constant
        for uniform, multiple in self.terms:
            constant += multiple * uniform.offset
        return [multiple * uniform.slope for uniform, multiple in self.terms], constant

    def _bounds(self) -> tuple[Rational, Rational]:
        low = high = self.constant
        for uniform, multiple in self.terms:
            slope, offset = multiple * uniform.slope, multiple * uniform.offset
            left, right = slope * uniform.interval.low, slope * uniform.interval.high
            low += offset + (left if slope > 0 else right)
            high += offset + (right if slope > 0 else left)
        return low, high

    def _sign(self) -> int:
        slopes, constant = self._in_places()
        if not slopes:
            return int(constant > 0) - int(constant < 0)
        first = self.terms[0][0]
        if len(slopes) == 1:
            _split(self.path, first.interval, point := -constant / slopes[0])
            is_left = first.interval.high <= point
        else:
            low, high = self._bounds()
            if high <= 0 or low >= 0:
                return 1 if low >= 0 else -1
            second, slope, offset = self.terms[1][0], -slopes[1] / slopes[0], -constant / slopes[0]
            if first.interval is not second.interval:
                _stretch(second.interval, slope, offset)
            elif (slope, offset) != (1, 0):
                self.path.refuse("a second, different comparison of the same two uniforms")
            is_left = _precedes(self.path, first, second)
        return -1 if is_left == (slopes[0] > 0) else 1

    def __floor__(self) -> int:
        return self._floor(*self._bounds())

    def _floor(self, low: Rational, high: Rational) -> int:
        first, last = int(low.floor()), int(high.ceil()) - 1
        if first >= last:
            return first
        check_count(self.path, last - first, "int(), floor() or round() of a scaled uniform")
        uniform, multiple = self.terms[0]
        interval = uniform.interval
        if len(self.terms) > 1 or len(interval.members) > 1:
            while first < last:
                middle = (first + last + 1) // 2
                first, last = (first, middle - 1) if self < middle else (middle, last)
            return first
        # A uniform on its own takes all the whole steps in one choice.
        start, end = first + (low != first), last + (high == last + 1)
        is_even = end - start > last - first
        piece = 1 if is_even else self.path.pick([start - low, end - start, high - end])
        whole = start + self.path.choose(end - start) if piece == 1 else last if piece else first
        # Its place is now measured by the value of this sum, which saves dividing.
        uniform.slope = ONE / multiple
        uniform.offset = -self.constant * uniform.slope
        interval.low = ZERO + whole if piece else low
        interval.high = ONE + whole if piece < 2 else high
        return whole

    def __ceil__(self) -> int:
        return -math.floor(-self)

    def __int__(self) -> int:
        low, high = self._bounds()
        if low >= 0:
            return self._floor(low, high)
        return math.ceil(self) if self._sign() < 0 else math.floor(self)

    def __round__(self, digits: int | None = None) -> Any:
        unit = Fraction(10) ** -(digits or 0)
        scaled = self / unit
        if scaled.terms:
            whole = math.floor(Real(self.path, scaled.terms, scaled.constant + _HALF))
        else:
            whole = round(to_float(scaled.constant))
        return whole if digits is None else float(whole * unit)

    def round(self, decimals: int = 0, out: None = None) -> float:
        """What `np.round` calls."""
        return float(round(self, decimals))

    def __deepcopy__(self, _: object) -> "Real":
        return self

    __radd__, __rmul__, __trunc__, __copy__ = __add__, __mul__, __int__, __pos__
    __float__ = _refusal("float(), or a function such as log or sqrt, of a uniform")
    __pow__ = __rpow__ = _refusal("a power of a uniform")
    __rtruediv__ = __rfloordiv__ = __rmod__ = _refusal("division by a uniform")
    __hash__ = _refusal("a uniform as a key, or in a set")
    __repr__ = __str__ = __format__ = _refusal("a uniform turned into text")

    def __getattr__(self, name: str) -> Any:
        if not name.startswith("_") and (hasattr(float, name) or hasattr(np, name)):
            self.path.refuse(f"{name} of a uniform")
        raise AttributeError(f"'float' object has no attribute {name!r}")


def _split(path: Path, interval: Interval, point: Rational) -> None:
    """Put each member on one side of `point`. How many fall below it is binomial."""
    low, high, members = interval.low, interval.high, interval.members
    if low < point < high:
        n, left, right = len(members), point - low, high - point
        below = n - path.pick([math.comb(n, k) * left ** (n - k) * right**k for k in range(n + 1)])
        Interval(low, point, members[:below])
        Interval(point, high, members[below:])


def _stretch(interval: Interval, slope: Rational, offset: Rational) -> None:
    """Rename each place t as `slope * t + offset`. The draws stay as they are."""
    ends = slope * interval.low + offset, slope * interval.high + offset
    interval.low, interval.high = min(ends), max(ends)
    if slope < 0:
        interval.members.reverse()
    for member in interval.members:
        member.slope /= slope
        member.offset -= member.slope * offset


def _precedes(path: Path, u: Uniform, v: Uniform) -> bool:
    """Whether u has the lower place. Two intervals that overlap are cut alike, and then merged."""
    for x, y in (u, v), (v, u):
        for end in y.interval.low, y.interval.high:
            _split(path, x.interval, end)
    ours, theirs = u.interval, v.interval
    if ours.high <= theirs.low or theirs.high <= ours.low:
        return bool(ours.high <= theirs.low)
    if ours is not theirs:
        queues = ours.members[::-1], theirs.members[::-1]
        count = sum(map(len, queues))
        merged = [queues[path.pick(list(map(len, queues)))].pop() for _ in range(count)]
        Interval(ours.low, ours.high, merged)
    return u.interval.members.index(u) < u.interval.members.index(v)
