"""Checks the null laws of `stats.stress` on sound generators.

`python -m tests.benchmarks.calibrate_stress RUNS POWER [FIRST_SEED]` makes RUNS runs of 2**POWER
bytes, with the generators in turn. It counts the false alarms, and tests whether the p-values of
each test are uniform, in the bulk and in the tail.
"""

import sys
from collections import defaultdict

import numpy as np
from scipy.stats import binomtest, kstest

import prngfp as pf
from prngfp.stats._outcome import tails

SOUND = {
    "pcg64": pf.pcg64,
    "philox": pf.philox,
    "xoshiro256": pf.xoshiro256,
    "splitmix64": pf.splitmix64,
    "sfc64": pf.sfc64,
    "pcg32": pf.pcg32,
    "mrg32k3a": pf.mrg32k3a,
    "NumPy's PCG64DXSM": np.random.PCG64DXSM,
}


def continuous(outcome, rng):
    """The p-value of a count takes few values. Spread over its step, it should be uniform."""
    as_bad, as_good = tails(outcome)
    return rng.uniform(min(max(1 - as_good, 0), as_bad), as_bad)


def describe(name, p_values):
    p_values = np.array(p_values)
    fit = kstest(p_values, "uniform")
    counts = [(int((p_values < level).sum()), level) for level in (1e-2, 1e-3, 1e-4)]
    excess = min(binomtest(k, len(p_values), p, alternative="greater").pvalue for k, p in counts)
    below = " | ".join(f"{k} of {p * len(p_values):.3g}" for k, p in counts)
    bulk = f"{fit.statistic:.3f} | {fit.pvalue:.2g}"
    return f"| {name} | {len(p_values)} | {bulk} | {below} | {excess:.2g} |"


def main(runs, power, first_seed=1):
    rng, alarms = np.random.default_rng(0), 0
    by_test, by_generator = defaultdict(list), defaultdict(list)
    for seed in range(first_seed, first_seed + runs):
        name = list(SOUND)[seed % len(SOUND)]
        report = pf.stats.stress(SOUND[name](seed), 2**power)
        alarms += not report.passed
        if power >= 28 or not report.passed:
            least = min(report.outcomes, key=lambda outcome: outcome.p_value)
            print(f"{name}({seed}) {report.summary}; {least.name}: {least.p_value:.2g}", flush=True)
        for outcome in report.outcomes:
            by_test[outcome.details["test"]].append(p := continuous(outcome, rng))
            by_generator[name].append(p)
    print(f"{alarms} false alarms in {runs} runs, with alpha = {report.alpha}\n")
    print("| | p-values | KS distance | its p-value | < 0.01 | < 0.001 | < 0.0001 | p of excess |")
    for name, p_values in [*sorted(by_test.items()), *by_generator.items()]:
        print(describe(name, p_values))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
