"""A quantile, with an interval between two of the values, whatever their distribution."""

import math
from functools import partial
from statistics import NormalDist

import numpy as np

from prngfp._core.fold import Fold, block_fold
from prngfp._core.settings import settings_first
from prngfp._support import checks
from prngfp._support.arrays import Floats
from prngfp._support.call import call
from prngfp._workings.text import Text
from prngfp.stats._estimates.estimate import Estimate, bounded_estimate, cautioned
from prngfp.stats._estimates.proportion import check_batches, independent_worth
from prngfp.stats._toolkit.batches import run_of
from prngfp.stats._toolkit.folds import finite, with_checks
from prngfp.stats._toolkit.sample import Sample


def _bounds(ordered: Floats, p: float, trials: int, confidence: float) -> tuple[float, float]:
    """The count of `trials` below the true quantile is binomial, which bounds its rank."""
    from scipy.stats import binom

    tail, n = (1 - confidence) / 2, len(ordered)
    first, last = int(binom.ppf(tail, trials, p)), int(binom.isf(tail, trials, p)) + 1
    low = ordered.item(first * n // trials - 1) if first else -math.inf
    high = ordered.item(-(-last * n // trials) - 1) if last <= trials else math.inf
    return low, high


def _finish(p: float, batches: int | None, confidence: float, sample: Sample) -> Estimate:
    values = np.concatenate(sample.blocks)
    ordered = np.sort(values)
    value = float(np.quantile(ordered, p))
    below = values <= value if value < ordered[-1] else values < value
    worth, caution = independent_worth(confidence, batches, run_of(below.astype(float)))
    low, high = _bounds(ordered, p, int(worth), confidence) if worth >= 1 else (-math.inf, math.inf)
    if high - low == math.inf and batches != 1:
        caution = caution or Text(
            "There are too few values to bound this quantile: it takes {n:,} independent ones.",
            n=math.ceil(math.log((1 - confidence) / 2) / math.log1p(-min(p, 1 - p))),
        )
    error = (high - low) / (2 * NormalDist().inv_cdf((1 + confidence) / 2))
    found = bounded_estimate(len(values), value, error, (low, high), confidence, f"quantile {p:g}")
    return cautioned("quantile", found, caution)


@settings_first("sample")
def quantile(
    p: float, batches: int | None = None, *, confidence: float = 0.95
) -> Fold[float, Estimate]:
    """The value that a share `p` lie below, as `numpy.quantile` gives it, in the result's `mean`.

    The values are independent, unless you give the `batches` into which to cut one long run.
    `batches=1` asks for no interval, as within a replication. It keeps the sample.

    >>> quantile(0.5)([7, 1, 9, 4, 3, 8, 2, 6, 5]).interval
    (2.0, 8.0)

    See also: `proportion`.
    """
    p, confidence = checks.level("p", p), checks.level("confidence", confidence)
    batches = check_batches(batches)
    fold = block_fold(Sample.add, Sample, partial(_finish, p, batches, confidence))
    return with_checks(call(quantile, p=p, batches=batches, confidence=confidence), fold, finite)
