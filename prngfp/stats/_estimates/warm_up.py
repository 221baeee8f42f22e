"""How long a run takes to settle, by the marginal standard error rule MSER-5."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from prngfp._core.fold import Fold, block_fold
from prngfp._core.settings import settings_first
from prngfp._support.arrays import Floats
from prngfp._support.call import call
from prngfp._support.display import Table, Tabular
from prngfp._support.warn import warn
from prngfp.stats._outcome import SmallSampleWarning
from prngfp.stats._toolkit.folds import finite, with_checks
from prngfp.stats._toolkit.sample import Sample

_BATCH = 5
_FEWEST_BATCHES = 10
_PARTS, _MOST_CORRELATION = 20, 0.6  # which independent parts pass 998 times in 1,000
_UNSETTLED = "The run is too short to show that it settles: make it longer, or look for a trend."


def _best_cut(means: Floats) -> int:
    """The cut, in the first half, that leaves the rest with the smallest standard error."""
    backwards = means[::-1] - means[-1]
    backwards /= np.abs(backwards).max() or 1
    kept = np.arange(1.0, len(means) + 1)
    squares = np.cumsum(backwards**2) - np.cumsum(backwards) ** 2 / kept
    return int(np.argmin((squares / kept**2)[::-1][: len(means) // 2 + 1]))


def _drifts(values: Floats) -> bool:
    """Whether the means of neighbouring parts are alike, by von Neumann's ratio.

    The cut alone cannot tell: in a run that wanders for ever, it falls almost anywhere.
    """
    size = len(values) // _PARTS
    scaled = values[-size * _PARTS :] / (np.abs(values).max() or 1)
    means = (scaled - scaled[0]).reshape(_PARTS, size).mean(axis=1)
    means -= means[0]  # so that equal means have no variance, even by rounding
    steps, spread = np.diff(means), _PARTS * means.var()
    return bool(steps @ steps < 2 * (1 - _MOST_CORRELATION) * spread)


@dataclass(frozen=True, repr=False)
class WarmUp(Tabular):
    """Drop the first `count` of `n` values. `int()` of it is that count, and it serves in slices.

    `settled` is False if the run still drifts after those, or is too short to tell.
    """

    count: int
    n: int
    settled: bool

    def __index__(self) -> int:
        return self.count

    def to_dict(self) -> dict[str, Any]:
        """The figures as plain data."""
        return asdict(self)

    def _table(self) -> Table:
        notes = [] if self.settled else [_UNSETTLED]
        return Table(("n", "values to drop"), [(self.n, self.count)], notes=notes)


@settings_first("sample")
def warm_up() -> Fold[float, WarmUp]:
    """How many of a run's first values to drop, because they still reflect how it started.

    The rule, MSER-5, averages the values in fives, and cuts where what remains has the smallest
    standard error. It looks in the first half only. It warns if the cut is near the end of that,
    or if what remains still drifts, as the waits of an overloaded queue do.

    >>> run = [90, 70, 50, 30, 20, 10, 5, 3, 2, 1] + [1, 2] * 45
    >>> found = warm_up()(run)
    >>> int(found), max(run[found:])
    (10, 2)

    See also: `batch_means`, for the mean of what remains.
    """
    return with_checks(call(warm_up), block_fold(Sample.add, Sample, _finish), finite)


def _finish(sample: Sample) -> WarmUp:
    values = np.concatenate(sample.blocks)
    batches = len(values) // _BATCH
    sixteenths = values[: batches * _BATCH].reshape(batches, _BATCH) / 16  # so sums stay finite
    cut = _best_cut(sixteenths.sum(axis=1)) if batches > 2 else 0
    is_early = batches >= _FEWEST_BATCHES and cut < 0.9 * (batches // 2)
    settled = is_early and not _drifts(values[_BATCH * cut :])
    if not settled:
        warn(f"warm_up: {_UNSETTLED}", SmallSampleWarning)
    return WarmUp(_BATCH * cut, len(values), settled)
