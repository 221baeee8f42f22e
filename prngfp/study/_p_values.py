"""Whether samples differ from a baseline, allowing for how many are compared."""

from collections.abc import Sequence
from itertools import accumulate
from math import isfinite, sqrt

from prngfp.study._student import mean_of, p_value


def mann_whitney(xs: Sequence[float], ys: Sequence[float], method: str = "auto") -> float:
    """The two-sided p-value."""
    from scipy.stats import mannwhitneyu

    return 1.0 if len({*xs, *ys}) == 1 else float(mannwhitneyu(xs, ys, method=method).pvalue)


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's (1979) adjusted p-values, in the order given.

    >>> holm([0.04, 0.01, 0.25])
    [0.08, 0.03, 0.25]
    """
    ascending = sorted(p_values)
    scaled = (min(p * (len(ascending) - rank), 1.0) for rank, p in enumerate(ascending))
    adjusted = dict(zip(ascending, accumulate(scaled, max), strict=True))
    return [adjusted[p] for p in p_values]


def smallest_p_value(replications: int, comparisons: int) -> float:
    """The adjusted p-value of one sample that lies wholly above the baseline."""
    apart = range(replications), range(replications, 2 * replications)
    return comparisons * mann_whitney(*apart, "asymptotic")  # as it is whenever there is a tie


def against_exact(values: Sequence[float], exact: float) -> float:
    """The two-sided p-value for their mean: by the binomial law for events, else by Student's."""
    from scipy.stats import binomtest

    if {*values} <= {0, 1} and 0 <= exact <= 1:
        return float(binomtest(int(sum(values)), len(values), exact).pvalue)
    return p_value(mean_of(values), exact)


def survives_reuse(raw_p_value: float, reuse: float, significance: float) -> bool:
    """Whether a finding stands if the replications are worth only 1 / `reuse` of their number."""
    from scipy.special import ndtr, ndtri

    score = float(ndtri(raw_p_value / 2))  # infinite if the values never vary, as copies do not
    return isfinite(score) and 2 * float(ndtr(score / sqrt(reuse))) < significance
