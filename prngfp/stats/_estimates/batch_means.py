"""An estimate from one long run of correlated values, by the method of batch means."""

import math
from dataclasses import replace

import numpy as np

from prngfp._core.fold import Fold, block_fold
from prngfp._core.settings import settings_first
from prngfp._support import checks
from prngfp._support.call import call
from prngfp._support.warn import warn
from prngfp.stats._estimates.estimate import Estimate, student_estimate
from prngfp.stats._estimates.moments import summary
from prngfp.stats._outcome import SmallSampleWarning
from prngfp.stats._toolkit.batches import Run, add_to_run, batch_averages, empty_run
from prngfp.stats._toolkit.folds import finite, with_checks

MAX_BATCHES = 256
# Whole batches are too few to show a correlation, so the check is made on parts of them.
_PARTS, _FEWEST_PARTS, _MOST_CORRELATION = 8, 160, 0.3


def _estimate(confidence: float, batches: int, run: Run) -> Estimate:
    found, batches = summary(run.sums), min(batches, run.sums.n)
    means, size = batch_averages(run, batches)
    with np.errstate(over="ignore"):
        variance = float(np.var(means, ddof=1)) * size if batches > 1 else math.inf
    return student_estimate(found.n, found.mean, variance, batches - 1, confidence)


@settings_first("sample")
def batch_means(confidence: float = 0.95, *, batches: int = 20) -> Fold[float, Estimate]:
    """The mean of one long run, such as a queue's waits, with an interval that can be trusted.

    Successive values of a run are correlated, which makes `estimate` too sure of itself. This
    cuts the run into `batches` long pieces, whose means are nearly independent. It warns when
    the run is too short for that. Its memory is bounded.

    >>> import prngfp as pf
    >>> from itertools import accumulate
    >>> run = accumulate(pf.uniforms(pf.pcg64(1)), lambda x, u: 0.9 * x + u)
    >>> low, high = batch_means()(pf.take(50_000)(run)).interval
    >>> low < 5 < high
    True

    See also: `warm_up`, for how many of the first values to drop.
    """
    confidence = checks.level("confidence", confidence)
    batches = checks.integer("batches", batches, 2, MAX_BATCHES)

    def finish(run: Run) -> Estimate:
        if caution := _shortness(run, max(_PARTS * batches, _FEWEST_PARTS)):
            warn(f"batch_means: {caution}", SmallSampleWarning)
        return replace(_estimate(confidence, batches, run), caution=caution)

    origin = call(batch_means, confidence=confidence, batches=batches)
    return with_checks(origin, block_fold(add_to_run, empty_run, finish), finite)


def _shortness(run: Run, parts: int) -> str:
    if run.sums.n < parts:
        return f"The run is too short to check for correlation: give it at least {parts:,} values."
    means = batch_averages(run, parts)[0]
    deviations = means - means.mean()
    if not (largest := np.abs(deviations).max()):
        return ""
    deviations /= largest
    if deviations[1:] @ deviations[:-1] <= _MOST_CORRELATION * (deviations @ deviations):
        return ""
    return (
        "The run is too short for its correlation, or has not settled, so the interval may be "
        "too narrow. Make it ten times as long, and drop the values that stats.warm_up() counts."
    )
