"""SmallCrush, the battery of L'Ecuyer and Simard (2007), with the parameters in TestU01's guide."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from typing import Any, NamedTuple

from prngfp._core.blocks import Bulk, endless, with_blocks
from prngfp._core.fold import Fold, combine
from prngfp._core.stages import take
from prngfp._support import checks
from prngfp._support.arrays import Floats, units
from prngfp._support.progress import progress
from prngfp.stats._batteries.report import Report, Source, about_low_bits, bits_seen, unpack_source
from prngfp.stats._outcome import Outcome, mirror
from prngfp.stats._samples.birthday_spacings import birthday_spacings
from prngfp.stats._samples.collision import collision
from prngfp.stats._samples.coupon_collector import coupon_collector
from prngfp.stats._samples.gap import gap
from prngfp.stats._samples.hamming_independence import hamming_independence
from prngfp.stats._samples.low_bits import low_bits
from prngfp.stats._samples.matrix_rank import matrix_rank
from prngfp.stats._samples.maximum_of_t import maximum_of_t
from prngfp.stats._samples.poker import poker
from prngfp.stats._samples.random_walk import every_walk_statistic
from prngfp.stats._samples.weight_distribution import weight_distribution


class _Entry(NamedTuple):
    name: str
    skip: int  # leading bits dropped
    values: int | None  # None for a test that stops by itself
    fold: Fold[float, Any]  # gives an outcome or a tuple of them


def _both_maxima(outcomes: dict[str, Outcome]) -> tuple[Outcome, Outcome]:
    # TestU01 prints the Anderson-Darling p-value as the statistic, and 1 minus it as the p-value.
    tails = replace(mirror(outcomes["tails"]), name="maximum of t, Anderson-Darling")
    return outcomes["cells"], tails


def _plan() -> list[_Entry]:
    tails = maximum_of_t(6, method="anderson_darling")
    maxima = combine(cells=maximum_of_t(6, 10**5), tails=tails)
    return [
        _Entry("birthday spacings", 0, 2 * 5_000_000, birthday_spacings(2, 2**30)),
        _Entry("collision", 0, 2 * 5_000_000, collision(2, 2**16)),
        _Entry("gap", 22, None, gap(0, 1 / 256, gaps=200_000)),
        _Entry("poker", 24, 64 * 400_000, poker(64, 64)),
        _Entry("coupon collector", 26, None, coupon_collector(16, 500_000, longest=61)),
        _Entry("maximum of t", 0, 6 * 2_000_000, maxima.map(_both_maxima)),
        _Entry("weight distribution", 27, 256 * 200_000, weight_distribution(256, 0, 1 / 8)),
        _Entry("matrix rank", 20, 360 * 20_000, matrix_rank(60, 60, bits=10)),
        _Entry("Hamming independence", 20, 60 * 500_000, hamming_independence(300, bits=10)),
        _Entry("random walk", 0, 5 * 1_000_000, every_walk_statistic(150, bits=30)),
    ]


def _too_short(found: float) -> ValueError:
    return ValueError(
        f"source must have about 227 million values for small_crush, got {found:,}: "
        "use quick for a smaller sample"
    )


def _checked_uniforms(bulk: Bulk) -> Iterator[float]:
    """The source as checked uniforms that must not run out. It has a block path only."""
    count = 0

    def read(n: int) -> Floats:
        nonlocal count
        block = bulk.read(n) if bulk.unit else units(bulk.read(n), "small_crush", count)
        count += len(block)
        if len(block) < n:
            raise _too_short(count)
        return block

    return with_blocks((), Bulk(bulk.label, read, endless, unit=True))


def small_crush(source: Source, alpha: float = 0.001) -> Report:
    """TestU01's SmallCrush: 15 p-values from about 227 million uniforms.

    `source` is a generator or an iterable of uniforms, with 30 good bits or more in each. The
    tests read it one after another, in TestU01's order. It takes seconds on a compiled generator.

    See also: `quick`.
    """
    alpha = checks.level("alpha", alpha)
    bulk, size = unpack_source(source, "small_crush")
    plan = _plan()
    if size is not None and size < sum(entry.values or 0 for entry in plan):
        raise _too_short(size)
    uniforms = _checked_uniforms(bulk)
    results: list[tuple[Outcome, ...]] = []
    with progress("SmallCrush", len(plan)) as report:
        for done, (name, skip, values, fold) in enumerate(plan):
            report(done, name)
            stream = uniforms if values is None else take(values)(uniforms)
            found = fold(low_bits(skip)(stream) if skip else stream)
            found = about_low_bits(skip, found) if skip else found
            results.append(found if isinstance(found, tuple) else (found,))
    n = sum(outcomes[0].n for outcomes in results)
    return Report(
        "SmallCrush", tuple(chain.from_iterable(results)), n, alpha, notes=(bits_seen(30),)
    )
