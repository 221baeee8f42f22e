"""How often 95% intervals hold the true value, or carry a caution: `python -m` this module."""

import math
import sys
import warnings

import numpy as np
from scipy.stats import norm

import prngfp as pf
from prngfp import stats
from prngfp._core.blocks import Bulk, with_blocks
from prngfp._support.display import Table
from tests.stats.queues import lengths, mean_wait, waits

RUNS = int(sys.argv[1]) if sys.argv[1:] else 1000
QUEUES = [(0.8, 100_000), (0.8, 10_000), (0.8, 1_000), (0.5, 100_000), (0.95, 100_000)]
SIZES = [10, 30, 100, 1000]


def call_option(strike):
    d = (math.log(100 / strike) + 0.02) / 0.2
    price = 100 * norm.cdf(d) - strike * norm.cdf(d - 0.2)
    return lambda rng, n: np.maximum(100 * rng.lognormal(-0.02, 0.2, n) - strike, 0), price


def event(p):
    return lambda rng, n: 1.0 * (rng.random(n) < p), p


def lognormal(sigma):
    return lambda rng, n: rng.lognormal(0, sigma, n), math.exp(sigma**2 / 2)


# Each output's sampler and true mean.
OUTPUTS = {
    "normal": (lambda rng, n: rng.normal(0, 1, n), 0),
    "exponential": (lambda rng, n: rng.exponential(1, n), 1),
    "event 0.5": event(0.5),
    "event 0.03": event(0.03),
    "event 0.005": event(0.005),
    "call, strike 120": call_option(120),
    "call, strike 150": call_option(150),
    "lognormal(0, 1)": lognormal(1),
    "lognormal(0, 2)": lognormal(2),
    "Weibull(0.5)": (lambda rng, n: rng.weibull(0.5, n), 2),
}


def score(estimates, truth):
    """The percentages that hold, that hold or are cautioned, and that are cautioned."""
    found = [(low <= truth <= high, bool(doubt)) for (low, high), doubt in estimates]
    holds, cautioned = np.array(found).T
    return "/".join(f"{100 * x.mean():.1f}" for x in (holds, holds | cautioned, cautioned))


def of_fold(fold, samples, truth):
    return score(((x.interval, x.caution) for x in map(fold, samples)), truth)


def blocks(draw, rng):
    """Values that are drawn a block at a time, as a fold reads them."""
    return with_blocks((), Bulk("outputs", lambda n: draw(rng, n)))


def independent():
    def row(name, draw, mean):
        rng = np.random.default_rng(2)
        runs = [[draw(rng, n) for _ in range(RUNS)] for n in SIZES]
        until = stats.estimate_until(draw(rng, 10**6).std() / 8, limit=10**6)
        stopped = of_fold(until, (blocks(draw, rng) for _ in range(RUNS)), mean)
        return [name, *(of_fold(stats.estimate(), each, mean) for each in runs), stopped]

    rows = [row(name, *output) for name, output in OUTPUTS.items()]
    return Table(["output", *(f"n = {n}" for n in SIZES), "estimate_until"], rows)


def one_run():
    def row(load, n):
        def runs():
            return (waits(seed, n, load) for seed in range(RUNS))

        late = math.log(load / 0.1) / (1 - load)  # the wait that one in ten exceeds
        return [
            load,
            n,
            of_fold(stats.estimate(), runs(), mean_wait(load)),
            of_fold(stats.batch_means(), runs(), mean_wait(load)),
            of_fold(stats.proportion(batches=20), (x > late for x in runs()), 0.1),
            of_fold(stats.quantile(0.9, batches=20), runs(), late),
            of_fold(
                stats.time_average(),
                (lengths(seed, n, load) for seed in range(RUNS)),
                load / (1 - load),
            ),
        ]

    folds = ["estimate", "batch_means", "proportion", "quantile", "time_average"]
    return Table(["load", "n", *folds], [row(*case) for case in QUEUES])


def studies():
    def row(name, output, mean):
        def model(g):
            return output(pf.as_numpy(pf.uniforms(g)), 1)[0]

        seeds = [pf.pcg64(seed) for seed in range(RUNS // 4)]
        paired = (pf.study.compare_designs({0: lambda g: mean, 1: model}, g) for g in seeds)
        exact = (pf.study.compare_simulation({"g": g}, model, exact=mean).rows["g"] for g in seeds)
        return [
            name,
            score(((s.rows[1].difference_interval, s.doubt) for s in paired), 0),
            score((((int(r.differs), 0), r.doubt) for r in exact), 0),
        ]

    names = ["normal", "exponential", "event 0.03", "lognormal(0, 2)"]
    rows = [row(name, *OUTPUTS[name]) for name in names]
    return Table(["output", "compare_designs", "compare_simulation(exact=)"], rows)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    print(f"Percentages of {RUNS:,} runs that hold/hold or are cautioned/are cautioned")
    for name in sys.argv[2:] or ["independent", "one_run", "studies"]:
        print(globals()[name]().text(), end="\n\n", flush=True)
