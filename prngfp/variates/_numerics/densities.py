"""Numerical inversion of a density, in pieces that SciPy's polynomial method can each handle.

A survey comes first. It finds where the mass lies, as narrow cells and the area over each.
"""

import math
import warnings
from collections.abc import Iterator
from itertools import count, pairwise, repeat
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np

from prngfp._support.arrays import Floats
from prngfp.variates._numerics.curves import Curve, Formula

FARTHEST = 1e30  # where an unbounded density is no longer looked at

_NODES = np.linspace(0, 1, 5)
_BOOLE = np.array([7, 32, 12, 32, 7]) / 90
_SIMPSON = np.array([1, 4, 2, 4, 1]) / 12
_TOLERANCE = 1e-15  # of the whole area, in each cell
_MOST_HALVINGS = 900
_MOST_CELLS = 200_000
_FINEST, _COARSEST = 1e-12, 1e-6  # the error in u that SciPy is asked for, within a piece
_MOST_LOOKS = 200_000
_NEGLIGIBLE = 1e-24
_TAIL_CUTS = np.array([1e-12, 1e-8, 1e-4])  # a tail has its own pieces, and so keeps its precision


class Cells(NamedTuple):
    """Cells in order. Each has a row of five evenly spaced points, and their shares of its area."""

    points: Floats
    areas: Floats

    @property
    def masses(self) -> Floats:
        return np.asarray(self.areas.sum(axis=1))


def survey(heights: Curve, low: float, high: float, at: Floats) -> Cells:
    """Halves each cell until Boole's rule and Simpson's agree on it. `at` are places to look."""
    edges = _edges(low, high, at)
    starts, ends = edges[:-1], edges[1:]
    settled_points, settled_areas, settled_total = [], [], 0.0
    for halvings in range(_MOST_HALVINGS + 1):
        widths = (ends - starts)[:, None]
        points = starts[:, None] + widths * _NODES
        points[:, -1] = ends
        samples = heights(points.ravel()).reshape(points.shape)
        areas = samples * widths * _BOOLE
        error = np.abs((samples * widths) @ (_BOOLE - _SIMPSON))
        noise = np.ptp(samples, axis=1) * np.spacing(np.abs(points[:, 2]))  # from rounding x
        rough = error > noise + _TOLERANCE * (settled_total + areas.sum())
        if rough.any() and (halvings == _MOST_HALVINGS or 2 * rough.sum() > _MOST_CELLS):
            raise _unsettled_error(starts[rough][0])
        settled_points.append(points[~rough])
        settled_areas.append(areas[~rough])
        settled_total += areas[~rough].sum()
        if not rough.any():
            break
        starts, ends = points[rough][:, [0, 2]].ravel(), points[rough][:, [2, 4]].ravel()
    points, areas = np.concatenate(settled_points), np.concatenate(settled_areas)
    pinched = points[:, -1] - points[:, 0] <= 16 * np.spacing(np.abs(points[:, 2]))
    if len(poles := points[pinched & (areas.sum(axis=1) > 1e-3 * settled_total)]):
        raise _unsettled_error(poles[0, 2])
    order = np.argsort(points[:, 0])
    return Cells(points[order], areas[order])


def _edges(low: float, high: float, landmarks: Floats) -> Floats:
    """Even steps across a finite interval, and steps of every scale from 0 and from each end."""
    width = high - low
    steps = np.geomspace(1 / FARTHEST, FARTHEST, 601)
    if width == math.inf:
        even, steps = [], np.concatenate([steps, np.geomspace(1e-3, 1e7, 4001)])
    else:
        even = [np.linspace(low, high, 2049)]
    anchors = [anchor for anchor in {low, 0.0, high} if math.isfinite(anchor)]
    around = [anchor + np.concatenate([-steps, [0.0], steps]) for anchor in anchors]
    edges = np.unique(np.concatenate([*even, *around, landmarks]))
    return edges[(edges >= low) & (edges <= high)]


def _unsettled_error(x: float) -> ValueError:
    return ValueError(
        "the density must have a finite integral and be smooth between a few points, "
        f"but its integral does not settle near x={x:.12g}"
    )


class Piece(NamedTuple):
    """The distribution within a stretch of the line that starts at `low`."""

    low: float
    ppf: Curve
    cdf: Curve


def resolution_for(low: float, high: float, steepest: float) -> float:
    """The least error in u that floats can show, where the density is at most `steepest`."""
    return max(_FINEST, 100 * math.ulp(max(abs(low), abs(high))) * steepest)


def polynomial_inverse(
    pdf: Formula, low: float, centre: float, high: float, resolution: float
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


def _fit(pdf: Formula, cells: Cells, total: float) -> Iterator[tuple[float, Piece]]:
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


def pieces_of(pdf: Formula, cells: Cells) -> list[tuple[float, Piece]]:
    sums = np.cumsum(cells.masses)
    total = sums.item(-1)
    cuts = np.searchsorted(sums, total * np.concatenate([_TAIL_CUTS, 1 - _TAIL_CUTS]))
    return [
        piece
        for start, end in pairwise(np.unique([0, *cuts, len(sums)]))
        for piece in _fit(pdf, Cells(cells.points[start:end], cells.areas[start:end]), total)
    ]
