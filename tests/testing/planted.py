"""Samplers with planted bugs, of kinds that libraries have shipped, and samplers that are right.

Each is a function of a NumPy generator and a size, beside the distribution that it claims. The
bugs were written before the checks. Those in `SET_ASIDE` were not run until the checks were done.
"""

from itertools import permutations

import numpy as np
from scipy import stats

import prngfp as pf

NORMAL, EXPONENTIAL, UNIFORM = stats.norm(), stats.expon(), stats.uniform()


def shuffles(size):
    return pf.variates.discrete(list(permutations(range(size))))


def swapped(rng, n, size, partner):
    """Each place in turn is swapped with `partner(place)`, a range to choose from."""
    decks, rows = np.tile(np.arange(size), (n, 1)), np.arange(n)
    for i in range(size):
        j = rng.integers(*partner(i), n)
        decks[rows, i], decks[rows, j] = decks[rows, j], decks[rows, i]
    return decks.tolist()


def replaced(rng, values, chance, others):
    return np.where(rng.random(len(values)) < chance, others, values)


def tail(rng, n, start):
    return rng.choice([-1, 1], n) * stats.norm.isf(rng.random(n) * stats.norm.sf(start))


def redrawn(rng, n, draw, keep):
    values = draw(rng, 2 * n)
    return values[keep(values)][:n]


def capped_rejection(rng, n, tries):
    """Beta(2, 2) by rejection, which gives up and returns the mean."""
    x, u = rng.random((2, n, tries))
    accepted = u < 4 * x * (1 - x)
    return np.where(accepted.any(axis=1), x[np.arange(n), accepted.argmax(axis=1)], 0.5)


def marsaglia_tsang(rng, n, shape, squeeze):
    d = shape - 1 / 3
    z, u = rng.normal(size=2 * n), rng.random(2 * n)
    v = np.maximum(1 + z / np.sqrt(9 * d), 0) ** 3
    with np.errstate(divide="ignore"):
        keep = (u < 1 - squeeze * z**4) | (np.log(u) < z * z / 2 + d * (1 - v + np.log(v)))
    return (d * v)[keep & (v > 0)][:n]


def ziggurat_without_wedge_test(rng, n):
    """Every point of a layer is kept, so the density is a staircase."""
    edges = [3.442619855899]
    for _ in range(126):
        edges.append(
            np.sqrt(-2 * np.log(9.91256303526217e-3 / edges[-1] + np.exp(-(edges[-1] ** 2) / 2)))
        )
    widths = np.array([9.91256303526217e-3 / np.exp(-(edges[0] ** 2) / 2), *edges])
    x = widths[rng.integers(128, size=n)] * rng.uniform(-1, 1, n)
    return np.where(abs(x) > edges[0], tail(rng, n, edges[0]), x)


def hastings(u):
    """Abramowitz and Stegun's rough inverse of the normal, 26.2.22."""
    t = np.sqrt(-2 * np.log(np.minimum(u, 1 - u)))
    return np.sign(u - 0.5) * (t - (2.30753 + 0.27061 * t) / (1 + 0.99229 * t + 0.04481 * t * t))


def normal(rng, n):
    return rng.normal(size=n)


def words(rng, n, bits=32):
    return rng.integers(2**bits, size=n, dtype=np.uint64)


TUNED_ON = {
    "1 draw in 128 is sent to the tail": (
        lambda r, n: replaced(r, normal(r, n), 1 / 128, tail(r, n, 3.44)),
        NORMAL,
    ),
    "a ziggurat with no tail": (
        lambda r, n: redrawn(r, n, normal, lambda x: abs(x) < 3.44),
        NORMAL,
    ),
    "a tail that loses its sign": (
        lambda r, n: np.where((x := normal(r, n)) < -3.44, -x, x),
        NORMAL,
    ),
    "a rare overflow": (lambda r, n: replaced(r, normal(r, n), 1e-3, 1e300), NORMAL),
    "a standard deviation 1.5% too large": (lambda r, n: 1.015 * normal(r, n), NORMAL),
    "the sum of 12 uniforms": (lambda r, n: r.random((n, 12)).sum(axis=1) - 6, NORMAL),
    "a ziggurat with no wedge test": (ziggurat_without_wedge_test, NORMAL),
    "values clamped at 3 sigma": (lambda r, n: normal(r, n).clip(-3, 3), NORMAL),
    "the spare normal is never cleared": (lambda r, n: normal(r, n // 2).repeat(2), NORMAL),
    "an exponential from 15 bits": (
        lambda r, n: -np.log((words(r, n, 15) + 0.5) / 2**15),
        EXPONENTIAL,
    ),
    "an epsilon that guards the logarithm": (
        lambda r, n: -np.log(np.maximum(r.random(n), 1e-3)),
        EXPONENTIAL,
    ),
    "rejection that gives up after 6 tries": (
        lambda r, n: capped_rejection(r, n, 6),
        stats.beta(2, 2),
    ),
    "only even numbers": (lambda r, n: 2 * r.integers(1000, size=n), stats.randint(0, 2000)),
    "multiply and shift with no rejection": (
        lambda r, n: words(r, n) * (3 * 2**30) >> 32,
        stats.randint(0, 3 * 2**30),
    ),
    "the last value never comes": (lambda r, n: r.integers(1999, size=n), stats.randint(0, 2000)),
    "modulo bias from 15 bits": (lambda r, n: words(r, n, 15) % 10_000, stats.randint(0, 10_000)),
    "round in place of floor": (lambda r, n: np.rint(r.random(n) * 100), stats.randint(0, 101)),
    "a Poisson by the normal approximation": (
        lambda r, n: np.rint(30 + 30**0.5 * normal(r, n)).clip(0),
        stats.poisson(30),
    ),
    "the naive shuffle": (lambda r, n: swapped(r, n, 6, lambda i: (0, 6)), shuffles(6)),
    "integers scaled from a double": (
        lambda r, n: (r.random(n) * 2**60).astype(np.int64),
        stats.randint(0, 2**60),
    ),
}
SET_ASIDE = {
    "a mistyped squeeze in a gamma": (
        lambda r, n: marsaglia_tsang(r, n, 1.0, 0.00331),
        stats.gamma(1.0),
    ),
    "an exponential's tail that forgets its offset": (
        lambda r, n: np.where((x := r.exponential(size=n)) > 7.697, x - 7.697, x),
        EXPONENTIAL,
    ),
    "a table of 1,024 quantiles": (
        lambda r, n: stats.norm.ppf((r.integers(1024, size=n) + 0.5) / 1024),
        NORMAL,
    ),
    "a rough formula for the inverse": (lambda r, n: hastings(r.random(n)), NORMAL),
    "a t with 30 degrees for a normal": (
        lambda r, n: r.standard_t(30, n) * (28 / 30) ** 0.5,
        NORMAL,
    ),
    "a bad entry in a table of 256": (
        lambda r, n: np.where((u := r.random(n)) // 2**-8 == 77, u + 2**-8, u),
        UNIFORM,
    ),
    "a zero left in a buffer of 1,024": (
        lambda r, n: normal(r, n) * (np.arange(n) % 1024 > 0),
        NORMAL,
    ),
    "a truncated normal that clips": (
        lambda r, n: normal(r, n).clip(-2.8, 2.8),
        stats.truncnorm(-2.8, 2.8),
    ),
    "a Pareto from 10 bits of tail": (
        lambda r, n: (r.random(n) + 2**-10) ** -0.5 * (1 + 2**-10) ** 0.5,
        stats.pareto(2),
    ),
    "two calls of a 15-bit rand, 16 apart": (
        lambda r, n: words(r, n, 15) << 16 | words(r, n, 15),
        stats.randint(0, 2**31),
    ),
    "a binomial computed in float32": (
        lambda r, n: r.binomial(10**8, 0.5, n).astype(np.float32).astype(int),
        stats.binom(10**8, 0.5),
    ),
    "a geometric whose loop stops at 60": (
        lambda r, n: r.geometric(0.1, n).clip(max=60),
        stats.geom(0.1),
    ),
    "a search that falls through to the first value": (
        lambda r, n: np.where((x := r.poisson(4, n)) > 11, 0, x),
        stats.poisson(4),
    ),
    "Sattolo's shuffle": (lambda r, n: swapped(r, n, 8, lambda i: (min(i + 1, 7), 8)), shuffles(8)),
    "zero comes with both signs": (
        lambda r, n: r.integers(501, size=n) * r.choice([-1, 1], n),
        stats.randint(-500, 501),
    ),
}


def ours(dist, generator=pf.pcg64):
    return lambda r, n: pf.to_array(
        dist(pf.uniforms(generator(int(r.integers(1, 2**31 - 1))))), n
    ), dist


CORRECT = {
    "normal": (normal, NORMAL),
    "normal in float32": (lambda r, n: r.standard_normal(n, np.float32), NORMAL),
    "shifted normal in float32": (
        lambda r, n: 3 * r.standard_normal(n, np.float32) + 10,
        stats.norm(10, 3),
    ),
    "normal to 3 decimals": (lambda r, n: normal(r, n).round(3), NORMAL),
    "uniform in float32": (lambda r, n: r.random(n, np.float32), UNIFORM),
    "uniform to 4 decimals": (lambda r, n: r.random(n).round(4), UNIFORM),
    "exponential in float32": (lambda r, n: r.standard_exponential(n, np.float32), EXPONENTIAL),
    "exponential in float16": (lambda r, n: r.exponential(size=n).astype(np.float16), EXPONENTIAL),
    "lognormal to 4 digits": (
        lambda r, n: np.array([float(f"{x:.4g}") for x in r.lognormal(size=n)]),
        stats.lognorm(1),
    ),
    "gamma of a tiny shape": (lambda r, n: r.gamma(0.01, size=n), stats.gamma(0.01)),
    "Marsaglia and Tsang's gamma": (
        lambda r, n: marsaglia_tsang(r, n, 2.5, 0.0331),
        stats.gamma(2.5),
    ),
    "Cauchy": (lambda r, n: r.standard_cauchy(n), stats.cauchy()),
    "Weibull from 31 bits": ours(pf.variates.weibull(1.5, 3), pf.presets.minstd),
    "beta": ours(pf.variates.beta(0.5, 0.5)),
    "Bernoulli": ours(pf.variates.bernoulli(0.02)),
    "Poisson": (lambda r, n: r.poisson(4, n), stats.poisson(4)),
    "a wide binomial": (lambda r, n: r.binomial(10**8, 0.5, n), pf.variates.binomial(10**8, 0.5)),
    "geometric": (lambda r, n: r.geometric(0.001, n), stats.geom(0.001)),
    "2,000 integers": (lambda r, n: r.integers(2000, size=n), stats.randint(0, 2000)),
    "integers of 60 bits": (lambda r, n: r.integers(2**60, size=n), stats.randint(0, 2**60)),
    "Fisher and Yates's shuffle": (lambda r, n: swapped(r, n, 5, lambda i: (i, 5)), shuffles(5)),
}
