"""Tests on runs: stretches of values on one side of a cutoff, or going one way."""

import math
from dataclasses import replace
from functools import partial, reduce
from itertools import groupby
from typing import Any, Literal, NamedTuple

import numpy as np

from prngfp._core.fold import block_fold
from prngfp._core.settings import settings_first
from prngfp._support import checks
from prngfp._support.arrays import Block, Floats
from prngfp._support.call import call
from prngfp._support.display import Table
from prngfp._workings.text import Text
from prngfp.stats._toolkit.edges import with_marks
from prngfp.stats._toolkit.findings import Finding, Inconclusive, quantities, z_finding
from prngfp.stats._toolkit.folds import Test, finite, verdict, with_listing
from prngfp.stats._toolkit.sample import Sample, keep_sample

_FEW = 20  # values, up to which the textbooks distrust the normal law


class _Runs(NamedTuple):
    runs: int = 0
    plus: int = 0
    minus: int = 0
    last: bool | None = None


def _extend(so_far: _Runs, signs: Block) -> _Runs:
    if not len(signs):
        return so_far
    starts = int(np.count_nonzero(signs[1:] != signs[:-1])) + (bool(signs[0]) != so_far.last)
    plus = int(np.count_nonzero(signs))
    minus = len(signs) - plus
    return _Runs(so_far.runs + starts, so_far.plus + plus, so_far.minus + minus, bool(signs[-1]))


def _wald_wolfowitz(count: _Runs, cutoff: float, correction: str | None) -> Finding:
    n, twice = count.plus + count.minus, 2 * count.plus * count.minus
    if twice <= n:
        raise Inconclusive(
            Text("It needs three values or more, with some on each side of the cutoff.")
        )
    expected = twice / n + (0.5 if correction == "banks" else 1)
    variance = twice * (twice - n) / (n * n * (n - 1))
    excess = count.runs - expected
    if correction == "continuity":
        excess = math.copysign(max(abs(excess) - 0.5, 0), excess)
    details = {
        "cutoff": cutoff,
        "above": count.plus,
        "below": count.minus,
        "runs": count.runs,
        "expected": expected,
        "variance": variance,
    }
    finding = z_finding(excess, 0, math.sqrt(variance), details, step=1)
    return replace(finding, steps=partial(_working, dict(details), correction, finding.statistic))


def _about_mean(sample: Sample) -> tuple[_Runs, float]:
    origin, n = float(sample.blocks[0][0]), len(sample)
    mean = origin + math.fsum(float((block - origin).sum()) for block in sample.blocks) / n
    # The mean of 0.1, 0.2 and 0.3 may round to just under 0.2, which must still count as a tie.
    cutoff = mean + 2 * math.ulp(max(abs(mean), abs(origin)))
    return reduce(_extend, (block > cutoff for block in sample.blocks), _Runs()), mean


def _about_median(sample: Sample) -> tuple[_Runs, float]:
    values = np.concatenate(sample.blocks)
    median = float(np.median(values))
    return _extend(_Runs(), values > median), median


@settings_first("sample")
def runs(
    cutoff: float | Literal["mean", "median"] = "mean",
    correction: Literal["banks", "continuity"] | None = None,
) -> Test:
    """The two-sided test of Wald and Wolfowitz (1940) on runs above and below `cutoff`.

    Ties count as below. With "mean" or "median" it keeps the sample; with a number it does not.
    `correction="banks"` adds 1/2, not 1, to the expected number of runs, as Banks et al. do, and
    "continuity" moves the count half a run towards its expectation.

    >>> round(runs()([0, 0, 0, 0, 1, 1, 1, 1]).p_value, 4)
    0.0219

    See also: `runs_up_down`, `autocorrelation`.
    """
    checks.one_of("correction", correction, (None, "banks", "continuity"))
    if isinstance(cutoff, str):
        checks.one_of("cutoff, if not a number,", cutoff, ("mean", "median"))
        about = _about_mean if cutoff == "mean" else _about_median
        fold = keep_sample(lambda sample: _wald_wolfowitz(*about(sample), correction))
    else:
        level = cutoff = checks.real("cutoff", cutoff)
        finish = partial(_wald_wolfowitz, cutoff=level, correction=correction)
        fold = block_fold(lambda count, xs: _extend(count, xs > level), _Runs, finish)
    fold = with_listing(fold, _sides)
    meaning = "High and low values cluster together, or alternate too regularly."
    origin = call(runs, cutoff=cutoff, correction=correction)
    return verdict(
        origin,
        "runs",
        meaning,
        fold,
        finite if isinstance(cutoff, str) else with_marks([cutoff], finite),
    )


def _step_up_down(state: tuple[_Runs, Floats], values: Floats) -> tuple[_Runs, Floats]:
    count, previous = state
    values = np.concatenate([previous, values])
    return _extend(count, values[1:] > values[:-1]), values[-1:]


def _finish_up_down(state: tuple[_Runs, Floats]) -> Finding:
    count, _ = state
    n = count.plus + count.minus + 1
    if n < 4:
        raise Inconclusive(Text("It needs four values or more."))
    expected, variance = (2 * n - 1) / 3, (16 * n - 29) / 90
    details = {"runs": count.runs, "expected": expected, "variance": variance}
    finding = z_finding(count.runs, expected, math.sqrt(variance), details, step=1)
    return replace(
        finding, steps=partial(_working_up_down, count, dict(details), finding.statistic)
    )


@settings_first("sample")
def runs_up_down() -> Test:
    """A two-sided z test on the number of rising and falling stretches in continuous data.

    A step between equal values counts as a fall.

    >>> runs_up_down()([1, 2, 3, 2, 1, 5]).details["runs"]
    3

    See also: `runs`, `permutation`.
    """
    fold = block_fold(_step_up_down, lambda: (_Runs(), np.empty(0)), _finish_up_down)
    fold = with_listing(fold, _slopes)
    meaning = "The values turn from rising to falling too often or too seldom, or have ties."
    return verdict(call(runs_up_down), "runs up and down", meaning, fold, finite)


def _sides(values: Floats, finding: Finding) -> Table:
    # Counting down from the top keeps the very ties that the test saw.
    highest_below = np.sort(values)[finding.details["below"] - 1]
    return _signs(
        values > highest_below, Text("A value is + above the cutoff, and - at or below it.")
    )


def _slopes(values: Floats, _: Finding) -> Table:
    return _signs(
        values[1:] > values[:-1], Text("A step is + if the next value is higher, and - if not.")
    )


def _signs(plus: Block, legend: Text) -> Table:
    each_run = ("".join(run) for _, run in groupby("+" if sign else "-" for sign in plus))
    return Table((), (), notes=[legend, Text("Runs: {runs}", runs=" ".join(each_run))])


def _working(details: dict[str, Any], correction: str | None, z: float) -> Table:
    rows = [
        (Text("cutoff"), details["cutoff"]),
        (Text("$n1$, values above the cutoff"), details["above"]),
        (Text("$n2$, values at or below it"), details["below"]),
        (Text("$b$, runs"), details["runs"]),
    ]
    added = Text("1/2" if correction == "banks" else "1")
    moved = Text(", moved 1/2 towards 0") if correction == "continuity" else ""
    formulas = [
        Text("$mean = 2 n1 n2 / n + {added} = {x}$", added=added, x=details["expected"]),
        Text("$variance = 2 n1 n2 (2 n1 n2 - n) / (n^2 (n - 1)) = {x}$", x=details["variance"]),
        Text("$z = (b - mean${moved}$) / sqrt(variance) = {z}$", moved=moved, z=z),
    ]
    return quantities(rows, _notes(formulas, max(details["above"], details["below"])))


def _working_up_down(count: _Runs, details: dict[str, Any], z: float) -> Table:
    rows = [
        (Text("rises"), count.plus),
        (Text("falls"), count.minus),
        (Text("$b$, runs"), count.runs),
    ]
    formulas = [
        Text("$mean = (2 n - 1) / 3 = {x}$", x=details["expected"]),
        Text("$variance = (16 n - 29) / 90 = {x}$", x=details["variance"]),
        Text("$z = (b - mean${moved}$) / sqrt(variance) = {z}$", moved="", z=z),
    ]
    return quantities(rows, _notes(formulas, count.plus + count.minus + 1))


def _notes(formulas: list[Text], size: int) -> list[Text]:
    rough = [Text("With so few values, the normal law is only a rough guide.")] * (size <= _FEW)
    return [Text("$H0$: the values are independent"), *formulas, *rough]
