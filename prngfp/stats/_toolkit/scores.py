"""Null laws for the tests on words.

Most of those tests turn a table of counts into scores that are uncorrelated and standard normal
for random words. The scores fall into groups, from the simplest patterns to the most involved, so
that a flaw in a few of them is not drowned by the noise of the rest.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from prngfp._support.arrays import Block, Floats
from prngfp.stats._toolkit.findings import Finding
from prngfp.stats._toolkit.words import too_few

_LARGE_GROUP = 32
FAIR_COIN = np.array([[1.0, 1.0], [1.0, -1.0]])


class Group(NamedTuple):
    label: str
    size: int
    total: float  # of the squared scores
    largest: float


def group(label: str, scores: Floats) -> Group:
    squares = np.square(scores)
    return Group(label, squares.size, float(squares.sum()), float(squares.max(initial=0)))


def any_of(chance: Any, tries: Any) -> Any:
    """Sidak's rule: the chance that one of several independent tries succeeds."""
    return -np.expm1(tries * np.log1p(-np.minimum(chance, 1 - 2**-53)))


def _minus_log10(p_value: float) -> float:
    return -math.log10(max(p_value, 1e-300))


def _critical(tries: float, alpha: float) -> float:
    return _minus_log10(any_of(alpha, 1 / tries))


def least_of(least: float, tries: int, details: dict[str, Any]) -> Finding:
    """The finding for the `least` of several p-values, which allows for their number."""
    p_value = float(any_of(least, tries))
    critical = partial(_critical, tries)
    return Finding(_minus_log10(least), p_value, 1 - p_value, critical, details, "-log10(least p)")


def worst_of(findings: Sequence[Finding]) -> Finding:
    """The finding with the least p-value, which allows for their number."""
    worst = min(findings, key=attrgetter("p_value"))
    lower_tail = 1 - float(any_of(max(1 - worst.lower_tail, 0), len(findings)))
    return replace(least_of(worst.p_value, len(findings), worst.details), lower_tail=lower_tail)


def judge_groups(groups: Iterable[Group]) -> Finding:
    """The finding for the most extreme of the groups.

    A group's total follows the chi-square law. In a large group it may also be too small, and the
    largest score's share of it, which is independent of the total, follows a beta law.
    """
    from scipy.special import betainc, chdtr, chdtrc

    kept = [each for each in groups if each.size]
    if not kept:
        raise too_few()
    size, total, largest = np.array([each[1:] for each in kept], float).T
    large = size >= _LARGE_GROUP
    high, low = chdtrc(size, total), chdtr(size, total)
    share = np.minimum(largest / np.maximum(total, 1e-300), 1)
    peak = any_of(betainc(np.maximum(size - 1, 1) / 2, 0.5, 1 - share), size)
    p_values = np.minimum(
        np.where(large, 2 * np.minimum(high, low), high), np.where(large, peak, 1)
    )
    at = int(p_values.argmin())
    too_even = bool(large[at] and 2 * low[at] == p_values[at])
    details = {"where": kept[at].label, "too_even": too_even, "scores": int(size.sum())}
    return least_of(float(p_values[at]), len(kept) + int(large.sum()), details)


def transform(counts: Block, factors: Sequence[Floats]) -> Floats:
    """The Kronecker product of the `factors`, times `counts`. For coins it is Walsh's transform."""
    values = counts.astype(np.float64)
    for factor in reversed(factors):
        size = len(factor)
        # As a stack of small products, for which BLAS starts no threads.
        rows = math.gcd(len(factors[0]), len(values) // size)
        values = (values.reshape(-1, rows, size) @ factor.T).reshape(-1, size).T.ravel()
    return values


def kronecker_power(factor: Floats, power: int) -> Block:
    return np.kron(factor, kronecker_power(factor, power - 1)) if power else np.ones((1, 1))


_COINS = [kronecker_power(FAIR_COIN, power) for power in range(5)]


def parity_scores(counts: Block) -> Floats:
    """From the counts of all k-bit values: entry m scores the parity of the bits in mask m."""
    bits = len(counts).bit_length() - 1
    factors = [_COINS[min(4, left)] for left in range(bits, 0, -4)]
    return transform(counts, factors) / math.sqrt(counts.sum())


def split_scores(observed: Block, expected: Floats) -> Iterator[tuple[int, Floats]]:
    """Join 2**k cells in pairs, again and again, and score how each pair shares its count.

    It gives the width of the cells and their scores, where the counts suit the normal law.
    """
    width = 1
    while len(observed) > 1:
        left, wanted, others = observed[::2], expected[::2], expected[1::2]
        observed, expected = left + observed[1::2], wanted + others
        chance = wanted / np.maximum(expected, 1e-300)
        # A lopsided split is skewed, and needs a larger count.
        usable = np.minimum(wanted, others) >= 16 + 2000 * (1 - 2 * chance) ** 2
        count, chance = observed[usable], chance[usable]
        spread = np.sqrt(np.maximum(count, 1) * chance * (1 - chance))
        yield width, (left[usable] - count * chance) / spread
        width *= 2


def two_sided_count(count: int, mean: float, variance: float, error: float = 0.0) -> Finding:
    """The finding for a count of rare events, too high or too low.

    Its law is Poisson's, or if its variance is smaller the binomial law with the same two moments.
    The `mean` may be off by the share `error`. Once so much has been counted that this would show,
    the count is judged against the nearest mean that is allowed.
    """
    from scipy.special import betainc, pdtr, pdtrc

    chance = 1 - variance / mean
    allowance = max(error * mean - math.sqrt(variance) / 4, 0)
    mean = min(max(count, mean - allowance), mean + allowance)
    if chance < 1e-4:
        high, low = pdtrc(count - 1, mean) if count else 1.0, pdtr(count, mean)
    elif count >= (tries := mean / chance):
        high, low = chance**tries, 1.0
    else:
        high = betainc(count, tries - count + 1, chance) if count else 1.0
        low = betainc(tries - count, count + 1, 1 - chance)
    p_value, beyond = min(2 * min(high, low), 1.0), 2 * (1 - max(high, low))
    details = {"count": count, "expected": mean, "too_even": bool(low < high)}
    return Finding(_minus_log10(p_value), p_value, 1 - beyond, _minus_log10, details, "-log10(p)")


def one_sided_count(count: int, at_least: float, above: float, details: dict[str, Any]) -> Finding:
    """The finding for a count that can only be too high, given the chances of its tail."""
    details = {"count": count, **details}
    return Finding(_minus_log10(at_least), at_least, 1 - above, _minus_log10, details, "-log10(p)")
