"""The mean and the variance, as a summary."""

import math
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

import numpy as np

from prngfp._core.fold import Fold, block_fold
from prngfp._core.settings import settings_first
from prngfp._support.arrays import Floats
from prngfp._support.call import call
from prngfp._support.display import Table, Tabular
from prngfp._workings.text import Text
from prngfp._workings.working import Language, Working
from prngfp.stats._toolkit.against import Against, distribution_of
from prngfp.stats._toolkit.folds import finite, with_checks


class Sums(NamedTuple):
    n: int = 0
    origin: float = 0.0  # the first value: measuring from it keeps 1e9 + noise accurate
    mean: float = 0.0
    squares: float = 0.0  # of the deviations from the mean
    minimum: float = math.inf
    maximum: float = -math.inf


def add_values(sums: Sums, values: Floats) -> Sums:
    """The pairwise update of Chan, Golub and LeVeque (1979)."""
    origin = sums.origin if sums.n else float(values[0])
    with np.errstate(over="ignore"):  # a variance beyond 1e308 is rightly infinite
        deviations = values - origin
        mean = float(deviations.sum()) / len(values)
        if not math.isfinite(mean):
            raise ValueError("the values are too large to add up: scale them well below 1e308")
        deviations -= mean
        squares = float(np.square(deviations, out=deviations).sum())
    n, shift = sums.n + len(values), mean - sums.mean
    return Sums(
        n,
        origin,
        sums.mean + shift * (len(values) / n),
        sums.squares + squares + sums.n * len(values) / n * shift * shift,
        min(sums.minimum, float(values.min())),
        max(sums.maximum, float(values.max())),
    )


def summary(sums: Sums) -> "Moments":
    variance = sums.squares / (sums.n - 1) if sums.n > 1 else math.nan
    return Moments(sums.n, sums.origin + sums.mean, variance, sums.minimum, sums.maximum)


@dataclass(frozen=True, repr=False)
class Moments(Tabular):
    """A summary of `n` numbers. The variance divides by n - 1, so for one number it is NaN."""

    n: int
    mean: float
    variance: float
    minimum: float
    maximum: float

    @property
    def std(self) -> float:
        return math.sqrt(self.variance)

    def to_dict(self) -> dict[str, Any]:
        """The figures as plain data. A list of these is a table that pandas accepts."""
        return asdict(self) | {"std": self.std}

    def working(self, against: Against | None = None, *, language: Language = "en") -> Working:
        """The figures to hand in, beside those of the distribution `against` if it is given."""
        names = Text("mean"), Text("variance"), Text("standard deviation"), Text("minimum")
        columns: dict[str, Any] = {
            Text("quantity"): [*names, Text("maximum")],
            Text("observed"): [self.mean, self.variance, self.std, self.minimum, self.maximum],
        }
        if against is not None:
            law = distribution_of(against)
            columns[Text("in theory")] = [law.mean, law.variance, law.std, *law.support]
        rows = list(zip(*columns.values(), strict=True))
        title = Text("Summary, $n = {n}$", n=self.n)
        return Working((Table(list(columns), rows, title),), language)

    def _table(self) -> Table:
        columns = ("n", "mean", "variance", "std", "minimum", "maximum")
        return Table(columns, [[getattr(self, column) for column in columns]])


@settings_first("sample")
def moments() -> Fold[float, Moments]:
    """The count, mean, variance, standard deviation and extremes of any numbers.

    >>> moments()([1, 2, 3, 6])
    n  mean  variance      std  minimum  maximum
    4     3   4.66667  2.16025        1        6

    See also: `mean_test`, `variance_test`.
    """
    return with_checks(call(moments), block_fold(add_values, Sums, summary), finite)
