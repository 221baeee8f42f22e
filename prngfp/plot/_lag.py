"""Values against their index, and against the values that follow them."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from prngfp._support import checks
from prngfp._support.arrays import Floats
from prngfp._workings.text import Text
from prngfp._workings.working import Language, check_language
from prngfp.plot._canvas import Axes, axes, dots, numbers, translator

_GRID = 64  # cells along each edge of the cube: it resolves normals with components up to about 30


def sequence(values: Iterable[float], *, ax: Axes | None = None, language: Language = "en") -> Axes:
    """Each value against its index. A short period shows as a repeating pattern.

    >>> sequence([0.02, 0.77, 0.52]).get_xlabel()
    'index'
    """
    say = translator(language)
    xs, ax = numbers(values, "sequence"), axes(ax)
    ax.plot(xs, **dots(len(xs)))
    ax.set(xlabel=say(Text("index")), ylabel=say(Text("value")))
    return ax


def lag(
    values: Iterable[float], lag: int = 1, *, ax: Axes | None = None, language: Language = "en"
) -> Axes:
    """Each value against the one `lag` places later. A congruential generator shows its lattice.

    >>> lag([0.02, 0.77, 0.52]).get_ylabel()
    'x[i + 1]'
    """
    check_language(language)
    lag = checks.integer("lag", lag, 1)
    xs, ax = numbers(values, "lag", lag + 1), axes(ax)
    ax.plot(xs[:-lag], xs[lag:], **dots(len(xs)))
    ax.set(xlabel="x[i]", ylabel=f"x[i + {lag}]", aspect="equal")
    return ax


def lag_3d(values: Iterable[float], *, ax: Axes | None = None, language: Language = "en") -> Axes:
    """Successive triples as points. If they lie on a few planes, it looks along the planes.

    >>> import prngfp as pf
    >>> lag_3d(pf.take(3000)(pf.uniforms(pf.presets.randu(1)))).get_title()
    'Planes with normal (9, -6, 1), seen edge-on'
    """
    say = translator(language)
    triples = np.lib.stride_tricks.sliding_window_view(numbers(values, "lag_3d", 3), 3)
    ax = axes(ax, "3d")
    space: Any = ax
    space.plot(*triples.T, **dots(len(triples)))
    space.set(xlabel="x[i]", ylabel="x[i + 1]", zlabel="x[i + 2]", proj_type="ortho")
    space.set_box_aspect((1, 1, 1), zoom=0.9)
    for axis in (space.xaxis, space.yaxis, space.zaxis):  # end ticks would collide at the corners
        axis.get_major_locator().set_params(nbins=4, prune="both")
    if normal := _normal(triples):
        space.set(xlim=(0, 1), ylim=(0, 1), zlim=(0, 1))
        space.view_init(*_edge_on(normal))
        space.set_title(say(Text("Planes with normal {normal}, seen edge-on", normal=normal)))
    return ax


def _normal(triples: Floats) -> tuple[int, ...] | None:
    """The normal of the planes that uniforms lie on, if any: their strongest spatial frequency."""
    if len(triples) < 200 or triples.min() < 0 or triples.max() > 1:
        return None
    counts, _ = np.histogramdd(triples, bins=_GRID, range=[(0, 1)] * 3)
    strength = np.abs(np.fft.rfftn(counts))
    strength[0, 0, 0] = 0
    if strength.max() < len(triples) / 2:
        return None
    peak = np.unravel_index(strength.argmax(), strength.shape)
    return tuple((int(k) + _GRID // 2) % _GRID - _GRID // 2 for k in peak)


def _edge_on(normal: tuple[int, ...]) -> tuple[float, float]:
    """An elevation and an azimuth, in degrees, at right angles to `normal`."""
    x, y, z = normal
    flat = math.hypot(x, y)
    elevation = min(math.radians(20), math.atan2(flat, 2 * abs(z)))
    turn = math.acos(-z * math.tan(elevation) / flat) if flat else 1.0
    return math.degrees(elevation), math.degrees(math.atan2(y, x) + turn)
