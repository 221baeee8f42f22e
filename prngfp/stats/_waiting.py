"""Tests on waiting times. They can stop by themselves, and never wait for ever."""

import math
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from prngfp._core.fold import Fold
from prngfp._jit.kernels import kernel
from prngfp._support import checks
from prngfp._support.arrays import Floats
from prngfp._support.display import call_text
from prngfp.stats._cells import Ints, Window, binned, fit_of_counts, tally, window
from prngfp.stats._chances import distinct_chances
from prngfp.stats._frame import Collector, Question, asking
from prngfp.stats._outcome import Finding, Outcome

_NARROWEST = 2.0**-16
_SECONDS_PER_COUPON = 1.5e-7


class _Gaps(NamedTuple):
    counts: Ints  # by length; the last cell takes all longer gaps
    gaps: int = 0
    read: int = 0
    waiting: int = 0  # values since the last hit


def _more_gaps(target: Window, state: _Gaps, values: Floats) -> _Gaps:
    hits = np.flatnonzero(target.holds(values))
    read = state.read + len(values)
    if not len(hits):
        return state._replace(read=read, waiting=state.waiting + len(values))
    lengths = hits.copy()
    lengths[0] += state.waiting
    lengths[1:] -= hits[:-1] + 1
    counts = tally(state.counts, np.minimum(lengths, len(state.counts) - 1))
    return _Gaps(counts, state.gaps + len(hits), read, len(values) - 1 - int(hits[-1]))


def _patience(target: Window, state: _Gaps) -> int:
    """How many more misses to allow. Random values run out of them with a chance below 1e-25."""
    return math.ceil((state.gaps + 12 * math.sqrt(state.gaps) + 70) / target.chance) - state.read


def _judge_gaps(target: Window, state: _Gaps) -> Finding:
    p = target.chance
    if _patience(target, state) <= 0:
        veto = (
            f"Only {state.gaps:,} of {state.read:,} values fell in {target}, "
            f"where about {state.read * p:,.0f} should."
        )
        return Finding(math.inf, 0.0, 1.0, details={"gaps": state.gaps}, veto=veto)
    # As in TestU01, each length has a cell of its own while it expects 10, and the rest share one.
    own = math.floor(math.log(10 / max(state.gaps * p, 1e-9)) / math.log1p(-p)) + 1
    last = own if own >= 1 / p else len(state.counts)  # with few gaps, merge neighbours instead
    last = min(last, len(state.counts) - 1)
    counts = np.append(state.counts[:last], state.counts[last:].sum())
    chances = np.append(p * (1 - p) ** np.arange(last), (1 - p) ** last)
    finding = fit_of_counts(counts, chances)
    return replace(finding, details=finding.details | {"gaps": state.gaps})


def gap(low: float = 0.0, high: float = 0.2, gaps: int | None = None) -> Fold[float, Outcome]:
    """Knuth's test on the number of values between visits to [low, high), which is geometric.

    Given `gaps`, it stops after that many, so it can read an endless stream. A stream that all
    but stops visiting fails at once.

    >>> import itertools
    >>> gap(gaps=1000)(itertools.cycle([0.6, 0.7])).note
    'Only 0 of 350 values fell in [0, 0.2), where about 70 should.'

    See also: `coupon_collector`, `weight_distribution`.
    """
    target = window(low, high)
    if target.chance < _NARROWEST:
        raise ValueError(f"high - low must be at least 2**-16, got {target.chance!r}")
    wanted = 0 if gaps is None else checks.integer("gaps", gaps, 1)
    longest = math.ceil(-25 / math.log1p(-target.chance))

    def needs(state: _Gaps) -> int:
        return min(wanted - state.gaps, _patience(target, state))

    collector = Collector(
        lambda: _Gaps(np.zeros(longest + 1, np.int64)),
        partial(_more_gaps, target),
        needs=needs if wanted else None,
    )
    meaning = "Values return to an interval after the wrong waiting times."
    return asking(
        call_text("gap", low=target.low, high=target.high, gaps=wanted or None),
        collector,
        Question("gap", meaning, partial(_judge_gaps, target)),
    )


@kernel
def _collect(counts: Ints, coupons: Any, full: int, held: int, length: int) -> tuple[int, int]:
    """`held` has a bit for each kind collected. The last cell counts collections given up."""
    longest = len(counts) - 2
    for coupon in coupons:
        held |= 1 << coupon
        length += 1
        if held == full or length == longest:
            counts[length + (held != full)] += 1
            held = length = 0
    return held, length


class _Album(NamedTuple):
    counts: Ints
    held: int = 0
    length: int = 0


def coupon_collector(
    kinds: int = 5, collections: int | None = None, longest: int | None = None
) -> Fold[float, Outcome]:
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

    def feed(album: _Album, values: Floats) -> _Album:
        coupons, rest = binned(values, kinds), ((1 << kinds) - 1, album.held, album.length)
        if _collect.repays(len(values) * _SECONDS_PER_COUPON):
            return _Album(album.counts, *_collect(album.counts, coupons, *rest))
        return _Album(album.counts, *_collect.function(album.counts, coupons.tolist(), *rest))

    def needs(album: _Album) -> int:
        left = wanted - int(album.counts.sum())
        to_finish = min(kinds - album.held.bit_count(), longest - album.length)
        return left and to_finish + (left - 1) * kinds

    def judge(album: _Album) -> Finding:
        complete = distinct_chances(kinds, longest)[:, kinds]
        finding = fit_of_counts(album.counts, np.diff(complete, prepend=0, append=1))
        return replace(finding, details=finding.details | {"collections": int(album.counts.sum())})

    collector = Collector(
        lambda: _Album(np.zeros(longest + 2, np.int64)), feed, needs=needs if wanted else None
    )
    meaning = "The values cover their range too quickly or too slowly."
    return asking(
        call_text("coupon_collector", kinds=kinds, collections=wanted or None, longest=longest),
        collector,
        Question("coupon collector", meaning, judge),
    )
