"""How often intervals from one run of a queue cover its true mean: `python -m` this module."""

import warnings

from prngfp import stats
from prngfp._support.display import Table
from tests.stats.queues import mean_wait, waits

RUNS = 1000
CASES = [(0.8, 100_000), (0.8, 10_000), (0.8, 1_000), (0.5, 100_000), (0.95, 100_000)]


def percentages(fold, load, n):
    found = [fold(waits(seed, n, load)) for seed in range(RUNS)]
    covered = sum(abs(each.mean - mean_wait(load)) < each.half_width for each in found)
    return 100 * covered / RUNS, 100 * sum(bool(each.caution) for each in found) / RUNS


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    columns = ["load", "waits", "batch_means covers", "warns", "estimate covers", "warns"]
    rows = [
        [*case, *percentages(stats.batch_means(), *case), *percentages(stats.estimate(), *case)]
        for case in CASES
    ]
    print(Table(columns, rows, f"Percentages of {RUNS:,} runs").text())
