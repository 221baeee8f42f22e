"""How each design differs from the first."""

import numpy as np

from prngfp._support.display import brief
from prngfp.plot._canvas import Axes, axes, dots, literal
from prngfp.study import DesignStudy


def designs(result: DesignStudy, *, ax: Axes | None = None) -> Axes:
    """Each design's difference from the first: a dot for each replication, and the interval.

    A design whose interval leaves out zero differs, and is red.

    >>> import prngfp as pf
    >>> one, two = (lambda g, n=n: max(pf.take(n)(pf.uniforms(g))) for n in (1, 2))
    >>> designs(pf.study.compare_designs({"one": one, "two": two}, pf.pcg64(1))).get_xlabel()
    'difference from one'

    See also: `study`, for a comparison of generators.
    """
    if not isinstance(result, DesignStudy):
        raise TypeError(f"result must come from study.compare_designs, got {brief(result)}")
    baseline, *rows = result.rows.values()
    if not rows:
        raise ValueError(f"result must compare at least two designs, got only {baseline.name!r}")
    ax, n = axes(ax), result.replications
    heights = np.linspace(-0.25, 0.25, n)  # in the order of the replications, so that ties show
    ax.axvline(0, color="0.4", linestyle="--", linewidth=1, label="no difference")
    for place, row in enumerate(rows):
        gaps, colour = np.subtract(row.values, baseline.values), "C3" if row.differs else "C0"
        ax.plot(gaps, place + heights, color=colour, alpha=0.4, **dots(20 * n))
        margin = row.difference_interval[1] - row.difference
        label = None if place else f"mean and {100 * result.confidence:g}% interval"
        ax.errorbar(row.difference, place, xerr=margin, fmt="k|", capsize=6, label=label)
    verdict = "\n(may differ)" if result.doubt else "\n(differs)"
    ax.set_yticks(range(len(rows)), [literal(row.name) + verdict * row.differs for row in rows])
    ax.set(xlabel=f"difference from {literal(baseline.name)}", ylim=(len(rows) - 0.5, -0.7))
    ax.set_title(f"{n:,} replications on common random numbers, a dot for each")
    ax.legend(loc="upper center", ncols=2)
    return ax
