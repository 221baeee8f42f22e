"""The assertion that a sampler has exactly the law that it should."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from numbers import Rational, Real
from typing import TYPE_CHECKING, Any

import numpy as np

from prngfp._support import checks
from prngfp._support.display import Figure, Table, brief
from prngfp.stats._toolkit.against import Against, describe, distribution_of
from prngfp.theory._law import (
    DEFAULT_LIMIT,
    Given,
    Law,
    chance_text,
    find_law,
    unresolved_in_words,
    value_cell,
)

if TYPE_CHECKING:
    from prngfp.theory._paths.explore import Found

__tracebackhide__ = True  # pytest then points at the caller's line

MAX_EXPECTED = 10**7
_ROUNDING = Fraction(1, 10**13)  # allowed where either side rests on a float that was rounded
_FAR_TAIL = 1e-15
_ROWS_SHOWN = 8

Chances = dict[Any, Fraction]


def assert_law(
    sampler: Callable[..., Any],
    expected: Mapping[Any, Any] | Against | Iterable[Any],
    *,
    given: Given = "random",
    tolerance: float = 0,
    limit: int = DEFAULT_LIMIT,
) -> None:
    """Fail unless every value of `sampler` has its expected chance, exactly or to `tolerance`.

    `expected` is a mapping of chances, a discrete distribution, or a collection of equally likely
    values. The rest is as in `prngfp.theory.law`. It is a proof, so it needs no seed.

    >>> assert_law(lambda rng: rng.randint(1, 6), range(1, 7))
    >>> assert_law(lambda rng: rng.getrandbits(2) % 3, range(3))
    Traceback (most recent call last):
    AssertionError: the sampler gives 0 with chance 1/2, not 1/3, as on the draw getrandbits(2) = 0
    value  chance  expected  difference
        0     1/2       1/3    0.166667
        1     1/4       1/3  -0.0833333
        2     1/4       1/3  -0.0833333
    """
    from prngfp.theory._paths.tree import NEGLIGIBLE

    allowed = Fraction(checks.real("tolerance", tolerance, 0, 1))
    wanted, is_rounded, chance_of = _read_expected(expected, allowed)
    found = find_law(sampler, given, limit)
    wanted |= {value: chance_of(value) for value in found.chances.keys() - wanted.keys()}
    slack = allowed + _ROUNDING * (is_rounded or found.is_rounded)
    gaps = {value: found.chances.get(value, 0) - chance for value, chance in wanted.items()}
    wrong = {
        value: gap
        for value, gap in gaps.items()
        # Rounding is no excuse for a value that should never come.
        if gap > (slack if wanted[value] else allowed + NEGLIGIBLE * is_rounded)
        or gap + found.unresolved < -slack
    }
    if wrong:
        raise AssertionError(_differences(found, wanted, wrong))
    worst = max(found.unresolved, found.unresolved + max(gaps.values()), -min(gaps.values()))
    if worst > slack and worst > NEGLIGIBLE:
        remedy = "raise limit, or pass" if found.reached_limit else "pass"
        raise AssertionError(
            f"the law is not proved, though nothing found is against it. "
            f"{unresolved_in_words(found)} Try a smaller case, {remedy} a tolerance."
        )


def _differences(found: "Found", wanted: Chances, wrong: Chances) -> str:
    from prngfp.theory._paths.draws import in_words

    ranked = sorted(wrong, key=lambda value: (value not in found.chances, -wrong[value]))
    absent = [value for value in wrong if value not in found.chances]
    first, least = ranked[0], "at least " * bool(found.unresolved)
    shown = [*ranked[: _ROWS_SHOWN - bool(absent)], *absent[:1]]
    rows = [
        (value_cell(x), _figure(wanted[x] + wrong[x]), _figure(wanted[x]), float(wrong[x]))
        for x in dict.fromkeys(shown)
    ]
    title = (
        f"the sampler gives {brief(first)} with chance {least}{rows[0][1]}, not {rows[0][2]}"
        + (f", as on {in_words(found.examples[first])}" if first in found.chances else "")
    )
    notes = [f"In all, {len(wrong):,} values are wrong."] * (len(wrong) > len(rows))
    if absent and not found.unresolved:
        notes.append(f"It never gives {', '.join(map(brief, absent[:3]))}.")
    notes += [unresolved_in_words(found)] * bool(found.unresolved)
    return Table(("value", "chance", "expected", "difference"), rows, title, notes).text()


def _figure(chance: Fraction) -> Figure:
    return Figure(chance_text(chance))


def _read_expected(
    expected: Any, tolerance: Fraction
) -> tuple[Chances, bool, Callable[[Any], Fraction]]:
    """The chances, whether they are rounded, and the chance of a value that is not among them."""
    from prngfp.theory._paths.values import frozen

    def nothing(_: object) -> Fraction:
        return Fraction(0)

    if hasattr(expected, "cdf"):
        return _read_distribution(distribution_of(expected, "expected"), nothing)
    if hasattr(expected, "items"):
        chances, is_rounded = _read_chances(expected.items())
        total = sum(chances.values())
        if abs(Fraction(total) - 1) > len(chances) * (tolerance + _ROUNDING):
            remedy = "is not complete" if isinstance(expected, Law) else "holds weights"
            raise ValueError(
                f"expected must have chances that add up to 1, got {float(total):.15g}: it "
                f"{remedy}" + ("" if isinstance(expected, Law) else ", so pass discrete(expected)")
            )
        return chances, is_rounded, nothing
    if not isinstance(expected, Iterable):
        raise TypeError(
            "expected must be a mapping of chances, a discrete distribution or equally likely "
            f"values, got {brief(expected)}{': pass theory.law of it' * callable(expected)}"
        )
    counts = Counter(map(frozen, islice(expected, MAX_EXPECTED + 1)))
    size = checks.integer("the number of expected values", counts.total(), 1, MAX_EXPECTED)
    shares = {n: Fraction(n, size) for n in set(counts.values())}
    return {value: shares[n] for value, n in counts.items()}, False, nothing


def _read_chances(pairs: Iterable[tuple[Any, Any]]) -> tuple[Chances, bool]:
    from prngfp.theory._paths.rationals import meant, to_fraction
    from prngfp.theory._paths.values import frozen

    chances: Chances = {}
    has_floats = is_rounded = False
    for value, given in pairs:
        number = checks.real(f"the chance of {brief(value)}", given, 0, math.inf)
        if isinstance(given, Rational | Decimal):
            chance = Fraction(given)
        else:
            near, is_plain = meant(number)
            chance, has_floats, is_rounded = to_fraction(near), True, is_rounded or not is_plain
        chances[frozen(value)] = chances.get(frozen(value), 0) + chance
    return chances, is_rounded or (has_floats and sum(chances.values()) != 1)


def _read_distribution(
    expected: Any, nothing: Callable[[Any], Fraction]
) -> tuple[Chances, bool, Callable[[Any], Fraction]]:
    if not expected.is_discrete:
        raise ValueError(
            f"expected must be discrete, got {describe(expected)}: use assert_distributed"
        )
    if expected.values:
        return *_read_chances((x, expected.pmf(x)) for x in expected.values), nothing
    low, high = expected.quantile(np.array([_FAR_TAIL, 1 - _FAR_TAIL])).tolist()
    values = low + np.arange(min(high - low + 1, MAX_EXPECTED // 10))
    chances, is_rounded = _read_chances(zip(values, expected.pmf(values), strict=True))
    return (
        chances,
        is_rounded,
        lambda x: Fraction(expected.pmf(x) if isinstance(x, Real) and x == x else 0),
    )
