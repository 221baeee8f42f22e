"""Text that holds the digits of a number, as in `int(str(x * x).zfill(8)[2:6])`, as arithmetic."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import reduce
from typing import Any

from prngfp._trace import graph
from prngfp._trace.graph import Term, Untraceable, add, bounds, less, select, sub
from prngfp._trace.paths import Digits, Path, as_digits, whole

_MAX_LENGTH = 300
_FORMAT = re.compile(r"(?:(?:0>|0)(\d+))?([bdx]?)")
_TEMPLATE = re.compile(r"\{0?(?::([^{}]*))?\}|%(0\d+d|d)")


def written(path: Path, value: Any, base: int = 10, prefix: str = "") -> Digits:
    """`str(value)`, `bin(value)` or `hex(value)`."""
    x = whole(value)
    path.fail_if(negative := less(x, 0), "may write a negative number as text")
    x = graph.assume(select(negative, 0, x), 0, high := max(bounds(x)[1], 0))
    if base == 10:
        powers = [10**k for k in range(1, _MAX_LENGTH + 1) if 10**k <= high]
        length = _total([1, *(less(power - 1, x) for power in powers)])
    else:
        size = base.bit_length() - 1
        length = add(graph.div(graph.bit_length(graph.shr(x, 1)), size), 1)
    return checked(Digits(x, length, 2 if high < 2 else base, prefix))


def formatted(path: Path, value: Any, spec: Any = "", /) -> Digits:
    """`format(value, "08d")` and the like."""
    if type(value) is Digits and spec == "":
        return value
    if not (type(spec) is str and (found := _FORMAT.fullmatch(spec))):
        raise Untraceable("formats text")
    return padded(written(path, value, {"b": 2, "x": 16}.get(found[2], 10)), int(found[1] or 0))


def filled_in(path: Path, template: str, value: Any, /) -> Digits:
    """`"{:08d}".format(value)` or `"%08d" % value`."""
    if not (found := _TEMPLATE.fullmatch(template)):
        raise Untraceable("formats text")
    return formatted(path, value, found[1] or found[2] or "")


def number(path: Path, text: Digits, base: int = 10) -> Term:
    """`int(text, base)`."""
    if base not in (2, 10, 16) or text.prefix not in ("", {2: "0b", 16: "0x"}.get(base)):
        raise Untraceable(f"reads text in base {base}")
    path.fail_if(graph.equal(text.length, 0), "may read a number from empty text")
    if base < text.base:
        largest = (less(base - 1, digit) for digit in _each_digit(text))
        path.fail_if(graph.any_of(largest), "may read a digit that is too large for its base")
    return in_base(text, base).value


def padded(text: Digits, size: Any) -> Digits:
    """`text.zfill(size)`."""
    size, own = whole(size), _bare(text).length
    length = select(less(own, size), size, own)
    return checked(replace(text, length=graph.assume(length, *map(max, bounds(own), bounds(size)))))


def joined(*parts: Any) -> Digits:
    """`"".join(parts)`."""
    texts = list(map(_bare, parts))
    base = max((text.base for text in texts), default=2)
    combine = graph.or_ if base == 2 else add  # the proofs can read an `or` of separate bits
    value: Term = 0
    for text in texts:
        shifted = _scaled(graph.mul, graph.shl, value, base, text.length)
        value = combine(shifted, in_base(text, base).value)
    return checked(Digits(value, _total([0, *(text.length for text in texts)]), base))


def zeros(count: Any) -> Digits:
    """`"0" * count`."""
    return padded(Digits(0, 0, 2), count)


def part(text: Digits, start: Term | None, stop: Term | None) -> Digits:
    """`text[start:stop]`."""
    if text.prefix and start == len(text.prefix) and stop is None:
        return replace(text, prefix="")
    size, start = _bare(text).length, start or 0
    end, longest = size if stop is None else _place(stop, size), bounds(size)[1]
    gap = graph.constant_gap(start, 0 if stop is None else stop)
    is_fixed = gap is not None and gap >= 0 and (stop is not None or gap > 0)
    length = graph.clamp(sub(end, _place(start, size)), 0, (gap or 0) if is_fixed else longest)
    after = graph.clamp(sub(size, end), 0, longest)
    value = _scaled(graph.div, graph.shr, text.value, text.base, after)
    return Digits(graph.mod(value, _power(text.base, length)), length, text.base)


def character(path: Path, text: Digits, index: Term) -> Digits:
    """`text[index]`."""
    size = _bare(text).length
    at = select(less(index, 0), add(index, size), index)
    path.fail_if(graph.or_(less(at, 0), graph.negate(less(at, size))), "may index past an end")
    after = graph.clamp(sub(sub(size, 1), at), 0, max(bounds(size)[1] - 1, 0))
    value = _scaled(graph.div, graph.shr, text.value, text.base, after)
    return Digits(graph.mod(value, text.base), 1, text.base)


def are_equal(a: Any, b: Any) -> Term:
    x, y = _bare(a), _bare(b)
    x, y = (in_base(each, max(x.base, y.base)) for each in (x, y))
    return graph.and_(graph.equal(x.value, y.value), graph.equal(x.length, y.length))


def method(text: Digits, name: str) -> Callable[..., Any]:
    def count(_: Path, digit: Any, /) -> Term:
        if text.base != 2 or type(digit) is not str or digit != "1":
            raise Untraceable("counts something other than the ones of a binary number")
        return graph.bit_count(text.value)

    def rjust(_: Path, size: Any, filler: Any, /) -> Digits:
        if type(filler) is not str or filler != "0":
            raise Untraceable("pads text with something other than zeros")
        return padded(text, size)

    methods = {"count": count, "rjust": rjust, "zfill": lambda _, size, /: padded(text, size)}
    if name not in methods:
        raise Untraceable(f"calls {name} on text that depends on the state")
    return methods[name]  # type: ignore[return-value]


def _bare(value: Any) -> Digits:
    if (text := as_digits(value)) is None or text.prefix:
        raise Untraceable("works on text that is not only digits")
    return text


def checked(text: Digits) -> Digits:
    if bounds(text.length)[1] > _MAX_LENGTH:
        raise Untraceable(f"may write a number of over {_MAX_LENGTH} digits")
    most = text.base ** bounds(text.length)[1] - 1
    return replace(text, value=graph.assume(text.value, 0, most))


def _place(index: Term, size: Term) -> Term:
    """Where a slice begins or ends."""
    at = select(less(index, 0), add(index, size), index)
    return graph.clamp(select(less(size, at), size, at), 0, bounds(size)[1])


def _total(terms: list[Term]) -> Term:
    return reduce(add, terms)


def _power(base: int, exponent: Term) -> Term:
    return graph.pick(exponent, *(base**k for k in range(bounds(exponent)[1] + 1)))


def _scaled(by_factor: Any, by_shift: Any, x: Term, base: int, places: Term) -> Term:
    scaled: Term = by_shift(x, places) if base == 2 else by_factor(x, _power(base, places))
    return scaled


def _each_digit(text: Digits) -> list[Term]:
    places = range(bounds(text.length)[1])
    return [graph.mod(graph.div(text.value, text.base**k), text.base) for k in places]


def in_base(text: Digits, base: int) -> Digits:
    """The same characters, as a number in another base."""
    if base == text.base:
        return text
    terms = (graph.mul(digit, base**k) for k, digit in enumerate(_each_digit(text)))
    return replace(text, value=_total([0, *terms]), base=base)
