"""How long it takes to see every kind of value."""

import math
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from prngfp._core.fold import block_fold
from prngfp._core.settings import settings_first
from prngfp._jit.kernels import kernel
from prngfp._support import checks
from prngfp._support.arrays import Block, Floats
from prngfp._support.call import call
from prngfp.stats._toolkit.counting import bin_numbers
from prngfp.stats._toolkit.edges import in_bins
from prngfp.stats._toolkit.findings import Finding
from prngfp.stats._toolkit.folds import Test, verdict
from prngfp.stats._toolkit.pearson import distinct_chances, fit_of_counts

_SECONDS_PER_COUPON = 1.5e-7


class _Collections(NamedTuple):
    counts: Block
    held: int = 0
    length: int = 0


def _step(kinds: int, album: _Collections, values: Floats) -> _Collections:
    coupons, rest = bin_numbers(values, kinds), ((1 << kinds) - 1, album.held, album.length)
    if _collect.repays(len(values) * _SECONDS_PER_COUPON):
        return _Collections(album.counts, *_collect(album.counts, coupons, *rest))
    return _Collections(album.counts, *_collect.plain(album.counts, coupons.tolist(), *rest))


def _finish(kinds: int, longest: int, album: _Collections) -> Finding:
    complete = distinct_chances(kinds, longest)[:, kinds]
    finding = fit_of_counts(album.counts, np.diff(complete, prepend=0, append=1))
    return replace(finding, details=finding.details | {"collections": int(album.counts.sum())})


def _needs(kinds: int, longest: int, wanted: int, album: _Collections) -> int:
    left = wanted - int(album.counts.sum())
    to_finish = min(kinds - album.held.bit_count(), longest - album.length)
    return left and to_finish + (left - 1) * kinds


@settings_first("sample")
def coupon_collector(
    kinds: int = 5, collections: int | None = None, longest: int | None = None
) -> Test:
    """Knuth's test on how many coupons, each `floor(u * kinds)`, it takes to hold every kind.

    A collection is given up after `longest` coupons: by default, about one in a thousand is.
    Given `collections`, it stops after that many, so it can read an endless stream.

    >>> import itertools
    >>> outcome = coupon_collector(kinds=2, collections=100)(itertools.cycle([0.2, 0.7]))
    >>> outcome.n, outcome.passed()
    (200, False)

    See also: `gap`, `poker`.
    """
    kinds = checks.integer("kinds", kinds, 2, 62)
    wanted = 0 if collections is None else checks.integer("collections", collections, 1)
    if longest is None:
        longest = math.ceil(math.log(1000 * kinds) / -math.log1p(-1 / kinds))
    longest = checks.integer("longest", longest, kinds, 10_000)
    step, finish = partial(_step, kinds), partial(_finish, kinds, longest)
    needs = partial(_needs, kinds, longest, wanted) if wanted else None
    fold = block_fold(step, lambda: _Collections(np.zeros(longest + 2, np.int64)), finish, needs)
    meaning = "The values cover their range too quickly or too slowly."
    origin = call(coupon_collector, kinds=kinds, collections=wanted or None, longest=longest)
    return verdict(origin, "coupon collector", meaning, fold, in_bins(kinds))


@kernel
def _collect(counts: Block, coupons: Any, full: int, held: int, length: int) -> tuple[int, int]:
    """`held` has a bit for each kind collected. The last cell counts collections given up."""
    longest = len(counts) - 2
    for coupon in coupons:
        held |= 1 << coupon
        length += 1
        if held == full or length == longest:
            counts[length + (held != full)] += 1
            held = length = 0
    return held, length
