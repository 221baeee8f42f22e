"""Which distribution describes some observations: maximum likelihood, ranked by AIC."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
from toolz import groupby

from prngfp._core.fold import Fold, block_fold
from prngfp._core.settings import settings_first
from prngfp._support import checks
from prngfp._support.arrays import Floats
from prngfp._support.call import call
from prngfp._support.display import Figure, Table, Tabular, brief
from prngfp._support.warn import warn
from prngfp._workings.text import Text, join
from prngfp._workings.working import Language, Working
from prngfp.stats._estimates.fitting import symptoms
from prngfp.stats._estimates.fitting.bootstrap import goodness
from prngfp.stats._estimates.fitting.families import FAMILIES, Fittable, inside, objection
from prngfp.stats._toolkit.against import describe
from prngfp.stats._toolkit.folds import finite, with_checks
from prngfp.stats._toolkit.sample import Sample
from prngfp.variates import Distribution

MIN_VALUES, MAX_VALUES, MAX_RESAMPLES = 5, 10**7, 10**6
_LEVEL = 0.05
_FEW_VALUES = 30
_CLOSE_AIC = 2.0
_MANY_DISTINCT = 8
_PLAINLY = 199  # a family is plainly wrong if so many of its resamples all fit it better
_IF_COUNTS = Text(
    "If the values are counts and not rounded measurements, use {call}.",
    call="variates.empirical(values)",
)


@settings_first("sample")
def fit(*families: Callable[..., Distribution[Any]], resamples: int = 999) -> Fold[float, "Fit"]:
    """Fit each of `families`, by default all that suit the data, and rank them by AIC.

    The p-values allow for the fitting, by a bootstrap with a fixed seed. It warns when no family
    fits, and of correlated, rounded or shifted data. It keeps the sample.

    >>> import prngfp as pf
    >>> times = pf.take(500)(pf.variates.weibull(2, 10)(pf.uniforms(pf.pcg64(1))))
    >>> found = fit(pf.variates.exponential, pf.variates.weibull)(times)
    >>> found.best
    weibull(shape=2.01..., scale=9.86...)
    >>> found.rows["exponential"].p_value
    0.001

    See also: `prngfp.plot.fit`, `prngfp.variates.empirical`.
    """
    chosen = list(dict.fromkeys(map(_name_of, families)))
    resamples = checks.integer("resamples", resamples, 39, MAX_RESAMPLES)
    fold = block_fold(Sample.add, Sample, partial(_finish, chosen, resamples))
    return with_checks(call(fit, *families, resamples=resamples), fold, finite)


def _row(family: Fittable, given: Floats, unit: float, by_cell: bool, resamples: int) -> "FitRow":
    xs = inside(family, given, unit)
    parameters = family.estimate(xs[None])
    named = family.named(parameters)
    dist = family.function(**named)
    if by_cell and not family.is_discrete:  # a density does not compare with a chance
        low, high = (family.scipy("cdf", given + half, parameters) for half in (-0.5, 0.5))
        logs = np.where(high > low, np.log(high - low), family.scipy("logpdf", xs, parameters))
    else:
        logs = family.scipy("logpmf" if family.is_discrete else "logpdf", xs, parameters)
    likelihood = float(logs.sum())
    statistic, p_value = goodness(family, dist, given, unit, resamples)
    if math.isnan(likelihood + statistic):
        raise ValueError("its likelihood cannot be computed for these values")
    aic = 2 * len(named) - 2 * likelihood
    return FitRow(family.function.__name__, dist, named, likelihood, aic, statistic, p_value)


def _finish(chosen: Sequence[str], resamples: int, sample: Sample) -> "Fit":
    checks.integer("the number of values to fit", len(sample), MIN_VALUES, MAX_VALUES)
    values = np.concatenate(sample.blocks)
    xs = np.sort(values)
    if xs[0] == xs[-1]:
        raise ValueError(f"fit needs values that vary, got only {xs[0]:g}")
    with np.errstate(all="ignore"):
        unit = symptoms.rounding_unit(xs)
        rows, left_out = _fit_all(chosen or _suitable(xs), xs, unit, resamples)
        cautions = [symptoms.correlation(values)]
        if not rows[0].distribution.is_discrete:
            cautions += [symptoms.rounding(xs, unit), symptoms.shift(xs, unit, rows[0].aic)]
        if counts := [row for row in rows if row.distribution.is_discrete]:
            shifted = symptoms.shift_of_counts(xs, counts[0].aic, rows[0].aic)
            cautions.append(shifted or (_IF_COUNTS if counts[0] is not rows[0] else ""))
    values.flags.writeable = False
    by_name = {row.name: row for row in rows}
    found = Fit(values, by_name, left_out, tuple(filter(None, cautions)), resamples)
    for caution in [*([] if rows[0].p_value >= _LEVEL else [found.conclusion]), *found.notes]:
        warn(f"fit: {caution}")
    return found


def _fit_all(
    names: Sequence[str], xs: Floats, unit: float, resamples: int
) -> tuple[list["FitRow"], dict[str, str]]:
    """The rows, best first, and why each other family was left out."""
    by_cell = not (xs % 1).any() and any(FAMILIES[name].is_discrete for name in names)
    rows, left_out = [], {}
    for name in names:
        family = FAMILIES[name]
        try:
            if reason := objection(family, inside(family, xs, unit)):
                left_out[name] = reason
            else:
                rows.append(_row(family, xs, unit, by_cell, resamples))
        except ValueError as error:  # a parameter lies beyond its limits
            left_out[name] = str(error)
    if not rows:
        reasons = "; ".join(f"{name}, as {why}" for name, why in left_out.items())
        raise ValueError(f"fit had to leave out every family: {reasons}")
    return sorted(rows, key=lambda row: row.aic), left_out


def _suitable(xs: Floats) -> list[str]:
    """Whole numbers are counts, unless they take many values and plainly suit no family of counts.

    An Erlang distribution is a gamma, so it could never be better.
    """
    discrete = [name for name, family in FAMILIES.items() if family.is_discrete]
    continuous = [name for name in FAMILIES if name not in [*discrete, "erlang"]]
    if (xs % 1).any() or np.abs(xs).max() > 2**53:
        return continuous
    if len(np.unique(xs)) < _MANY_DISTINCT:
        return discrete
    rows, _ = _fit_all(discrete, xs, 1.0, _PLAINLY)
    is_counts = any(row.p_value > 1 / _PLAINLY for row in rows)
    return discrete if is_counts else discrete + continuous


def _name_of(family: Any) -> str:
    name = getattr(family, "__name__", "")
    if name not in FAMILIES or FAMILIES[name].function is not family:
        raise TypeError(
            "a family must be a function of pf.variates, without its brackets: "
            f"{', '.join(FAMILIES)}; got {brief(family)}"
        )
    return name


@dataclass(frozen=True, repr=False)
class FitRow(Tabular):
    """One family, at its likeliest parameters. A lower `aic` is better."""

    name: str
    distribution: Distribution[Any]
    parameters: dict[str, float] = field(hash=False)
    log_likelihood: float
    aic: float  # 2 * parameters - 2 * log_likelihood
    statistic: float  # Anderson and Darling's
    p_value: float  # at least 1 / (resamples + 1)

    def to_dict(self) -> dict[str, Any]:
        """Plain data."""
        plain = {"distribution": repr(self.distribution), "parameters": dict(self.parameters)}
        return vars(self) | plain

    def _table(self) -> Table:
        return _table_of([self], _LEVEL)


@dataclass(frozen=True, repr=False)
class Fit(Tabular):
    """`rows` maps each family's name to its `FitRow`, best first. It is truthy if the best fits.

    `left_out` gives the reason for each family that was not fitted, and `notes` any for caution.
    """

    values: Floats = field(compare=False)
    rows: dict[str, FitRow] = field(hash=False)
    left_out: dict[str, str] = field(hash=False)
    notes: tuple[str, ...]
    resamples: int

    @property
    def best(self) -> Distribution[Any]:
        """The distribution with the lowest AIC."""
        return next(iter(self.rows.values())).distribution

    def __bool__(self) -> bool:
        return next(iter(self.rows.values())).p_value >= _LEVEL

    @property
    def conclusion(self) -> str:
        """Which family to use, if any, in plain words."""
        return " ".join(self._findings(_LEVEL))

    def to_dict(self) -> dict[str, Any]:
        """Plain data, whose `"rows"` suit `pandas.DataFrame`."""
        return {
            "n": len(self.values),
            "best": repr(self.best),
            "fits": bool(self),
            "conclusion": self.conclusion,
            "notes": list(map(str, self.notes)),
            "left_out": {name: str(why) for name, why in self.left_out.items()},
            "rows": [row.to_dict() for row in self.rows.values()],
        }

    def working(self, alpha: float = _LEVEL, *, language: Language = "en") -> Working:
        """The table, its method and the decision at level `alpha`, ready to hand in."""
        table = self._table(checks.level("alpha", alpha))
        method = Text(
            "Each family has the $k$ parameters of greatest likelihood $L$, and "
            "AIC $= 2 k - 2 ln(L)$. The p-value is the share of {count:,} samples from it that, "
            "fitted in turn, have as large an Anderson-Darling statistic $A^2$.",
            count=self.resamples,
        )
        return Working((replace(table, notes=[method, *table.notes]),), language)

    def _findings(self, alpha: float) -> Iterator[Text]:
        best, *others = self.rows.values()
        accepted = [row for row in others if row.p_value >= alpha]
        if best.p_value >= alpha:
            yield Text("The best fit is {law}.", law=describe(best.distribution))
            if close := [row for row in accepted if row.aic <= best.aic + _CLOSE_AIC]:
                yield Text("About as good: {names}.", names=_names(close))
        elif accepted:
            yield Text(
                "The lowest AIC is that of {name}, which is rejected. Not rejected: {names}.",
                name=Text(best.name),
                names=_names(accepted),
            )
        else:
            yield Text(
                "No family fits: each is rejected at {alpha:g}. Draw from the values themselves, "
                "with {call}.",
                alpha=alpha,
                call="variates.empirical(values)",
            )
        if len(self.values) < _FEW_VALUES:
            yield Text("With so few values, a wrong family is seldom rejected.")

    def _table(self, alpha: float = _LEVEL) -> Table:
        left_out = (
            Text("Left out {names}: {why}.", names=join(", ", map(Text, names)), why=why)
            for why, names in groupby(self.left_out.get, self.left_out).items()
        )
        return replace(
            _table_of(list(self.rows.values()), alpha),
            title=Text("Families fitted to {n:,} values", n=len(self.values)),
            notes=[join(" ", self._findings(alpha)), *self.notes, *left_out],
        )


def _names(rows: Sequence[FitRow]) -> Text:
    return join(", ", (Text(row.name) for row in rows))


def _table_of(rows: Sequence[FitRow], alpha: float) -> Table:
    fits = Text("fits at {alpha:g}", alpha=alpha)
    cells = [
        (
            describe(row.distribution),
            Figure(f"{row.aic:.1f}", row.aic),
            Figure(f"{row.statistic:.3f}", row.statistic),
            Figure(f"{row.p_value:.3g}", row.p_value),
            row.p_value >= alpha,
        )
        for row in rows
    ]
    return Table((Text("distribution"), "AIC", Text("$A^2$"), Text("p-value"), fits), cells)
