"""A survey of where a density holds its mass, as narrow cells and the area over each."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from prngfp._support.arrays import Floats

FARTHEST = 1e30  # where an unbounded density is no longer looked at

_NODES = np.linspace(0, 1, 5)
_BOOLE = np.array([7, 32, 12, 32, 7]) / 90
_SIMPSON = np.array([1, 4, 2, 4, 1]) / 12
_TOLERANCE = 1e-15  # of the whole area, in each cell
_MOST_HALVINGS = 900
_MOST_CELLS = 200_000


@dataclass(frozen=True, eq=False)
class Cells:
    """Cells in order. Each has a row of five evenly spaced points, and their shares of its area."""

    points: Floats
    areas: Floats

    @property
    def masses(self) -> Floats:
        masses: Floats = self.areas.sum(axis=1)
        return masses


def survey(heights: Callable[[Floats], Floats], low: float, high: float, at: Floats) -> Cells:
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
