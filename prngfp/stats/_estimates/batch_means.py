"""An estimate from one long run of correlated values, by the method of batch means."""

import math

import numpy as np

from prngfp._core.fold import Fold, block_fold
from prngfp._core.settings import settings_first
from prngfp._support import checks
from prngfp._support.call import call
from prngfp._workings.text import Text
from prngfp.stats._estimates.estimate import Estimate, cautioned, spread_caution, student_estimate
from prngfp.stats._estimates.moments import summary
from prngfp.stats._toolkit.batches import Run, add_to_run, batch_averages, empty_run
from prngfp.stats._toolkit.folds import finite, with_checks
from prngfp.stats._toolkit.skew import FOR_A_RUN, long_tail

MAX_BATCHES = 256
# Whole batches are too few to show a correlation, so the check is made on parts of them.
_PARTS, _FEWEST_PARTS, _MOST_CORRELATION = 8, 160, 0.3


def batch_estimate(confidence: float, batches: int, run: Run) -> Estimate:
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
        found = batch_estimate(confidence, batches, run)
        return cautioned("batch_means", found, run_caution(run, batches))

    origin = call(batch_means, confidence=confidence, batches=batches)
    return with_checks(origin, block_fold(add_to_run, empty_run, finish), finite)


def parts_checked(batches: int) -> int:
    return max(_PARTS * batches, _FEWEST_PARTS)


def run_caution(run: Run, batches: int, n: int | None = None) -> str:
    """Why the means of the batches may mislead. `n` counts the data, if the run summarises them."""
    parts = parts_checked(batches)
    if min(run.sums.n, n or parts) < parts:
        return Text(
            "The run is too short to check for correlation: give it at least {parts:,} values.",
            parts=parts,
        )
    means = batch_averages(run, parts)[0]
    deviations = means - means.mean()
    deviations /= np.abs(deviations).max() or 1
    if deviations[1:] @ deviations[:-1] <= _MOST_CORRELATION * (deviations @ deviations):
        return spread_caution(run.sums, bool(long_tail(deviations, FOR_A_RUN)))
    return Text(
        "The run is too short for its correlation, or has not settled, so the interval may be "
        "too narrow. Make it ten times as long, and drop the values that {call} counts.",
        call="stats.warm_up()",
    )
