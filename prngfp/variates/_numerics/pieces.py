"""Numerical inversion of a density, in pieces that SciPy's polynomial method can each handle."""

import math
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import count, pairwise, repeat
from types import SimpleNamespace

import numpy as np

from prngfp._support.arrays import Floats
from prngfp.variates._numerics.survey import Cells

_FINEST, _COARSEST = 1e-12, 1e-6  # the error in u that SciPy is asked for, within a piece
_MOST_LOOKS = 200_000
_NEGLIGIBLE = 1e-24
_TAIL_CUTS = np.array([1e-12, 1e-8, 1e-4])  # a tail has its own pieces, and so keeps its precision


@dataclass(frozen=True)
class Piece:
    """The distribution within a stretch of the line that starts at `low`."""

    low: float
    ppf: Callable[[Floats], Floats]
    cdf: Callable[[Floats], Floats]


def resolution_for(low: float, high: float, steepest: float) -> float:
    """The least error in u that floats can show, where the density is at most `steepest`."""
    return max(_FINEST, 100 * math.ulp(max(abs(low), abs(high))) * steepest)


def polynomial_inverse(
    pdf: Callable[[float], float], low: float, centre: float, high: float, resolution: float
) -> Piece | None:
    """SciPy's PINV (Derflinger, Hoermann and Leydold, 2010), or None where it has any doubt.

    On a narrow interval or a noisy density it may never return. So it works on [0, 1], and has
    a limited number of looks at the density.
    """
    from scipy.stats.sampling import NumericalInversePolynomial, UNURANError

    width, peak = high - low, pdf(centre)
    looks: Iterator[int] = count()
    if not (resolution <= _COARSEST and peak > 0):
        return None

    def scaled(t: float) -> float:
        return pdf(min(low + width * t, high)) / peak if next(looks) < _MOST_LOOKS else math.inf

    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        try:
            fit = NumericalInversePolynomial(
                SimpleNamespace(pdf=scaled),
                center=(centre - low) / width,
                domain=(0, 1),
                u_resolution=resolution,
            )
        except (UNURANError, RuntimeWarning):
            return None
    if next(looks) > _MOST_LOOKS:
        return None
    looks = repeat(0)  # the limit is for the fit: its cdf goes on looking at the density
    return Piece(
        low,
        ppf=lambda u: np.minimum(low + width * fit.ppf(u.clip(0, 1)), high),
        cdf=lambda x: fit.cdf(((x - low) / width).clip(0, 1)),
    )


def _linear(edges: Floats, shares: Floats) -> Piece:
    return Piece(
        edges.item(0), lambda u: np.interp(u, shares, edges), lambda x: np.interp(x, edges, shares)
    )


def _fit(
    pdf: Callable[[float], float], cells: Cells, total: float
) -> Iterator[tuple[float, Piece]]:
    """One piece and its probability, if SciPy agrees with the survey; else those of each half.

    SciPy stops at a gap or a deep valley as if it were the tail, and gives up at a pole.
    """
    heavy = np.flatnonzero(cells.masses > _NEGLIGIBLE * total)
    if not len(heavy):
        return
    points, areas = cells.points[heavy[0] : heavy[-1] + 1], cells.areas[heavy[0] : heavy[-1] + 1]
    edges, sums = np.append(points[:, 0], points[-1, -1]), np.cumsum(areas.sum(axis=1))
    low, high, mass = edges.item(0), edges.item(-1), sums.item(-1) / total
    shares = np.append(0.0, sums / sums[-1])
    resolution = resolution_for(low, high, float(np.max(np.diff(shares) / np.diff(edges))))
    if len(points) == 1 or mass < 1e-20 or (resolution > _COARSEST and mass < 1e-3):
        yield mass, _linear(edges, shares)
        return
    centre = points.item(np.searchsorted(shares, 0.5) - 1, 2)
    resolution = max(resolution, min(1e-18 / mass, 1e-7))
    piece = polynomial_inverse(pdf, low, centre, high, resolution)
    allowed = max(100 * resolution, min(1e-13 / mass, 1e-7))
    if piece and np.abs(piece.cdf(edges) - shares).max() <= allowed:
        yield mass, piece
        return
    for half in (slice(len(points) // 2), slice(len(points) // 2, None)):
        yield from _fit(pdf, Cells(points[half], areas[half]), total)


def pieces_of(pdf: Callable[[float], float], cells: Cells) -> list[tuple[float, Piece]]:
    sums = np.cumsum(cells.masses)
    total = sums.item(-1)
    cuts = np.searchsorted(sums, total * np.concatenate([_TAIL_CUTS, 1 - _TAIL_CUTS]))
    return [
        piece
        for start, end in pairwise(np.unique([0, *cuts, len(sums)]))
        for piece in _fit(pdf, Cells(cells.points[start:end], cells.areas[start:end]), total)
    ]
