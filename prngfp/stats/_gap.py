"""The waits between visits to an interval."""

import math
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from prngfp._core.settings import settings_first
from prngfp._support import checks
from prngfp._support.arrays import Block, Floats
from prngfp._support.call import call
from prngfp.stats._toolkit.counting import Window, tally, window
from prngfp.stats._toolkit.edges import with_marks
from prngfp.stats._toolkit.findings import Finding
from prngfp.stats._toolkit.folds import Test, part, verdict
from prngfp.stats._toolkit.pearson import fit_of_counts

_NARROWEST = 2.0**-16


class _Gaps(NamedTuple):
    counts: Block  # by length; the last cell takes all longer gaps
    gaps: int = 0
    read: int = 0
    waiting: int = 0  # values since the last hit


def _step(target: Window, state: _Gaps, values: Floats) -> _Gaps:
    hits = np.flatnonzero(target.holds(values))
    read = state.read + len(values)
    if not len(hits):
        return state._replace(read=read, waiting=state.waiting + len(values))
    lengths = hits.copy()
    lengths[0] += state.waiting
    lengths[1:] -= hits[:-1] + 1
    counts = tally(state.counts, np.minimum(lengths, len(state.counts) - 1))
    return _Gaps(counts, state.gaps + len(hits), read, len(values) - 1 - int(hits[-1]))


def _finish(target: Window, state: _Gaps) -> Finding:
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


def _patience(target: Window, state: _Gaps) -> int:
    """How many more misses to allow. Random values run out of them with a chance below 1e-25."""
    return math.ceil((state.gaps + 12 * math.sqrt(state.gaps) + 70) / target.chance) - state.read


@settings_first("sample")
def gap(low: float = 0.0, high: float = 0.2, gaps: int | None = None) -> Test:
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
    step, finish = partial(_step, target), partial(_finish, target)
    needs = (lambda state: min(wanted - state.gaps, _patience(target, state))) if wanted else None
    fold = part(step, lambda: _Gaps(np.zeros(longest + 1, np.int64)), finish, needs)
    meaning = "Values return to an interval after the wrong waiting times."
    made = call(gap, low=target.low, high=target.high, gaps=wanted or None)
    return verdict(made, "gap", meaning, fold, with_marks([target.low, target.high]))
