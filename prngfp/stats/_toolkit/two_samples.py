"""Smirnov's test: the largest distance between the distribution functions of two samples."""

import math
import warnings
from collections.abc import Callable, Iterable
from functools import partial, wraps
from typing import Any, TypeVar, cast

import numpy as np

from prngfp._support.arrays import Floats
from prngfp._support.call import call
from prngfp._support.display import brief
from prngfp._workings.text import Text
from prngfp.stats._outcome import Outcome
from prngfp.stats._toolkit.findings import Finding, quantities
from prngfp.stats._toolkit.folds import Test, finite, with_checks
from prngfp.stats._toolkit.sample import Sample, keep_sample
from prngfp.variates._numerics.arguments import finite_numbers

F = TypeVar("F", bound=Callable[..., Any])


def _finish(other: Floats, sample: Sample) -> Finding:
    from scipy.stats import ks_2samp

    xs = np.sort(np.concatenate(sample.blocks))
    places = np.concatenate([xs, other])
    own, others = (each.searchsorted(places, "right") / len(each) for each in (xs, other))
    gaps = own - others
    with warnings.catch_warnings(action="ignore"):  # of its switch to the limiting law
        p_value = float(ks_2samp(xs, other).pvalue)
    details = {
        "d_plus": float(gaps.max()),
        "d_minus": abs(float(gaps.min())),
        "location": float(places[np.abs(gaps).argmax()]),
        "second_n": len(other),
    }
    d = float(np.abs(gaps).max())
    rows = [(Text("size of the second sample"), len(other)), (Text("$D$"), d)]
    null = Text("$H0$: both samples come from one distribution")
    return Finding(
        d,
        p_value,
        1 - p_value,
        partial(_critical_value, len(xs), len(other)),
        details,
        steps=partial(quantities, rows, [null]),
        comparison=partial(_comparison, p_value),
    )


def _critical_value(n: int, m: int, alpha: float) -> float:
    """By the limiting law, as textbooks give it."""
    from scipy.special import kolmogi

    return float(kolmogi(alpha)) * math.sqrt(1 / n + 1 / m)


def _comparison(p_value: float, alpha: float) -> list[Text]:
    sign = Text(">=" if p_value >= alpha else "<")
    return [Text("p-value $= {p:.4g} {sign} {alpha:g}$", p=p_value, sign=sign, alpha=alpha)]


def two_sample_test(function: Callable[..., Test], against: Iterable[float], meaning: str) -> Test:
    """A constant sample is no failure here: the other may be constant too, or nearly."""
    other = finite_numbers("against", against)

    def conclude(found: Finding, n: int, _: str) -> Outcome:
        figures = found.statistic, found.p_value, n, found.details
        return Outcome("Kolmogorov-Smirnov", *figures, meaning, "", True, found)

    fold = keep_sample(partial(_finish, np.sort(other)))
    return with_checks(call(function, against=other), fold, finite, conclude=conclude)


def second_sample_by_name(function: F) -> F:
    """Otherwise `test(sample)`, a slip for `test()(sample)`, would give a fold, which is truthy."""

    @wraps(function)
    def checked(*args: Any, **kwargs: Any) -> Any:
        if len(args) == 1 and isinstance(args[0], Iterable):
            raise TypeError(
                "against must be a distribution, or a second sample passed by name as against=, "
                f"got {brief(args[0])}. To test these, write {function.__name__}()(sample)"
            )
        return function(*args, **kwargs)

    return cast(F, checked)
