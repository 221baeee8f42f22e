"""Each test's law on the counts of a PiB, which are simulated from laws worked out here anew."""

import math
from decimal import Decimal, localcontext
from functools import cache, reduce

import numpy as np
import pytest
import scipy.stats

import prngfp as pf
from prngfp import stats
from prngfp._core.fold import feed
from prngfp.stats._batteries.long_runs.reading import Watch, read_rounds
from prngfp.stats._batteries.long_runs.threads import threads_for
from prngfp.stats._batteries.long_runs.totals import Rounds, add, judge
from prngfp.stats._batteries.supply import open_supply
from prngfp.stats._toolkit.evenness import evenness
from prngfp.stats._toolkit.merging import Least
from prngfp.stats._words.xor_weights import xor_weights
from tests.stats.word_catalogue import sound

ROUNDS = 2**20
WORDS = 2**47  # of 64 bits


def around(rng, mean, variance=None):
    """Counts that are Poisson's, unless they have another variance."""
    mean = np.asarray(mean, float)
    counts = np.array(np.rint(rng.normal(mean, np.sqrt(mean if variance is None else variance))))
    counts[mean < 1e4] = rng.poisson(mean[mean < 1e4])
    return counts.astype(np.int64)


def bytes_(rng, bias):
    chances = np.full((8, 256), 1 / 256)
    chances[0, ::2] *= 1 + bias
    return around(rng, WORDS * chances)


def floats(rng, bias):
    chances = np.repeat(0.5 ** np.minimum(np.arange(1, 25), 23), 2**14) / 2**14
    chances[: 2**14 : 2] *= 1 + bias
    return around(rng, 4 * WORDS * chances)


@cache
def gap_means():
    gaps = np.arange(1, 33791 << 5, dtype=np.longdouble)
    means = (2**29 - gaps) * np.cumprod(np.full_like(gaps, 1 - 2**-16)) / (2**16 - 1) * ROUNDS
    short, long = means[: 2**15 - 1], means[2**15 - 1 :].reshape(-1, 32).sum(axis=1)
    return np.concatenate([[0], short, long, [2**36]]).astype(float)


def gaps(rng, bias):
    return around(rng, gap_means() * (1 + bias * (np.arange(2**16) < 2**14))), {2**29: ROUNDS}


def patterns(chances, n):
    def simulate(rng, bias):
        biased = np.array(chances) * [1 + bias, 1, 1]
        return {0: around(rng, n * reduce(np.kron, [biased] * 9))}

    return simulate


def weight_chances(light):
    ways = sum(math.comb(32, k) for k in range(light + 1))
    return ways / 2**32, 1 - 2 * ways / 2**32, ways / 2**32


def xors(rng, bias):
    chances = scipy.stats.binom(512, 0.5 + bias).pmf(np.arange(513))
    return {16: around(rng, WORDS // 16 * chances)}


def correlations(rng, bias):
    frames = 2**29
    n = np.broadcast_to(64 * frames * (128 - np.arange(2))[:, None, None], (2, 64, 64))
    return {8192: (around(rng, n * (0.5 + bias), n / 4), frames, 8192 * frames)}


def ranks(rng, bias):
    """Fewer than a PiB has: their law is exact at any number, but slow to work out."""

    def chance(short):
        whole = math.prod(1 - 2.0**-i for i in range(short + 1, 99))
        return 2.0 ** -(short**2) * whole / math.prod(1 - 2.0**-i for i in range(1, short + 1))

    counts = rng.multinomial(2**13, list(map(chance, range(8))))
    return {1024: (int(counts @ np.arange(8) * (1 + bias)), 2**13, 2**23)}


def complexities(rng, bias):
    total = rng.negative_binomial(2**28, 0.5 - bias)
    return {512: (2**28, total, Least((-30, 0, -240)))}


def resultants(rng, bias):
    frames = 8 * ROUNDS
    sums = rng.normal(0, math.sqrt(104 * frames / 2), (2, 72)) + bias * 104 * frames
    return {128: (sums[0] + 1j * sums[1], frames, 128 * frames)}


def repeats(rng, bias):
    n, values, samples = 2**21, 2**32, 2**27
    with localcontext(prec=60):
        one, two = ((1 - Decimal(k) / values) ** n for k in (1, 2))
        mean = float(n - values * (1 - one))
        variance = float(values * one + values * (values - 1) * two - (values * one) ** 2)
    count = around(rng, samples * mean * (1 + bias), samples * variance)
    return {n: (int(count), samples, n * samples)}


def spacings(rng, bias):
    n, samples = 4096, 2**30

    def mean(days):
        """By inclusion and exclusion over the sets of k equal spacings. None is below 0."""
        sets = (
            math.comb(n, k) * math.perm(n - 1, k - 1) / (k * days ** (k - 1)) for k in range(2, 9)
        )
        return sum((-1) ** k * x for k, x in enumerate(sets)) * (1 - n / days / 2)

    means = samples * np.array([mean(2**30)]) * (1 + bias)
    return {1: {n: (around(rng, means), samples, n * samples)}}


def sizes_and_remainders(rng, bias):
    span = 10**6 + 3
    ways = [
        np.bincount(cells, minlength=1024)
        for cells in (np.arange(span) // 977, np.arange(span) % 900)
    ]
    return around(rng, np.array(ways) * (1 + bias * (np.arange(1024) < 512)) * (2**46 / span))


# A test, its simulation, a bias that it must find, and whether its p-value is continuous.
CASES = [
    (stats.byte_frequencies(64), bytes_, 3e-6, True),
    (stats.float_patterns(64), floats, 3e-6, True),
    (stats.word_gaps(64), gaps, 1e-5, True),
    (stats.weight_patterns(32, levels=1), patterns(weight_chances(14), 2**48), 1e-5, True),
    (stats.residue_patterns(8, 1), patterns((86 / 256, 85 / 256, 85 / 256), 2**44), 1e-4, True),
    (xor_weights(64, 8), xors, 1e-6, True),
    (stats.bit_correlations(64, 1), correlations, 1e-5, True),
    (stats.binary_rank(64, 256), ranks, 0.15, True),
    (stats.linear_complexity(64, 512), complexities, 1e-3, True),
    (stats.differences(64), resultants, 1e-3, True),
    (stats.word_repeats(32), repeats, 1e-4, True),
    (stats.word_spacings(30, 1, 30), spacings, 2e-4, False),
    (evenness(10**6 + 3), sizes_and_remainders, 1e-5, True),
]


@pytest.mark.parametrize(
    ("test", "simulate", "bias", "exact"), CASES, ids=[repr(c[0]) for c in CASES]
)
def test_sound_counts_pass_and_a_tiny_bias_fails(test, simulate, bias, exact):
    rng = np.random.default_rng(1)
    p_values = [test.finish.judge((simulate(rng, 0), WORDS)).p_value for _ in range(16)]
    side = "two-sided" if exact else "greater"
    assert scipy.stats.kstest(p_values, "uniform", alternative=side).pvalue > 1e-3
    assert test.finish.judge((simulate(rng, bias), WORDS)).p_value < 1e-9


def test_single_precision_does_not_bias_the_autocorrelation():
    test, words = stats.weight_autocorrelation(32, 2**11), sound(2**20)
    ((power, _, _),) = test.finish.summary(feed(test, test.initial, words))[0].values()
    weights = np.bitwise_count(words).reshape(-1, 2**12) - 16.0
    exact = (abs(np.fft.rfft(weights)) ** 2).sum(axis=0)
    bias = abs(np.fft.irfft(power - exact)[1 : 2**11]).max() / (8 * len(words))
    assert bias * math.sqrt(2**20 * ROUNDS) < 0.1  # in deviations, for all that a PiB gives it


def test_no_counter_of_the_plan_overflows():
    """A round's totals, doubled up to a PiB. Its small deviations grow into failures."""
    supply = open_supply(pf.pcg32(1), None)
    rounds = Rounds(supply.shape, 2**16)
    entries = rounds.entries(rounds.words)
    # The law of so many ranks takes too long for CI, and its total is one of Python's integers.
    entries = {name: x for name, x in entries.items() if "rank" not in name}
    with threads_for(None) as spread:
        ((first, _),) = read_rounds(supply, rounds, entries, 0, [rounds.words], Watch(), spread)
        totals = reduce(lambda x, _: add(x, x), range(34), first._replace(kept={}))
        before, after = (judge(x, entries, {}, spread) for x in (first, totals))
    assert 4 * totals.words == 2**50
    assert all(after[name].n == before[name].n << 34 for name in after)
    assert all(0 <= x.p_value <= 1 and math.isfinite(x.statistic) for x in after.values())
    tables = [x for x in after.values() if "scores" in x.details]
    assert len(tables) > 10
    assert max(x.p_value for x in tables) < 1e-9
