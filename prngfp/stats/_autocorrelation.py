"""The correlation of a sequence with itself, some places later."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from prngfp._core.settings import settings_first
from prngfp._support import checks
from prngfp._support.arrays import Floats
from prngfp._support.call import call
from prngfp.stats._toolkit.findings import Finding, Inconclusive, z_finding
from prngfp.stats._toolkit.folds import Test, finite, part, verdict

MAX_LAG = 10**6


class _Sums(NamedTuple):
    """Sums of the values, each measured from the first so that a large mean costs no accuracy."""

    n: int = 0
    origin: float = 0.0
    total: float = 0.0
    squares: float = 0.0
    products: float = 0.0
    head: float = 0.0  # the total of the first `lag` values
    tail: Floats = np.empty(0)  # the last `lag` values


def _step(lag: int, sums: _Sums, block: Floats) -> _Sums:
    origin = sums.origin if sums.n else float(block[0])
    values = block - origin
    recent = np.concatenate([sums.tail, values])
    return _Sums(
        sums.n + len(values),
        origin,
        sums.total + float(values.sum()),
        sums.squares + float(np.square(values).sum()),
        sums.products + float((recent[lag:] * recent[:-lag]).sum()),
        sums.head + float(values[: max(lag - sums.n, 0)].sum()),
        recent[-lag:],
    )


def _finish(lag: int, sums: _Sums) -> Finding:
    n, pairs, mean = sums.n, sums.n - lag, sums.total / sums.n
    spread = sums.squares - n * mean * mean
    if pairs < 2 or not 0 < spread < math.inf:
        raise Inconclusive(f"It needs {lag + 2} values or more, with a finite variance above 0.")
    paired_total = 2 * sums.total - sums.head - float(sums.tail.sum())
    correlation = (sums.products - mean * paired_total + pairs * mean * mean) / spread
    expected = -pairs / (n * (n - 1))
    details = {"lag": lag, "correlation": correlation, "expected": expected}
    return z_finding(correlation, expected, math.sqrt(pairs / (n * (n + 2))), details)


@settings_first("sample")
def autocorrelation(lag: int = 1) -> Test:
    """A two-sided z test that numbers are uncorrelated with those `lag` places later.

    `details["correlation"]` is the usual sample autocorrelation. The numbers need not be uniform.

    >>> outcome = autocorrelation(lag=2)([1, 5, 9, 5] * 10)
    >>> outcome.details["correlation"], outcome.passed()
    (-0.95, False)

    See also: `serial`, `runs`.
    """
    lag = checks.integer("lag", lag, 1, MAX_LAG)
    fold = part(partial(_step, lag), _Sums, partial(_finish, lag))
    meaning = "A value helps to predict " + ("the next." if lag == 1 else f"the one {lag} later.")
    return verdict(call(autocorrelation, lag=lag), "autocorrelation", meaning, fold, finite)
