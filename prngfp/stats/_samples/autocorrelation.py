"""The correlation of a sequence with itself, some places later."""

import math
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from prngfp._core.fold import block_fold
from prngfp._core.settings import settings_first
from prngfp._support import checks
from prngfp._support.arrays import Floats
from prngfp._support.call import call
from prngfp._support.display import Table
from prngfp._workings.text import Text
from prngfp.stats._toolkit.findings import (
    ENOUGH_FOR_NORMAL,
    Finding,
    Inconclusive,
    quantities,
    z_finding,
)
from prngfp.stats._toolkit.folds import MOST_LISTED, Test, finite, verdict

MAX_LAG = 10**6
MAX_START = 10**12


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
        raise Inconclusive(
            Text("It needs {n} values or more, with a finite variance above 0.", n=lag + 2)
        )
    paired_total = 2 * sums.total - sums.head - float(sums.tail.sum())
    correlation = (sums.products - mean * paired_total + pairs * mean * mean) / spread
    expected = -pairs / (n * (n - 1))
    details = {"lag": lag, "correlation": correlation, "expected": expected}
    std = math.sqrt(pairs / (n * (n + 2)))
    finding = z_finding(correlation, expected, std, details)
    steps = partial(_working, lag, correlation, expected, std, finding.statistic)
    return replace(finding, steps=steps)


@settings_first("sample")
def autocorrelation(lag: int = 1, *, start: int | None = None) -> Test:
    """A two-sided z test that numbers are uncorrelated with those `lag` places later.

    `details["correlation"]` is the usual sample autocorrelation. The numbers need not be uniform.

    Given a `start`, counted from 1, it is the test of Banks and Carson, which needs uniforms. That
    looks only at the value at `start` and every `lag`-th after it, and warns below 30 pairs.

    >>> outcome = autocorrelation(lag=2)([1, 5, 9, 5] * 10)
    >>> outcome.details["correlation"], outcome.passed()
    (-0.95, False)

    See also: `serial`, `runs`.
    """
    lag = checks.integer("lag", lag, 1, MAX_LAG)
    meaning = "A value helps to predict " + ("the next." if lag == 1 else f"the one {lag} later.")
    if start is None:
        fold = block_fold(partial(_step, lag), _Sums, partial(_finish, lag))
        return verdict(call(autocorrelation, lag=lag), "autocorrelation", meaning, fold, finite)
    start = checks.integer("start, which counts from 1,", start, 1, MAX_START)
    fold = block_fold(partial(_step_chain, start, lag), _Chain, partial(_finish_chain, start, lag))
    return verdict(call(autocorrelation, lag=lag, start=start), "autocorrelation", meaning, fold)


def _working(lag: int, correlation: float, expected: float, std: float, z: float) -> Table:
    notes = [
        Text("$H0$: the values are independent"),
        Text(
            "$r = sum of (x_i - mean) (x_(i+k) - mean) / sum of (x_i - mean)^2 = {r}$",
            r=correlation,
        ),
        Text("$mu = -(n - k) / (n (n - 1)) = {mu}$", mu=expected),
        Text("$sigma = sqrt((n - k) / (n (n + 2))) = {sigma}$", sigma=std),
        Text("$z = (r - mu) / sigma = {z}$", z=z),
    ]
    return quantities([(Text("$k$, lag"), lag), (Text("$r$, correlation"), correlation)], notes)


# The form of Banks and Carson, in Discrete-Event System Simulation.


class _Chain(NamedTuple):
    """The values at start, start + lag, ..., and the products of neighbours among them."""

    read: int = 0
    pairs: int = 0
    excess: float = 0.0  # the total by which the products pass 1/4
    first: Floats = np.empty(0)  # as many as the working lists
    last: Floats = np.empty(0)


def _step_chain(start: int, lag: int, chain: _Chain, block: Floats) -> _Chain:
    ahead = start - 1 - chain.read
    chosen = block[ahead if ahead >= 0 else ahead % lag :: lag]
    linked = np.concatenate([chain.last, chosen])
    products = linked[1:] * linked[:-1]
    return _Chain(
        chain.read + len(block),
        chain.pairs + len(products),
        chain.excess + float((products - 0.25).sum()),
        np.concatenate([chain.first, chosen[: MOST_LISTED + 1 - len(chain.first)]]),
        linked[-1:],
    )


def _finish_chain(start: int, lag: int, chain: _Chain) -> Finding:
    if not chain.pairs:
        raise Inconclusive(Text("It needs {n} values or more.", n=start + lag))
    m = chain.pairs - 1
    rho, std = chain.excess / (m + 1), math.sqrt(13 * m + 7) / (12 * (m + 1))
    details = {"lag": lag, "start": start, "M": m, "correlation": rho, "std": std}
    rough = Text("With fewer than {n} pairs, the normal law is rough.", n=ENOUGH_FOR_NORMAL)
    return replace(
        z_finding(rho, 0, std, details),
        steps=partial(_working_chain, start, lag, chain, rho, std),
        caution=rough if chain.pairs < ENOUGH_FOR_NORMAL else "",
    )


def _working_chain(start: int, lag: int, chain: _Chain, rho: float, std: float) -> Table:
    rows: list[tuple[object, ...]] = [
        (k, start + k * lag, a, b, a * b) for k, (a, b) in enumerate(pairwise(chain.first.tolist()))
    ]
    if hidden := chain.pairs - len(rows):
        rows.append((Text("({count} more)", count=hidden), None, None, None, None))
    rows.append((Text("total"), "", "", "", chain.excess + chain.pairs / 4))
    notes = [
        Text("$H0$: the values are independent"),
        Text("The start is $i = {i}$, and the lag is $m = {m}$.", i=start, m=lag),
        Text("$M = {M}$, the largest integer with $i + (M + 1) m <= n$", M=chain.pairs - 1),
        Text("$rho = total / (M + 1) - 0.25 = {rho}$", rho=rho),
        Text("$sigma = sqrt(13 M + 7) / (12 (M + 1)) = {sigma}$", sigma=std),
        Text("$z = rho / sigma = {z}$", z=rho / std),
    ]
    columns = Text("$k$"), Text("$j = i + k m$"), Text("$u_j$"), Text("$u_(j+m)$"), Text("product")
    return Table(columns, rows, notes=notes)
