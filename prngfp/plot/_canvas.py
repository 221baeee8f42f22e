"""What every view needs: its data, axes to draw on, and labels that stay plain text."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from prngfp._core.blocks import gather, unpack
from prngfp._support.arrays import Block, Floats, floats
from prngfp._support.data import check_sample
from prngfp._support.display import brief
from prngfp._support.extras import require
from prngfp._workings.text import phrases_of, translate
from prngfp._workings.working import Language, check_language

if TYPE_CHECKING:
    from matplotlib.axes import Axes as Axes
else:
    Axes: TypeAlias = Any

MAX_POINTS = 10**7
CURVE_POINTS = 500


def axes(ax: Axes | None, projection: str = "rectilinear") -> Axes:
    """`ax`, or those of a new figure."""
    require("matplotlib", "plot", "prngfp.plot")
    if ax is None:
        from matplotlib import pyplot

        new: Axes = pyplot.figure(layout="constrained").add_subplot(projection=projection)
        return new
    if not hasattr(ax, "set_xlabel") or (ax.name == "3d") != (projection == "3d"):
        kind = 'axes made with projection="3d"' if projection == "3d" else "flat Matplotlib axes"
        raise TypeError(f"ax must be None or {kind}, got {brief(ax)}")
    return ax


def collect(values: Iterable[Any], name: str, fewest: int = 1) -> Block:
    check_sample(values, name)
    _, bulk = unpack(values, name)
    if bulk.endless:
        raise ValueError(f"{name} got an endless stream, {bulk.label}: use take(n) first")
    block = gather(bulk.read, MAX_POINTS + 1, certain=False)
    if not fewest <= len(block) <= MAX_POINTS:
        got = len(block) if len(block) < fewest else "more"
        raise ValueError(f"{name} needs from {fewest} to {MAX_POINTS:,} values, got {got}")
    return block


def numbers(values: Iterable[float], name: str, fewest: int = 1) -> Floats:
    xs = floats(collect(values, name, fewest), name, 0)
    if len(wrong := np.flatnonzero(~np.isfinite(xs))):
        raise ValueError(f"{name} needs finite numbers, got {xs[wrong[0]]} at position {wrong[0]}")
    return xs


def dots(n: int) -> dict[str, Any]:
    """A style for `n` points: the more there are, the smaller."""
    size = float(np.clip(120 / n**0.5, 0.3, 5))
    return {"linestyle": "", "marker": "o", "markersize": size, "mew": 0, "rasterized": n > 5000}


def translator(language: Language) -> Callable[[str], str]:
    """What turns a `Text` into a label in that language."""
    phrases = phrases_of(check_language(language))
    return lambda text: literal(translate(text, phrases))


def literal(text: object) -> str:
    """Matplotlib would typeset whatever stands between two dollar signs."""
    return str(text).replace("$", r"\$")
