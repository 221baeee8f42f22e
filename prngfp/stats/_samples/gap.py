"""The waits between visits to an interval."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from prngfp._core.fold import block_fold
from prngfp._core.settings import settings_first
from prngfp._support import checks
from prngfp._support.arrays import Block, Floats
from prngfp._support.call import call
from prngfp._support.display import Table, brief
from prngfp._workings.text import Text
from prngfp.stats._toolkit.counting import MAX_CELLS, Window, tally, window
from prngfp.stats._toolkit.edges import with_marks
from prngfp.stats._toolkit.findings import Finding, Inconclusive
from prngfp.stats._toolkit.folds import Test, verdict, with_listing
from prngfp.stats._toolkit.pearson import compare_counts, fit_of_counts, span_text

_NARROWEST = 2.0**-16
_MOST_CELLS = 10_000


class _Gaps(NamedTuple):
    counts: Block  # by length; the last cell takes all longer gaps
    gaps: int = 0
    read: int = 0
    waiting: int = 0  # values since the last hit
    counting: bool = True  # whether the present wait is a gap


def _step(target: Window, state: _Gaps, values: Floats) -> _Gaps:
    hits = np.flatnonzero(target.holds(values))
    read = state.read + len(values)
    if not len(hits):
        return state._replace(read=read, waiting=state.waiting + len(values))
    lengths = hits.copy()
    lengths[0] += state.waiting
    lengths[1:] -= hits[:-1] + 1
    lengths = lengths if state.counting else lengths[1:]
    counts = tally(state.counts, np.minimum(lengths, len(state.counts) - 1))
    return _Gaps(counts, state.gaps + len(lengths), read, len(values) - 1 - int(hits[-1]))


def _finish(
    target: Window, fit: Callable[[float, _Gaps], Finding], hits: int, state: _Gaps
) -> Finding:
    """`hits` is how many visits come before the first gap."""
    p = target.chance
    if _patience(target, state) <= 0:
        veto = Text(
            "Only {hits:,} of {n:,} values fell in {target}, where about {expected:,.0f} should.",
            hits=state.gaps + hits * state.counting,
            n=state.read,
            target=str(target),
            expected=state.read * p,
        )
        return Finding(math.inf, 0.0, 1.0, details={"gaps": state.gaps}, veto=veto)
    finding = fit(p, state)
    return replace(finding, details=finding.details | {"gaps": state.gaps})


def _in_ample_cells(p: float, state: _Gaps) -> Finding:
    # As in TestU01, each length has a cell of its own while it expects 10, and the rest share one.
    own = math.floor(math.log(10 / max(state.gaps * p, 1e-9)) / math.log1p(-p)) + 1
    last = own if own >= 1 / p else len(state.counts)  # with few gaps, merge neighbours instead
    last = min(last, len(state.counts) - 1)
    counts = np.append(state.counts[:last], state.counts[last:].sum())
    chances = np.append(p * (1 - p) ** np.arange(last), (1 - p) ** last)
    return fit_of_counts(counts, chances)


def _in_given_cells(starts: tuple[int, ...], p: float, state: _Gaps) -> Finding:
    if not state.gaps:
        raise Inconclusive(Text("The sample holds no gap to count."))
    chances = -np.diff((1 - p) ** np.array(starts), append=0)
    counts, labels = np.add.reduceat(state.counts, starts), partial(_lengths, starts)
    return compare_counts(counts, chances * state.gaps, labels, chances_shown=True)


def _patience(target: Window, state: _Gaps) -> int:
    """How many more misses to allow. Random values run out of them with a chance below 1e-25."""
    return math.ceil((state.gaps + 12 * math.sqrt(state.gaps) + 70) / target.chance) - state.read


@settings_first("sample")
def gap(
    low: float = 0.0,
    high: float = 0.2,
    gaps: int | None = None,
    *,
    between_hits: bool = False,
    cells: int | Sequence[int] | None = None,
) -> Test:
    """Knuth's test on the number of values between visits to [low, high), which is geometric.

    Given `gaps`, it stops after that many, so it can read an endless stream. A stream that all
    but stops visiting fails at once.

    With `between_hits`, the wait for the first visit is no gap, as in most courses. `cells=6`
    counts gaps of 0 to 4, and of 5 or more; `cells=[0, 4, 8]` lists the shortest gap of each cell.
    Cells that you give are never merged, and it warns if one expects fewer than 5.

    >>> import itertools
    >>> gap(gaps=1000)(itertools.cycle([0.6, 0.7])).note
    'Only 0 of 350 values fell in [0, 0.2), where about 70 should.'

    See also: `coupon_collector`, `weight_distribution`.
    """
    target = window(low, high)
    if target.chance < _NARROWEST:
        raise ValueError(f"high - low must be at least 2**-16, got {target.chance!r}")
    wanted = 0 if gaps is None else checks.integer("gaps", gaps, 1)
    between_hits = checks.flag("between_hits", between_hits)
    if cells is None:
        fit, longest = _in_ample_cells, math.ceil(-25 / math.log1p(-target.chance))
    else:
        starts = _check_cells(cells, target.chance)
        fit, longest = partial(_in_given_cells, starts), starts[-1]
        cells = starts if np.ndim(cells) else len(starts)

    def start() -> _Gaps:
        return _Gaps(np.zeros(longest + 1, np.int64), counting=not between_hits)

    step, finish = partial(_step, target), partial(_finish, target, fit, int(between_hits))
    needs = (lambda state: min(wanted - state.gaps, _patience(target, state))) if wanted else None
    fold = with_listing(
        block_fold(step, start, finish, needs), partial(_listing, target, between_hits)
    )
    meaning = "Values return to an interval after the wrong waiting times."
    counted = {"between_hits": True} if between_hits else {}
    origin = call(
        gap, low=target.low, high=target.high, gaps=wanted or None, **counted, cells=cells
    )
    return verdict(origin, "gap", meaning, fold, with_marks([target.low, target.high]))


def _check_cells(cells: Any, p: float) -> tuple[int, ...]:
    """The shortest gap of each cell. None may be so long that its chance is below 1e-100."""
    farthest = min(math.floor(-230 / math.log1p(-p)), MAX_CELLS)
    if not np.ndim(cells):
        return tuple(range(checks.integer("cells", cells, 2, min(farthest + 1, _MOST_CELLS))))
    checks.integer("the number of cells", len(cells), 2, _MOST_CELLS)
    starts = tuple(checks.integer("each of cells", start, 0, farthest) for start in cells)
    if starts[0] or any(a >= b for a, b in pairwise(starts)):
        raise ValueError(f"cells must rise from 0, as [0, 4, 8] does, got {brief(cells)}")
    return starts


def _lengths(starts: tuple[int, ...], at: int) -> Text:
    return span_text(starts[at], starts[at + 1] - 1 if at + 1 < len(starts) else math.inf)


def _listing(target: Window, between_hits: bool, values: Floats, _: Finding) -> Table:
    places = np.flatnonzero(target.holds(values)) + 1
    lengths = np.diff(places if between_hits else [0, *places]) - 1
    notes = [
        Text(
            "A hit is a value in {target}. Its probability is $p = {p}$.",
            target=str(target),
            p=target.chance,
        ),
        Text("Hits are at positions {places}.", places=", ".join(map(str, places)) or "-"),
        Text("A gap is the number of values between two hits.")
        if between_hits
        else Text(
            "A gap is the number of values before a hit, from the last hit or from the start."
        ),
        Text("Gaps: {lengths}.", lengths=", ".join(map(str, lengths)) or "-"),
        Text("A gap of $k$ has probability $p (1 - p)^k$; one of $k$ or more, $(1 - p)^k$."),
    ]
    return Table((), (), notes=notes)
