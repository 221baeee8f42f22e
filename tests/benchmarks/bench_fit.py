"""`stats.fit` against SciPy's bootstrap. `python -m` this module measures its level instead."""

import sys
import warnings

import numpy as np
import scipy.stats as st

import prngfp as pf
from tests.benchmarks.harness import race

LAWS = {
    "exponential": st.expon(0, 3),
    "gamma": st.gamma(2, 0, 3),
    "erlang": st.gamma(5),
    "weibull": st.weibull_min(1.5, 0, 5),
    "lognormal": st.lognorm(0.8, 0, 5),
    "normal": st.norm(10, 2),
    "beta": st.beta(2, 5),
    "pareto": st.pareto(2.5),
    "uniform": st.uniform(1, 9),
    "triangular": st.triang(0.3, 1, 9),
    "poisson": st.poisson(4),
    "geometric": st.geom(0.2),
    "binomial": st.binom(12, 0.5),
    "discrete_uniform": st.randint(1, 7),
}
ROUNDED = ["exponential", "gamma", "lognormal", "normal"]


def run():
    xs = LAWS["gamma"].rvs(1000, random_state=1)
    yield race(
        "a gamma on 1,000 values, 999 resamples",
        lambda: pf.stats.fit(pf.variates.gamma)(xs),
        "scipy.stats.goodness_of_fit",
        lambda: st.goodness_of_fit(st.gamma, xs, known_params={"loc": 0}, n_mc_samples=999),
        target=5,
        repeats=3,
    )


def rejected(name, n, runs, digits=15):
    fold = pf.stats.fit(getattr(pf.variates, name))
    samples = LAWS[name].rvs((runs, n), random_state=np.random.default_rng(n)).round(digits)
    return f"{np.mean([not fold(xs) for xs in samples]):.1%}"


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    runs = int(sys.argv[1]) if sys.argv[1:] else 500
    print(f"True samples rejected at 5%, of {runs}: 40 values, 2,000 values, 300 whole numbers")
    for name in sys.argv[2:] or LAWS:
        rounded = [rejected(name, 300, runs, 0)] if name in ROUNDED else []
        print(name, rejected(name, 40, runs), rejected(name, 2000, runs), *rounded, flush=True)
