"""R's own samplers, as stages over uniforms. On `uniforms(presets.r(seed))` they give R's numbers.

They follow R 3.6 and later, with its default `normal.kind` and `sample.kind`. Each reads the
uniforms that R would, so calls may take turns on one stream as they do in a script.
"""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import partial
from itertools import accumulate, islice, repeat
from numbers import Integral
from typing import Any, TypeVar, overload

import numpy as np

from prngfp._core.blocks import Bulk, Unpacked, endless, with_blocks
from prngfp._core.settings import settings_first
from prngfp._jit.kernels import kernel
from prngfp._support import checks
from prngfp._support.arrays import Block, Floats
from prngfp._support.call import call
from prngfp.variates._numerics.arguments import MAX_TABLE, as_pool, finite_numbers
from prngfp.variates._numerics.normal_scores import normals, standard_normal
from prngfp.variates._ported import equal_chances, weights
from prngfp.variates._ported.draws import (
    FEW,
    SECONDS_PER_DRAW,
    Method,
    by_constant,
    by_samples,
    fill,
)
from prngfp.variates._stage import RejectionLimit, Stage, by_groups, by_inversion

__all__ = ["rexp", "rnorm", "runif", "sample"]

T = TypeVar("T")

_TINY = 2**-53
_MOST_ITEMS = 45 * 10**14
_LN2 = math.log(2)
# The sums of log(2)**k / k!, which tend to 1. The logarithm has more digits than a float holds.
_TERMS = (Fraction("0.69314718055994530941723212") ** k / math.factorial(k) for k in range(1, 18))
_SUMS = tuple(map(float, accumulate(_TERMS)))


@settings_first("uniforms")
def runif(min: float = 0.0, max: float = 1.0) -> Stage[float]:
    """R's `runif(n, min, max)`. As in R, equal ends read no uniform.

    >>> import prngfp as pf
    >>> next(runif(2, 5)(pf.uniforms(pf.presets.r(42))))
    4.744418130489066

    See also: `prngfp.variates.uniform`.
    """
    low = checks.real("min", min)
    high = checks.real("max", max, low)
    width = checks.real("max - min", high - low)

    def stretch(u: Any) -> Any:
        return low + width * u

    sampler = partial(by_inversion, stretch, stretch) if width else partial(by_constant, low)
    return Stage(call(runif, min=low, max=high), sampler)


@settings_first("uniforms")
def rnorm(mean: float = 0.0, sd: float = 1.0) -> Stage[float]:
    """R's `rnorm(n, mean, sd)`: inversion of a fine uniform, made from two. `sd=0` reads none.

    >>> import prngfp as pf
    >>> list(pf.take(2)(rnorm()(pf.uniforms(pf.presets.r(42)))))
    [1.3709584471466685, -0.5646981713960887]

    See also: `prngfp.variates.normal`, which reads one uniform for each value.
    """
    mean, sd = checks.real("mean", mean), checks.real("sd", sd, 0)
    checks.real("abs(mean) + 10 * sd", abs(mean) + 10 * sd)

    def one(pair: tuple[float, float]) -> float:
        u = (math.floor(pair[0] * 2**27) + pair[1]) / 2**27
        return mean + sd * standard_normal(min(u or _TINY, 1 - _TINY))

    def many(pairs: Floats) -> Floats:
        u = (np.floor(pairs[:, 0] * 2**27) + pairs[:, 1]) * 2**-27
        u[u == 0] = _TINY
        return normals(np.minimum(u, 1 - _TINY, out=u), mean, sd)

    sampler = partial(by_groups, 2, one, many) if sd else partial(by_constant, mean)
    return Stage(call(rnorm, mean=mean, sd=sd), sampler)


@settings_first("uniforms")
def rexp(rate: float = 1.0) -> Stage[float]:
    """R's `rexp(n, rate)`, by Ahrens and Dieter's algorithm SA (CACM 15, 1972).

    >>> import prngfp as pf
    >>> next(rexp(3)(pf.uniforms(pf.presets.r(42))))
    0.06611227059462947

    See also: `prngfp.variates.exponential`, which reads one uniform for each value.
    """
    rate = checks.real("rate", checks.positive("rate", rate), 1e-300)
    return Stage(call(rexp, rate=rate), partial(_exponentials, 1 / rate))


def _exponential(uniforms: Iterator[float]) -> float:
    """A log(2) for each leading zero bit, then a part of one. StopIteration if the uniforms end."""
    whole, u = 0.0, 2 * (next(uniforms) or _TINY)
    while u <= 1:
        whole, u = whole + _LN2, 2 * u
    u -= 1
    if u <= _LN2:
        return whole + u
    count = next(k for k, total in enumerate(_SUMS, 1) if u <= total)
    return whole + min([next(uniforms) for _ in range(count)]) * _LN2


@overload
def sample(
    items: int, size: int | None = None, replace: bool = False, prob: Iterable[float] | None = None
) -> Stage[tuple[int, ...]]: ...
@overload
def sample(
    items: Iterable[T],
    size: int | None = None,
    replace: bool = False,
    prob: Iterable[float] | None = None,
) -> Stage[tuple[T, ...]]: ...
@settings_first("uniforms")
def sample(
    items: Any, size: int | None = None, replace: bool = False, prob: Iterable[float] | None = None
) -> Stage[tuple[Any, ...]]:
    """A stream of the results of R's `sample(items, size, replace, prob)`, as tuples.

    A whole number n stands for 1 to n, as in R. A list of one number stays that one item.

    >>> import prngfp as pf
    >>> next(sample(10)(pf.uniforms(pf.presets.r(42))))
    (1, 5, 10, 8, 2, 4, 6, 9, 7, 3)
    >>> next(sample("abcd", 3, prob=[0.1, 0.4, 0.2, 0.3])(pf.uniforms(pf.presets.r(42))))
    ('a', 'c', 'b')

    See also: `prngfp.variates.sample`, `prngfp.variates.discrete`.
    """
    if isinstance(items, Integral | float):
        items = range(1, checks.integer("items, as a number,", items, 1, _MOST_ITEMS) + 1)
    pool, replace = as_pool(items), checks.flag("replace", replace)
    n = checks.integer("the number of items", len(pool), 1, _MOST_ITEMS)
    size = checks.integer("size", n if size is None else size, 0, MAX_TABLE)
    if size > n and not replace:
        raise ValueError(f"size must be at most the {n:,} items unless replace=True, got {size:,}")
    given = None if prob is None else finite_numbers("prob", prob)
    method = _method(n, size, replace, None if given is None else _chances(given, n, size, replace))
    prob = None if given is None else tuple(given.tolist())
    origin = call(sample, pool, size=size, replace=replace, prob=prob)
    return Stage(origin, partial(by_samples, pool, method))


def _method(n: int, size: int, replace: bool, chances: Floats | None) -> Method:
    """R chooses among six algorithms, and each gives other numbers."""
    if chances is None:
        sparse = n > 10**7 and size <= n / 2
        without = equal_chances.by_hashing if sparse else equal_chances.by_removal
        return (equal_chances.with_replacement if replace else without)(n, size)
    if not replace:
        return weights.in_sequence(chances, size)
    probable = np.count_nonzero(n * chances > 0.1)
    return (weights.by_aliases if probable > 200 else weights.by_search)(chances, size)


def _chances(prob: Floats, n: int, size: int, replace: bool) -> Floats:
    if len(prob) != n:
        raise ValueError(f"prob must have a weight for each of the {n:,} items, got {len(prob):,}")
    if prob.min() < 0:
        raise ValueError(f"prob must not be negative, got {prob.min()} at position {prob.argmin()}")
    needed, positive = 1 if replace else max(size, 1), np.count_nonzero(prob)
    if positive < needed:
        raise ValueError(f"prob must have at least {needed:,} above 0, got {positive:,}")
    with np.errstate(over="ignore"):
        return prob / checks.real("the sum of prob", float(np.cumsum(prob)[-1]))


def _exponentials(scale: float, source: Unpacked, label: str) -> Iterator[float]:
    uniforms, bulk = source
    values = map(scale.__mul__, map(_exponential, repeat(uniforms)))

    def read(n: int) -> Block:
        if n < FEW or not _scan_exponentials.repays(n * SECONDS_PER_DRAW):
            return np.fromiter(islice(values, n), float)
        block = fill(_scan_exponentials, bulk.read, np.empty(n), RejectionLimit(label))
        return np.multiply(block, scale, out=block)

    extent = endless if bulk.endless else lambda: None
    return with_blocks(values, Bulk(f"{bulk.label} | {label}", read, extent))


@kernel
def _scan_exponentials(uniforms: Floats, out: Block, at: int) -> tuple[int, int]:
    used = 0
    while at < len(out) and used < len(uniforms):
        whole, u, count = 0.0, 2 * (uniforms[used] if uniforms[used] else _TINY), 0
        while u <= 1:
            whole, u = whole + _LN2, 2 * u
        u -= 1
        if u > _LN2:
            count = 2
            while u > _SUMS[count - 1]:
                count += 1
            if used + count >= len(uniforms):
                break
            least = 1.0
            for i in range(used + 1, used + 1 + count):
                least = min(least, uniforms[i])
            u = least * _LN2
        out[at] = whole + u
        at, used = at + 1, used + 1 + count
    return at, used
