"""A battery for every day: many tests on one sample, each sized to fit it."""

import math
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from prngfp._core.blocks import BLOCK, Bulk
from prngfp._core.fold import Fold
from prngfp._support import checks
from prngfp._support.arrays import Floats, units
from prngfp._support.progress import progress
from prngfp.stats._batteries.report import Report, Source, about_low_bits, bits_seen, unpack_source
from prngfp.stats._outcome import Outcome
from prngfp.stats._samples.autocorrelation import autocorrelation
from prngfp.stats._samples.birthday_spacings import birthday_bins, birthday_spacings
from prngfp.stats._samples.chi_square import chi_square
from prngfp.stats._samples.collision import collision, collision_bins
from prngfp.stats._samples.coupon_collector import coupon_collector
from prngfp.stats._samples.gap import gap
from prngfp.stats._samples.hamming_independence import hamming_independence
from prngfp.stats._samples.kolmogorov_smirnov import kolmogorov_smirnov
from prngfp.stats._samples.low_bits import low_bits
from prngfp.stats._samples.matrix_rank import matrix_rank
from prngfp.stats._samples.maximum_of_t import maximum_of_t
from prngfp.stats._samples.mean import mean_test
from prngfp.stats._samples.permutation import permutation
from prngfp.stats._samples.poker import poker
from prngfp.stats._samples.random_walk import random_walk
from prngfp.stats._samples.runs import runs, runs_up_down
from prngfp.stats._samples.serial import serial
from prngfp.stats._samples.variance import variance_test
from prngfp.stats._samples.weight_distribution import weight_distribution
from prngfp.stats._toolkit.folds import empty_input
from prngfp.stats._toolkit.pearson import STRICT_LEAST

_DEFAULT_VALUES = 2**18
MAX_QUICK = 2**24
_GOOD_BITS = 30


class _Entry(NamedTuple):
    name: str
    min_values: int
    fold: Fold[float, Outcome]
    bits: float = 0  # of each value that it looks at, if rounding could matter


def _bins(n: int, dimensions: int) -> int:
    """The finest grid that `n` values can fill. Each divides 100, to suit rounded decimals."""
    grids = [k for k in (2, 5, 10, 20, 50, 100) if k**dimensions * STRICT_LEAST <= n // dimensions]
    return max(grids, default=2)


def _plan(n: int) -> list[_Entry]:
    collision_bits = math.log2(collision_bins(max(n // 2, 1), 2))
    lattice_bits = {d: math.log2(birthday_bins(max(n // d, 1), d)) for d in (2, 3)}
    skip = _GOOD_BITS - 3
    last_bits = low_bits(skip).then(serial(2, 8)).map(partial(about_low_bits, skip))
    return [
        _Entry("chi-square", 20, chi_square(_bins(n, 1))),
        _Entry("Kolmogorov-Smirnov", 2, kolmogorov_smirnov()),
        _Entry("mean", 10, mean_test(), 1),  # one decimal often gives just 1/2, "too good"
        _Entry("variance", 50, variance_test()),
        _Entry("runs", 50, runs()),
        _Entry("runs up and down", 50, runs_up_down()),
        _Entry("autocorrelation, lag 1", 50, autocorrelation(1)),
        _Entry("autocorrelation, lag 2", 50, autocorrelation(2)),
        _Entry("serial, 2-D", 100, serial(2, _bins(n, 2))),
        _Entry("serial, 3-D", 500, serial(3, _bins(n, 3))),
        _Entry("permutation", 1000, permutation(4)),
        _Entry("gap", 1000, gap()),
        _Entry("poker", 1000, poker()),
        _Entry("coupon collector", 2000, coupon_collector()),
        _Entry("maximum of t", 1000, maximum_of_t()),
        _Entry("weight distribution", 2000, weight_distribution()),
        _Entry("collision", 1000, collision(2), collision_bits),
        _Entry("birthday spacings, 2-D", 1000, birthday_spacings(2), lattice_bits[2]),
        _Entry("birthday spacings, 3-D", 1000, birthday_spacings(3), lattice_bits[3]),
        _Entry("matrix rank", 10_000, matrix_rank(), 16),
        _Entry("Hamming independence", 10_000, hamming_independence(), 16),
        _Entry("random walk", 2000, random_walk(), 16),
        _Entry("serial, low bits", 2000, last_bits, _GOOD_BITS),
    ]


def _digits(sample: Floats, base: int, most: int) -> int | None:
    """How many digits after the point write the values exactly, if `most` or fewer do."""
    # Where a format keeps so many significant digits, small values have more after the point.
    large = sample[sample >= 1 / base]
    sample = large if len(large) else sample

    def exact(values: Floats, digits: int) -> bool:
        return bool((np.rint(values * base**digits) / base**digits == values).all())

    return next((d for d in range(most + 1) if exact(sample[:64], d) and exact(sample, d)), None)


def _resolution(sample: Floats, *, generated: bool) -> tuple[float, int, str]:
    """The bits and the number of values that tests may look at, and a remark if they are coarse.

    Rounding for print is no fault of a generator, but having few bits is.
    """
    if (bits := _digits(sample, 2, _GOOD_BITS - 1)) is not None:
        remark = f"The values have only {bits} bits, and some tests look at {_GOOD_BITS}."
        return math.inf, MAX_QUICK, remark
    if (decimals := _digits(sample, 10, 10)) is None:
        return math.inf, MAX_QUICK, ""
    remark = f"The values have only {decimals} decimal places, which can itself fail a test."
    if generated:
        return math.inf, MAX_QUICK, remark
    # A step of h shows in any test once the sample has about 1 / h**2 values.
    return max(decimals * math.log2(10) - 4, 0), max(100**decimals // 10, 40), remark


def _sample(bulk: Bulk, n: int) -> Floats:
    parts = []
    with progress("quick: reading", n) as report:
        for start in range(0, n, BLOCK):
            report(start, "")
            parts.append(units(bulk.read(min(BLOCK, n - start)), "quick", start))
            if len(parts[-1]) < BLOCK:
                break
    if not len(parts[0]):
        raise empty_input("quick")
    return np.concatenate(parts)


def quick(source: Source, n: int | None = None, alpha: float = 0.001) -> Report:
    """A battery of 23 tests on `n` uniforms from a generator or any iterable.

    By default it reads all of a sample whose length is known, up to 2**24 values, and otherwise
    2**18. It runs the tests that the sample's size allows, and names the others in `left_out`.

    >>> import prngfp as pf
    >>> quick(pf.pcg64(1)).summary
    'passes all 23'
    >>> quick(pf.presets.randu(1)).passed
    False

    See also: `small_crush`, `Report`.
    """
    alpha = checks.level("alpha", alpha)
    bulk, size = unpack_source(source, "quick")
    if n is None:
        n = _DEFAULT_VALUES if size is None or bulk.endless else int(min(max(size, 1), MAX_QUICK))
    sample = _sample(bulk, checks.integer("n", n, 1, MAX_QUICK))
    bits, usable, remark = _resolution(sample, generated=bulk.unit)
    too_many, sample = len(sample) > usable, sample[:usable]
    outcomes, left_out = [], {}
    plan = _plan(len(sample))
    with progress("quick", len(plan)) as report:
        for done, entry in enumerate(plan):
            report(done, entry.name)
            if entry.bits > bits or entry.min_values > usable:
                left_out[entry.name] = "the values are rounded too coarsely."
            elif len(sample) < entry.min_values:
                left_out[entry.name] = f"the sample has fewer than {entry.min_values:,} values."
            elif (outcome := entry.fold(sample)).conclusive:
                outcomes.append(replace(outcome, name=entry.name))
            else:
                left_out[entry.name] = outcome.note
    verdict = Report("quick", tuple(outcomes), len(sample), alpha, left_out)
    seen = max([math.log2(_bins(n, 1)), *(e.bits for e in plan if e.name not in left_out)])
    unread = len(sample) == n and not bulk.endless and (size is None or size > n)
    notes = [
        remark if verdict.failures else "",
        f"Only the first {n:,} values were read." if unread else "",
        f"Only the first {usable:,} were tested: more would show the rounding." if too_many else "",
        bits_seen(seen) if outcomes else "",
    ]
    return replace(verdict, notes=tuple(filter(None, notes)))
