"""How many planted bugs the assertions catch, beside SciPy's KS test, and their false alarms.

python -m tests.benchmarks.planted_bugs [tuned] [aside] [correct] [speed]
"""

import sys
import time
import warnings

import numpy as np
import scipy.stats

import prngfp as pf
from prngfp.testing import assert_distributed, assert_same_distribution
from tests.testing.planted import CORRECT, SET_ASIDE, TUNED_ON

ALPHA, SIZE, SEEDS = 0.001, 10**5, 5


def rejects(assertion, *arguments):
    try:
        assertion(*arguments)
    except AssertionError:
        return True
    return False


def reference(dist, rng, n):
    if isinstance(dist, pf.variates.Distribution):
        return pf.to_array(dist(pf.from_numpy(rng)), n)
    return dist.rvs(n, random_state=rng)


def scipy_rejects(sample, dist, rng):
    """Its two-sample test for a discrete law, to which the one-sample test does not apply."""
    if not hasattr(dist, "pmf"):
        return scipy.stats.kstest(sample, dist.cdf).pvalue < ALPHA
    samples = np.asarray(sample), reference(dist, rng, 10 * len(sample))
    ranks = [x if x.ndim == 1 else x @ 10 ** np.arange(x.shape[1])[::-1] for x in samples]
    return scipy.stats.ks_2samp(*ranks, method="asymp").pvalue < ALPHA


def detection(title, bugs):
    caught = np.zeros(3, int)
    for name, (sampler, dist) in bugs.items():
        hits = np.zeros(3, int)
        for rng in map(np.random.default_rng, range(SEEDS)):
            sample = sampler(rng, SIZE)
            hits += [
                rejects(assert_distributed, sample, dist),
                rejects(assert_same_distribution, sample, reference(dist, rng, SIZE)),
                scipy_rejects(sample, dist, rng),
            ]
        caught += hits > SEEDS / 2
        print(f"{name:50} {hits} of {SEEDS} seeds", flush=True)
    print(f"{title}, {len(bugs)} bugs: {caught} caught by one sample, by two, and by SciPy's KS")


def false_alarms(runs, size, alpha):
    total = np.zeros(2, int)
    for index, (name, (sampler, dist)) in enumerate(CORRECT.items()):
        alarms = np.zeros(2, int)
        for seed in range(runs):
            rng = np.random.default_rng([index, size, seed])
            a, b = sampler(rng, size), sampler(rng, size)
            alarms += (
                rejects(assert_distributed, a, dist, alpha),
                rejects(assert_same_distribution, a, b, alpha),
            )
        total += alarms
        print(f"{name:40} {alarms}", flush=True)
    print(
        f"{size:,} values: {total} false alarms in {runs * len(CORRECT):,} runs at alpha = {alpha}"
    )


def speed():
    for name, (sampler, dist) in CORRECT.items():
        a = sampler(np.random.default_rng(1), 10**6)
        rejects(assert_distributed, a[:SIZE], dist)
        start = time.perf_counter()
        failed = rejects(assert_distributed, a, dist)
        print(f"{name:40} {time.perf_counter() - start:.2f} s", "rejected" * failed, flush=True)


PARTS = {
    "tuned": lambda: detection("tuned on", TUNED_ON),
    "aside": lambda: detection("set aside", SET_ASIDE),
    "correct": lambda: [false_alarms(200, 2000, ALPHA), false_alarms(10, SIZE, ALPHA)],
    "speed": speed,
}

if __name__ == "__main__":
    warnings.simplefilter("ignore", pf.stats.SmallSampleWarning)
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()
