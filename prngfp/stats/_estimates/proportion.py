"""The chance of an event, with an interval that holds however rare the event is."""

import math
from functools import partial
from statistics import NormalDist

import numpy as np

from prngfp._core.fold import Fold, block_fold
from prngfp._core.settings import settings_first
from prngfp._support import checks
from prngfp._support.arrays import Block, Floats, floats
from prngfp._support.call import call
from prngfp.stats._estimates.batch_means import MAX_BATCHES, batch_estimate, run_caution
from prngfp.stats._estimates.estimate import (
    Estimate,
    bounded_estimate,
    cautioned,
    correlation_caution,
)
from prngfp.stats._estimates.moments import summary
from prngfp.stats._toolkit.batches import Run, add_to_run, empty_run
from prngfp.stats._toolkit.folds import with_checks


def _clopper_pearson(events: float, n: float, confidence: float) -> tuple[float, float]:
    from scipy.special import betaincinv

    tail = (1 - confidence) / 2
    low = float(betaincinv(events, n - events + 1, tail)) if events else 0.0
    high = float(betaincinv(events + 1, n - events, 1 - tail)) if events < n else 1.0
    return low, high


def _finish(confidence: float, batches: int | None, run: Run) -> Estimate:
    n = run.sums.n
    share = round(summary(run.sums).mean * n) / n
    worth, caution = independent_worth(confidence, batches, run)
    bounds = _clopper_pearson(share * worth, worth, confidence) if worth else (0.0, 1.0)
    error = math.sqrt(share * (1 - share) / worth) if worth else math.inf
    found = bounded_estimate(n, share, error, bounds, confidence, "proportion")
    return cautioned("proportion", found, caution)


@settings_first("sample")
def proportion(confidence: float = 0.95, *, batches: int | None = None) -> Fold[float, Estimate]:
    """The share of values that are true, with Clopper and Pearson's exact interval.

    The values are independent, unless you give the `batches` into which to cut one long run.

    >>> proportion()([False] * 200)
      n  proportion  standard error  95% low   95% high
    200           0               0        0  0.0182753

    See also: `quantile`, `batch_means`.
    """
    confidence = checks.level("confidence", confidence)
    batches = check_batches(batches)
    fold = block_fold(add_to_run, empty_run, partial(_finish, confidence, batches))
    return with_checks(call(proportion, confidence=confidence, batches=batches), fold, _events)


def check_batches(batches: int | None) -> int | None:
    return None if batches is None else checks.integer("batches", batches, 1, MAX_BATCHES)


def independent_worth(confidence: float, batches: int | None, events: Run) -> tuple[float, str]:
    """How many independent trials the `events` are worth, and any reason to doubt that.

    It is Korn and Graubard's (1998) effective size, with the variance from batch means.
    """
    n, variance = events.sums.n, summary(events.sums).variance
    if batches is None:
        return n, correlation_caution(events, "batches=20")
    if batches == 1:
        return 0, ""
    if not variance > 0:  # all that is known is that no batch held an exception
        return min(batches, n), ""
    half_width = batch_estimate(confidence, batches, events).half_width
    z = NormalDist().inv_cdf((1 + confidence) / 2)
    worth = min(variance * (z / half_width) ** 2, n) if half_width else n
    return worth, run_caution(events, batches)


def _events(block: Block, name: str, start: int) -> Floats:
    values = floats(block, name, start)
    if len(wrong := np.flatnonzero((values != 0) & (values != 1))):
        raise ValueError(
            f"{name} needs True and False, or 1 and 0, got {values[wrong[0]]} at position "
            f"{start + wrong[0]}: pass a condition, as in (wait > 10 for wait in waits)"
        )
    return values
