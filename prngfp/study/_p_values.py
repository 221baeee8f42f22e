"""Whether samples differ from a baseline, allowing for how many are compared."""

from collections.abc import Sequence
from itertools import accumulate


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
