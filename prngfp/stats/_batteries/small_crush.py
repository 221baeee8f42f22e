"""SmallCrush, the battery of L'Ecuyer and Simard (2007), with the parameters in TestU01's guide."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from typing import Any, NamedTuple

from prngfp import stats
from prngfp._core.blocks import Bulk, endless, with_blocks
from prngfp._core.fold import Fold, combine
from prngfp._core.stages import take
from prngfp._support import checks
from prngfp._support.arrays import Floats, units
from prngfp._support.progress import progress
from prngfp.stats._batteries.report import Report, Source, about_low_bits, bits_seen, unpack_source
from prngfp.stats._outcome import Outcome, mirror
from prngfp.stats._samples.random_walk import every_walk_statistic


class _Step(NamedTuple):
    name: str
    skip: int  # leading bits dropped
    values: int | None  # None for a test that stops by itself
    fold: Fold[float, Any]  # gives an outcome or a tuple of them


def _both_maxima(outcomes: dict[str, Outcome]) -> tuple[Outcome, Outcome]:
    # TestU01 prints the Anderson-Darling p-value as the statistic, and 1 minus it as the p-value.
    tails = replace(mirror(outcomes["tails"]), name="maximum of t, Anderson-Darling")
    return outcomes["cells"], tails


def _steps() -> list[_Step]:
    tails = stats.maximum_of_t(6, method="anderson_darling")
    maxima = combine(cells=stats.maximum_of_t(6, 10**5), tails=tails)
    return [
        _Step("birthday spacings", 0, 2 * 5_000_000, stats.birthday_spacings(2, 2**30)),
        _Step("collision", 0, 2 * 5_000_000, stats.collision(2, 2**16)),
        _Step("gap", 22, None, stats.gap(0, 1 / 256, gaps=200_000)),
        _Step("poker", 24, 64 * 400_000, stats.poker(64, 64)),
        _Step("coupon collector", 26, None, stats.coupon_collector(16, 500_000, longest=61)),
        _Step("maximum of t", 0, 6 * 2_000_000, maxima.map(_both_maxima)),
        _Step("weight distribution", 27, 256 * 200_000, stats.weight_distribution(256, 0, 1 / 8)),
        _Step("matrix rank", 20, 360 * 20_000, stats.matrix_rank(60, 60, bits=10)),
        _Step("Hamming independence", 20, 60 * 500_000, stats.hamming_independence(300, bits=10)),
        _Step("random walk", 0, 5 * 1_000_000, every_walk_statistic(150, bits=30)),
    ]


def _too_short(found: float) -> ValueError:
    return ValueError(
        f"source must have about 227 million values for small_crush, got {found:,}: "
        "use quick for a smaller sample"
    )


def _supply(bulk: Bulk) -> Iterator[float]:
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
    steps = _steps()
    if size is not None and size < sum(step.values or 0 for step in steps):
        raise _too_short(size)
    supply = _supply(bulk)
    results: list[tuple[Outcome, ...]] = []
    with progress("SmallCrush", len(steps)) as report:
        for done, (name, skip, values, fold) in enumerate(steps):
            report(done, name)
            stream = supply if values is None else take(values)(supply)
            found = fold(stats.low_bits(skip)(stream) if skip else stream)
            found = about_low_bits(skip, found) if skip else found
            results.append(found if isinstance(found, tuple) else (found,))
    n = sum(outcomes[0].n for outcomes in results)
    return Report(
        "SmallCrush", tuple(chain.from_iterable(results)), n, alpha, notes=(bits_seen(30),)
    )
