"""Whether uniforms have the variance 1/12."""

import math
from dataclasses import replace
from functools import partial
from typing import Literal

from prngfp._core.fold import block_fold
from prngfp._core.settings import settings_first
from prngfp._support import checks
from prngfp._support.call import call
from prngfp._support.display import Table
from prngfp._workings.text import Text
from prngfp.stats._estimates.moments import Sums, add_values, summary
from prngfp.stats._toolkit.findings import (
    Finding,
    Inconclusive,
    against_limits,
    quantities,
    z_finding,
    z_limits,
)
from prngfp.stats._toolkit.folds import Test, verdict


def _by_z(sums: Sums) -> Finding:
    if sums.n < 2:
        raise Inconclusive(Text("A variance needs two values."))
    n, found = sums.n, summary(sums).variance
    std = math.sqrt((1 / 80 - (n - 3) / (n - 1) / 144) / n)
    finding = z_finding(found, 1 / 12, std, {"variance": found, "expected": 1 / 12})
    formulas = (
        Text("$sigma = sqrt((1/80 - (n - 3) / (144 (n - 1))) / n) = {std}$", std=std),
        Text("$z = (s^2 - 1/12) / sigma = {z}$", z=finding.statistic),
    )
    steps = partial(_working, sums, *formulas)
    return replace(finding, steps=steps, limits=partial(z_limits, 1 / 12, std))


def _by_chi_square(sums: Sums) -> Finding:
    from scipy.special import chdtr, chdtrc

    sound, degrees, statistic = _by_z(sums), sums.n - 1, 12 * sums.squares
    p_value = 2 * float(min(chdtr(degrees, statistic), chdtrc(degrees, statistic)))
    formulas = (
        Text("$X^2 = 12 (n - 1) s^2 = {x}$", x=statistic),
        Text("degrees of freedom $= n - 1 = {degrees}$", degrees=degrees),
    )
    caution = Text(
        "These limits assume normal data. On uniforms they are too wide, and miss real faults. "
        "The z test, which suits uniforms, gives a p-value of ${p:.4g}$.",
        p=sound.p_value,
    )
    return Finding(
        statistic,
        p_value,
        1 - p_value,
        partial(_upper_point, degrees),
        sound.details | {"degrees_of_freedom": degrees},
        steps=partial(_working, sums, *formulas),
        caution=caution,
        limits=partial(_limits, degrees),
        comparison=partial(_comparison, sound.details["variance"], degrees, p_value),
    )


@settings_first("sample")
def variance_test(*, method: Literal["z", "chi_square"] = "z") -> Test:
    """A two-sided test that uniforms have variance 1/12.

    The z test uses the uniform's own fourth moment. `method="chi_square"` is the textbooks' form,
    with limits from the chi-square law. That law holds for normal data only, and on uniforms it
    misses real faults, so this form always warns.

    >>> variance_test()([0.45, 0.55] * 20).passed()
    False

    See also: `mean_test`.
    """
    by_z = checks.one_of("method", method, ("z", "chi_square")) == "z"
    fold = block_fold(add_values, Sums, _by_z if by_z else _by_chi_square)
    meaning = "The values are spread too widely or too narrowly."
    origin = call(variance_test) if by_z else call(variance_test, method=method)
    return verdict(origin, "variance", meaning, fold)


def _upper_point(degrees: int, alpha: float) -> float:
    from scipy.special import chdtri

    return float(chdtri(degrees, alpha / 2))


def _limits(degrees: int, alpha: float) -> tuple[float, float]:
    from scipy.special import gammaincinv

    lower_point = 2 * float(gammaincinv(degrees / 2, alpha / 2))
    return lower_point / (12 * degrees), _upper_point(degrees, alpha) / (12 * degrees)


def _working(sums: Sums, *formulas: Text) -> Table:
    found = summary(sums)
    rows = [(Text("mean"), found.mean), (Text("$S = sum of (u - mean)^2$"), sums.squares)]
    notes = [
        Text("$H0$: the variance is $1/12$"),
        Text("$s^2 = S / (n - 1) = {variance}$", variance=found.variance),
    ]
    return quantities(rows, [*notes, *formulas])


def _comparison(found: float, degrees: int, p: float, alpha: float) -> list[Text]:
    low, high = _limits(degrees, alpha)
    below, above = 12 * degrees * low, 12 * degrees * high
    return [
        Text(
            "The chi-square law has $alpha/2$ below ${a}$, and $alpha/2$ above ${b}$.",
            a=below,
            b=above,
        ),
        Text("lower limit $= {point} / (12 * {df}) = {x}$", point=below, df=degrees, x=low),
        Text("upper limit $= {point} / (12 * {df}) = {x}$", point=above, df=degrees, x=high),
        against_limits(Text("$s^2$"), found, low, high, p),
    ]
