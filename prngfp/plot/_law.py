"""The exact law of a sampler."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from prngfp._support import checks
from prngfp._support.display import brief
from prngfp.plot._canvas import MAX_POINTS, Axes, axes, literal

_MOST_NAMES = 60
_MOST_BARS = 500


def law(chances: Mapping[Any, Any], *, ax: Axes | None = None) -> Axes:
    """The chance of each value of a `theory.law`, and a line where equal chances would lie.

    >>> import prngfp as pf
    >>> ax = law(pf.theory.law(lambda rng: round(rng.random() * 2)))
    >>> [float(bar.get_height()) for bar in ax.patches]
    [0.25, 0.5, 0.25]
    """
    if not isinstance(chances, Mapping):
        raise TypeError(f"chances must be a mapping, as theory.law gives, got {brief(chances)}")
    n = checks.integer("the number of values", len(chances), 1, MAX_POINTS)
    heights, ax = (
        np.array([checks.real("each chance", p, 0, 1) for p in chances.values()]),
        axes(ax),
    )
    on_axis = all(type(x) in (int, float) and abs(x) < 2**53 for x in chances)
    places = np.array(list(chances) if on_axis else range(n), float)
    if n <= _MOST_BARS:
        ax.bar(places, heights, 0.8 * np.diff(np.sort(places)).min(initial=np.inf if n > 1 else 1))
    else:
        ax.plot(places, heights, ".", markersize=2)
    if not on_axis and n <= _MOST_NAMES:
        names = [literal(x if isinstance(x, str) else brief(x)) for x in chances]
        ax.set_xticks(places, names, rotation=90 if sum(map(len, names)) > 60 else 0)
    ax.axhline(1 / n, color="C1", linestyle="--", label="equal chances")
    ax.set(xlabel="value" if on_axis or n <= _MOST_NAMES else "place in order", ylabel="chance")
    if unresolved := getattr(chances, "unresolved", 0):
        ax.set_title(f"lower bounds: a chance of {float(unresolved):.3g} is unresolved")
    ax.set_ylim(0, 1.2 * max(heights.max(), 1 / n))
    ax.legend(loc="upper right")
    return ax
