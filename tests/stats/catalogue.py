"""Every test, each with a way to give good uniforms the defect that it is meant to find."""

from collections.abc import Callable
from itertools import islice
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import strategies as st

import prngfp as pf
from prngfp import stats

small_samples = pytest.mark.filterwarnings("ignore::prngfp.stats.SmallSampleWarning")
seeds = st.integers(0, 2**32)
units = st.one_of(st.floats(0, 1), st.sampled_from([0.0, 0.1, 0.2, 0.5, 1.0]))


def good(n, seed=1):
    return pf.to_array(pf.uniforms(pf.pcg64(seed)), n)


def skewed(u):
    return u**1.2


def narrow(u):
    return 0.5 + 0.9 * (u - 0.5)


def echoed(lag):
    """Still uniform, but a fifth of the values repeat the one `lag` places before."""

    def spoil(u):
        u = u.copy()
        for i in np.flatnonzero(good(len(u), seed=2)[lag:] < 0.2):
            u[i + lag] = u[i]
        return u

    return spoil


def sorted_in(length):
    """Still uniform, but every fourth group rises."""

    def spoil(u):
        groups = u[: len(u) // length * length].reshape(-1, length).copy()
        groups[::4] = np.sort(groups[::4], axis=1)
        return groups.ravel()

    return spoil


def on_planes(u):
    """Any two of three successive values are independent, but the three are not."""
    u = u[: len(u) // 3 * 3].copy()
    u[2::3] = (u[0::3] + u[1::3]) % 1
    return u


def from_generator(g):
    return lambda u: pf.to_array(pf.uniforms(g), len(u))


def parity_bit(u):
    """The 16th bit of each value is the sum of its other 15."""
    words = (u * 2**15).astype(np.int64)
    return (2 * words + np.bitwise_count(words) % 2) / 2**16


def sticky_bits(u):
    """Each bit is fair, but the second copies the first, the fourth the third, and so on."""
    words = (u * 2**16).astype(np.int64) & 0xAAAA
    return (words | words >> 1) / 2**16


def doubled_digit(u):
    """In a tenth of the values, the second decimal copies the first."""
    first, second = np.floor(u * 10), np.floor(u * 100) % 10
    return u + (first - second) / 100 * (np.arange(len(u)) % 10 == 0)


class Case(NamedTuple):
    fold: pf.Fold
    defect: Callable
    keeps_sample: bool = False
    smooth: bool = True  # the statistic takes enough values for its p-value to look uniform
    stops: bool = False


_WALKS = ("right_steps", "maximum", "time_positive", "returns", "crossings")

CASES = [
    Case(stats.chi_square(), skewed),
    Case(stats.chi_square(bins=100), skewed),
    Case(stats.kolmogorov_smirnov(), skewed, keeps_sample=True),
    Case(stats.anderson_darling(), narrow, keeps_sample=True),
    Case(stats.mean_test(), skewed),
    Case(stats.mean_test(method="limits"), skewed),
    Case(stats.variance_test(), narrow),
    Case(stats.runs(), echoed(1), keeps_sample=True),
    Case(stats.runs("median", "continuity"), echoed(1), keeps_sample=True),
    Case(stats.runs(0.5, "banks"), echoed(1)),
    Case(stats.runs_up_down(), sorted_in(8)),
    Case(stats.autocorrelation(), echoed(1)),
    Case(stats.autocorrelation(7), echoed(7)),
    Case(stats.autocorrelation(2, start=3), echoed(2)),
    Case(stats.serial(), echoed(1)),
    Case(stats.serial(3, 5), on_planes),
    Case(stats.permutation(4), sorted_in(4)),
    Case(stats.gap(), echoed(1)),
    Case(stats.gap(0.25, 0.5, gaps=1000), echoed(1), stops=True),
    Case(stats.gap(0.6, 0.9, between_hits=True, cells=6), echoed(1)),
    Case(stats.poker(), echoed(2)),
    Case(stats.digit_poker(), doubled_digit),
    Case(stats.coupon_collector(), echoed(1)),
    Case(stats.coupon_collector(4, collections=1000), echoed(1), stops=True),
    Case(stats.maximum_of_t(), echoed(1)),
    Case(stats.maximum_of_t(method="anderson_darling"), echoed(1), keeps_sample=True),
    Case(stats.weight_distribution(), echoed(1)),
    Case(stats.collision(), from_generator(pf.lcg(a=5, c=1, m=2**12, seed=1)), True, False),
    Case(stats.birthday_spacings(), from_generator(pf.presets.minstd(1)), True, False),
    Case(stats.birthday_spacings(3, 2**12), from_generator(pf.presets.randu(1)), True, False),
    Case(stats.matrix_rank(16, 16), parity_bit),
    Case(stats.hamming_independence(16), echoed(1)),
    *(Case(stats.random_walk(statistic=name), sticky_bits) for name in _WALKS if name != _WALKS[2]),
    Case(stats.random_walk(statistic="time_positive"), skewed),
    Case(stats.low_bits(24).then(stats.serial()), from_generator(pf.presets.numerical_recipes(1))),
    Case(stats.every(3).then(stats.autocorrelation()), echoed(3)),
]


def each(cases=CASES):
    return pytest.mark.parametrize("case", cases, ids=lambda case: repr(case.fold))


SHAPES = {
    "random": lambda u: u,
    "skewed": lambda u: u**40,
    "rounded": lambda u: u.round(2),
    "a perfect grid": lambda u: u.argsort() / len(u),
    "on the edges of cells": lambda u: np.rint(u * 2**15) / 2**15,
    "in one cell": lambda u: 0.3 + u / 1e6,
    "with a hole": lambda u: np.where((u > 0.4) & (u < 0.41), 1.0, u),
    "only the ends": np.rint,
}


def cells(sample, dimensions, bins):
    groups = sample[: len(sample) // dimensions * dimensions].reshape(-1, dimensions)
    return [sum(int(u * bins) * bins**i for i, u in enumerate(group[::-1])) for group in groups]


reads = st.lists(st.one_of(st.none(), st.integers(0, 9)), max_size=8)  # None is one `next`


def read_from(stream, plan):
    parts = (islice(stream, 1) if n is None else pf.to_array(stream, n).tolist() for n in plan)
    return [x for part in parts for x in part]
