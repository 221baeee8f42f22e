"""An assertion on a mean, which reads as many values as it takes to be sure."""

import math
from collections.abc import Iterable, Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from prngfp._core.blocks import BLOCK, Read, unpack
from prngfp._support import checks
from prngfp._support.arrays import Floats, floats
from prngfp._support.data import check_sample
from prngfp._support.progress import progress
from prngfp.testing._distribution import refuse_not_finite

__tracebackhide__ = True

MAX_VALUES = 10**9
_FIRST_LOOK = 1000  # values
_GROWTH = 1.25  # from one look to the next
_UNSEEN = 2  # values are taken to keep to this many times the range that they have shown
_FEWEST_TO_FAIL = 2**18  # if there are so many, since rare values may yet mend the mean
_LONG_ENOUGH = 2**20  # values, to trust that they never vary or that too many more are needed


class _Seen(NamedTuple):
    n: int = 0
    mean: float = 0.0
    squares: float = 0.0  # of the distances from the mean
    least: float = math.inf
    most: float = -math.inf


def assert_mean(
    values: Iterable[float], expected: float, *, within: float, alpha: float = 1e-9
) -> None:
    """Fail unless `values` have the mean `expected`. It reads them lazily, until it is sure.

    The right mean passes, and one that is off by `within` or more fails, each except with chance
    `alpha`, so no seed needs fixing. That holds unless values far beyond all those read carry a
    part of the mean. If `values` end too soon, it fails and says how many it needs.

    >>> import prngfp as pf
    >>> assert_mean(pf.uniforms(pf.pcg64(1)), 0.5, within=0.01)

    See also: `assert_distributed`, `prngfp.stats.estimate_until`.
    """
    expected, within = checks.real("expected", expected), checks.positive("within", within)
    alpha = checks.level("alpha", alpha)
    check_sample(values, "assert_mean")
    for look, (seen, ended) in enumerate(_looks(unpack(values, "assert_mean")[1].read), 1):
        if not seen.n:
            raise ValueError("assert_mean needs at least one value, got an empty input")
        level = alpha / (look * (look + 1))  # these add up to alpha
        error, margin = abs(seen.mean - expected), _margin(seen, seen.n, level, expected)
        settled = ended or seen.least < seen.most or seen.n >= _LONG_ENOUGH
        if settled and error + margin < within:
            return
        found = f"the mean of {seen.n:,} values is {seen.mean:.6g} +/- {margin:.2g}"
        if settled and error > margin and (ended or seen.n >= _FEWEST_TO_FAIL):
            raise AssertionError(f"{found}, not {expected:g}, with alpha = {alpha:g}")
        needed = _needed(seen, within, alpha, expected) if ended or seen.n >= _LONG_ENOUGH else 0
        if ended or needed > MAX_VALUES:
            remedy = "give more" if needed <= MAX_VALUES else f"the limit is {MAX_VALUES:,}"
            raise AssertionError(
                f"{found}, which is too rough to tell whether it is within {within:g} of "
                f"{expected:g}. That needs about {needed:,} values: {remedy}, or widen `within`"
            )


def _margin(seen: _Seen, n: float, level: float, expected: float) -> float:
    """The empirical Bernstein bound of Maurer and Pontil (2009), for `n` values like those seen."""
    log, variance = math.log(4 / level), seen.squares / max(seen.n - 1, 1)
    # Values that have not varied may yet: they could mark a rare event, as 0 and 1 do.
    span = _UNSEEN * (seen.most - seen.least) or max(1.0, abs(seen.mean - expected))
    return math.sqrt(2 * variance * log / n) + 7 * span * log / (3 * max(n - 1, 1e-9))


def _needed(seen: _Seen, within: float, alpha: float, expected: float) -> int:
    """The values after which the margin is half of `within`, so that either verdict is reached."""
    margins = (
        (n, _margin(seen, n, alpha / look**2 / 2, expected)) for look, n in enumerate(_sizes(), 1)
    )
    n = next(n for n, margin in margins if n > 1e30 or (n > seen.n and margin < within / 2))
    digits = len(str(n)) - 2
    return int(round(n + 5 * 10 ** (digits - 1), -digits))


def _sizes() -> Iterator[int]:
    return (int(_FIRST_LOOK * _GROWTH**look) for look in count())


def _looks(read: Read) -> Iterator[tuple[_Seen, bool]]:
    """What has been seen at each size, and whether the input has ended."""
    seen = _Seen()
    for size in _sizes():
        with progress("assert_mean", size) as report:
            while seen.n < size:
                report(seen.n, "")
                wanted = min(size - seen.n, BLOCK)
                block = floats(read(wanted), "assert_mean", seen.n)
                refuse_not_finite(block, seen.n)
                seen = _after(seen, block) if len(block) else seen
                if len(block) < wanted:
                    yield seen, True
                    return
        yield seen, False


@np.errstate(over="ignore")
def _after(seen: _Seen, block: Floats) -> _Seen:
    n, shift = seen.n + len(block), float(block.mean()) - seen.mean
    squares = (
        seen.squares + float(block.var()) * len(block) + shift * shift * seen.n * len(block) / n
    )
    least, most = min(seen.least, float(block.min())), max(seen.most, float(block.max()))
    return _Seen(n, seen.mean + shift * len(block) / n, squares, least, most)
