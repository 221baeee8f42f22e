"""How evenly points made of successive values fill a grid."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from prngfp._core.fold import block_fold
from prngfp._core.settings import settings_first
from prngfp._support import checks
from prngfp._support.arrays import Block, Floats
from prngfp._support.call import call
from prngfp._workings.text import Text, join
from prngfp.stats._toolkit.counting import MAX_CELLS, cell_numbers, count_cells, tally
from prngfp.stats._toolkit.edges import in_bins
from prngfp.stats._toolkit.findings import Finding, Inconclusive, against_critical, with_caution
from prngfp.stats._toolkit.folds import Test, in_groups, verdict
from prngfp.stats._toolkit.grid import check_bins, check_dimensions
from prngfp.stats._toolkit.pearson import compare_counts


@settings_first("sample")
def serial(dimensions: int = 2, bins: int = 10, *, overlapping: bool = False) -> Test:
    """The chi-square test that points of successive values fill `bins**dimensions` cells evenly.

    The textbooks' series test has `overlapping` points: (u1, u2), (u2, u3) and so on. Its statistic
    does not follow chi-square, so it always warns, and gives Good's corrected form (1953) beside
    it, in the working and in `details` as "good_statistic" and "good_p_value".

    >>> import prngfp as pf
    >>> sample = pf.to_array(pf.uniforms(pf.presets.randu(1)), 300_000)
    >>> serial(dimensions=2, bins=20)(sample).passed(), serial(3, 20)(sample).passed()
    (True, False)

    See also: `collision` and `birthday_spacings`, which need far fewer points than cells.
    """
    dimensions = check_dimensions(dimensions)
    bins = check_bins(bins, dimensions, MAX_CELLS)
    cells, origin = bins**dimensions, partial(call, serial, dimensions=dimensions, bins=bins)
    meaning = f"Groups of {dimensions} successive values do not fill their space evenly."
    if not checks.flag("overlapping", overlapping):
        compare = partial(compare_counts, labels=partial(_box, dimensions, bins))
        fold = count_cells(cells, partial(cell_numbers, bins=bins), compare)
        return verdict(origin(), "serial", meaning, in_groups(dimensions, fold), in_bins(bins))
    checks.integer("dimensions, for points that overlap,", dimensions, 2)
    step, finish = partial(_slide, dimensions, bins), partial(_finish, dimensions, bins)
    fold = block_fold(step, lambda: _Points(np.zeros(cells, np.int64)), finish)
    return verdict(origin(overlapping=True), "serial", meaning, fold, in_bins(bins))


class _Points(NamedTuple):
    counts: Block
    head: Floats = np.empty(0)  # the first and the last values, one short of a point each
    tail: Floats = np.empty(0)


def _slide(dimensions: int, bins: int, points: _Points, values: Floats) -> _Points:
    counts, recent, short = points.counts, np.concatenate([points.tail, values]), dimensions - 1
    if len(recent) > short:
        counts = tally(counts, cell_numbers(sliding_window_view(recent, dimensions), bins))
    return _Points(counts, np.concatenate([points.head, values[:short]])[:short], recent[-short:])


def _finish(dimensions: int, bins: int, points: _Points) -> Finding:
    from scipy.special import chdtrc

    if not points.counts.any():
        raise Inconclusive(
            Text("It needs groups of {size} values, and has not one.", size=dimensions)
        )
    finding = compare_counts(points.counts, labels=partial(_box, dimensions, bins))
    # Good reads the sample as a ring, and takes away what the shorter points already account for.
    ring = _slide(
        dimensions, bins, points._replace(counts=points.counts.copy()), points.head
    ).counts
    longer, shorter = _spread(ring), _spread(ring.reshape(-1, bins).sum(axis=1))
    statistic, degrees = max(longer - shorter, 0.0), len(ring) - len(ring) // bins
    p_value = float(chdtrc(degrees, statistic))
    good = {
        "good_statistic": statistic,
        "good_degrees_of_freedom": degrees,
        "good_p_value": p_value,
    }
    caution = Text(
        "Points that overlap are not independent, so this statistic does not follow chi-square. "
        "Good's corrected form does, and gives a p-value of ${p:.4g}$.",
        p=p_value,
    )
    aside = partial(_good_working, dimensions, bins, longer, shorter, p_value)
    return with_caution(replace(finding, details=finding.details | good, aside=aside), caution)


def _spread(counts: Block) -> float:
    """Pearson's statistic for cells that are equally likely."""
    return float(np.square(counts - counts.mean()).sum() / counts.mean())


def _box(dimensions: int, bins: int, cell: int) -> Text:
    def side(i: int) -> str:
        return f"[{i / bins:.4g}, {(i + 1) / bins:.4g}{']' if i == bins - 1 else ')'}"

    return join(" x ", map(side, map(int, np.unravel_index(cell, [bins] * dimensions))))


def _good_working(
    t: int, bins: int, longer: float, shorter: float, p_value: float, alpha: float
) -> list[Text]:
    from scipy.special import chdtri

    statistic, degrees = max(longer - shorter, 0.0), bins**t - bins ** (t - 1)
    verdict = Text("does not reject") if p_value >= alpha else Text("rejects")
    return [
        Text(
            "Good's form lets the first value follow the last, so that there are $n$ points. "
            "Then $X^2$ is ${a}$ for points of {t} values, and ${b}$ for points of {fewer}.",
            a=longer,
            t=t,
            b=shorter,
            fewer=t - 1,
        ),
        Text("$G = {a} - {b} = {g}$", a=longer, b=shorter, g=statistic),
        Text(
            "degrees of freedom $= {a} - {b} = {degrees}$",
            a=bins**t,
            b=bins ** (t - 1),
            degrees=degrees,
        ),
        against_critical("G", statistic, float(chdtri(degrees, alpha)), p_value),
        Text(
            "Good's form {verdict} $H0$. The decision below is that of the uncorrected form.",
            verdict=verdict,
        ),
    ]
