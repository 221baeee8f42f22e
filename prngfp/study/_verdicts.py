"""Whether each generator's replications differ: from the first's, or from an exact answer."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from prngfp.study._p_values import (
    against_exact,
    holm,
    mann_whitney,
    smallest_p_value,
    survives_reuse,
)
from prngfp.study._student import (
    FEW_CARRY,
    Mean,
    detectable,
    has_sure_sign,
    mean_of,
    spread_doubt,
    upper_point,
)
from prngfp.study._usage import Usage, doubt_of

Sample = tuple[float, ...]

_RANK_EFFICIENCY = 3 / math.pi  # of Mann-Whitney's test against Student's, on normal values


class Verdict(NamedTuple):
    raw_p_value: float
    p_value: float
    detectable: float | None
    doubt: str


def judge_against_first(
    samples: Sequence[Sample], usages: Sequence[Usage], significance: float
) -> list[Verdict]:
    baseline, *others = samples
    first, level = mean_of(baseline), significance / max(len(others), 1)
    too_few = smallest_p_value(len(baseline), 1) >= level

    def verdict(sample: Sample, usage: Usage, raw: float, corrected: float) -> Verdict:
        error = math.hypot(first.error, mean_of(sample).error) / math.sqrt(_RANK_EFFICIENCY)
        size = math.inf if too_few else detectable(Mean(0, error, 2 * first.freedom), level)
        return Verdict(raw, corrected, size, _doubt([usages[0], usage], raw, level))

    raw = [mann_whitney(sample, baseline) for sample in others]
    return [Verdict(1.0, 1.0, None, ""), *map(verdict, others, usages[1:], raw, holm(raw))]


def judge_against_exact(
    samples: Sequence[Sample], usages: Sequence[Usage], significance: float, exact: float
) -> list[Verdict]:
    level = significance / len(samples)

    def verdict(sample: Sample, usage: Usage, raw: float, corrected: float) -> Verdict:
        mean = mean_of(sample)
        # The answer may owe its value to an event too rare to have come yet.
        constant = "every replication gave the same value" * (not mean.error and not raw)
        doubt = _doubt([usage], raw, level) or constant or _skew(sample, mean, exact, level)
        return Verdict(raw, corrected, detectable(mean, level), doubt)

    raw = [against_exact(sample, exact) for sample in samples]
    return list(map(verdict, samples, usages, raw, holm(raw)))


def _skew(sample: Sample, mean: Mean, exact: float, level: float) -> str:
    if {*sample} <= {0, 1} or spread_doubt(sample) != FEW_CARRY:  # events get an exact test
        return ""
    margin = upper_point(mean.freedom, level / 2) * mean.error
    return "" if has_sure_sign([x - exact for x in sample], margin, 0) else FEW_CARRY


def _doubt(usages: Sequence[Usage], raw_p_value: float, level: float) -> str:
    """Overlap puts a verdict in doubt, unless it was measured and cannot explain the difference."""
    reuse = max(math.inf if usage.unknown else usage.reuse for usage in usages)
    return "" if survives_reuse(raw_p_value, reuse, level) else doubt_of(usages)
