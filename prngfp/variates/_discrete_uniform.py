"""Integers in a range, each equally likely."""

import math
from functools import partial, reduce
from typing import Any

import numpy as np

from prngfp._core.settings import settings_first
from prngfp._jit.kernels import kernel
from prngfp._support import checks
from prngfp._support.arrays import Block, Floats
from prngfp._support.call import call
from prngfp._workings.text import Text
from prngfp.variates._distribution import Discrete, Distribution, Probabilities, Quantiles
from prngfp.variates._stage import REJECTED, Sampler, by_inversion, by_rejection
from prngfp.variates._worked import Method, by_formula

# One uniform of 32 bits shares out this many cells to within 1 part in 4096. Beyond it, a uniform
# gives only its top 16 bits, as in R's `sample`.
MOST_CELLS = 2**20
_DIGIT_BITS = 16
_DIGITS = 1 << _DIGIT_BITS


@kernel
def cell(u: float, n: int) -> int:
    """The i for which i/n <= u < (i + 1)/n, as floats divide. 1.0 is in the last cell."""
    i = int(u * n)
    return min(i + ((i + 1) / n <= u) - (i / n > u), n - 1)


@settings_first("uniforms")
def discrete_uniform(low: int, high: int) -> Distribution[int]:
    """The integers from `low` to `high`, both included, each equally likely.

    Up to 2**20 integers, it is `low + floor(n * u)`. A wider range would show the coarseness of
    the uniforms, so it is drawn by rejection, from 16 bits of each.

    >>> list(discrete_uniform(1, 6)([0.0, 0.5, 1.0]))
    [1, 4, 6]

    See also: `discrete`, `sample`.
    """
    low = checks.integer("low", low, -(2**63), 2**63 - 1)
    high = checks.integer("high", high, low, 2**63 - 1)
    n = high - low + 1

    def quantile(u: float) -> int:
        top, bottom = u.as_integer_ratio()
        i = top * n // bottom
        return low + max(i - (i / n >= u), 0) if u < 1.0 else high

    def quantiles(u: Floats) -> Block:
        return np.fromiter(map(quantile, u.tolist()), np.int64, len(u))

    return Distribution(
        call(discrete_uniform, low=low, high=high),
        Quantiles(quantiles, quantile),
        Probabilities(lambda k: (k - low + 1) / float(n), lambda k: 1 / n),
        support=(low, high),
        moments=lambda: ((low + high) / 2, (n * n - 1) / 12),
        discrete=Discrete(),
        sampler=_by_cell(low, n) if n <= MOST_CELLS else _by_digits(low, n),
        method=partial(_worked_cells, low, n) if n <= MOST_CELLS else None,
    )


def _by_cell(low: int, n: int) -> Sampler:
    def one(u: float) -> int:
        return low + cell.function(u, n)

    def many(u: Floats) -> Block:
        if _cells.repays(len(u) * 3e-7):
            return _cells(u, n, low)
        return np.fromiter(map(one, u.tolist()), np.int64, len(u))

    return partial(by_inversion, one, many)


def _worked_cells(low: int, n: int) -> Method:
    def formula(u: float) -> Text:
        return Text("${low} + floor({n} * {u})$", u=u, low=low, n=n)

    return by_formula(lambda u: low + cell.function(u, n), formula)


def candidate(n: int, *uniforms: float) -> Any:
    """An integer of as many bits as n - 1 has, rejected unless it is below n."""
    digits = (min(int(u * _DIGITS), _DIGITS - 1) for u in uniforms)
    number = reduce(lambda high, low: high << _DIGIT_BITS | low, digits) >> _spare_bits(n)
    return number if number < n else REJECTED


def digits_below(n: int) -> int:
    """How many uniforms a trial of `candidate` reads."""
    return math.ceil((n - 1).bit_length() / _DIGIT_BITS)


def _spare_bits(n: int) -> int:
    return -(n - 1).bit_length() % _DIGIT_BITS


def _by_digits(low: int, n: int) -> Sampler:
    def trial(*uniforms: float) -> Any:
        number = candidate(n, *uniforms)
        return number if number is REJECTED else low + number

    def trials(rows: Floats) -> tuple[Block, Block]:
        digits = np.minimum(rows * _DIGITS, _DIGITS - 1).astype(np.uint64)
        numbers = reduce(lambda high, low: high << _DIGIT_BITS | low, digits.T) >> _spare_bits(n)
        return numbers.view(np.int64) + low, numbers <= n - 1  # the sum wraps to the right value

    return partial(by_rejection, digits_below(n), trial, trials)


@kernel
def _cells(u: Floats, n: int, low: int) -> Block:
    found, on_edge = np.empty(len(u), np.int64), False
    for i in range(len(u)):  # this vectorises, and only rounding at the edge of a cell misleads it
        place = u[i] * n
        found[i] = low + np.int32(min(place, n - 1.0))
        on_edge |= abs(place - np.rint(place)) < 1e-8
    if on_edge:
        for i in range(len(u)):
            found[i] = low + cell(u[i], n)
    return found
