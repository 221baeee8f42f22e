"""The replications of a study, one row for each generator."""

import numpy as np

from prngfp._support.display import brief
from prngfp.plot._canvas import Axes, axes, dots, literal
from prngfp.study import Study


def study(result: Study, *, ax: Axes | None = None) -> Axes:
    """Each generator's replications as dots, with their mean and its confidence interval.

    Generators that differ from the first are red.

    >>> import prngfp as pf
    >>> study(pf.study.compare_simulation({"pcg64": pf.pcg64(1)}, next, 5)).get_xlabel()
    'value'
    """
    if not isinstance(result, Study):
        raise TypeError(f"result must come from study.compare, got {brief(result)}")
    rows, ax = list(result.rows.values()), axes(ax)
    spread = 0.5 * (np.arange(result.replications) * 0.618034 % 1 - 0.5)  # so that ties show
    for place, row in enumerate(rows):
        colour, style = "C3" if row.differs else "C0", dots(20 * result.replications)
        ax.plot(row.values, place + spread, color=colour, alpha=0.5, **style)
        ax.errorbar(row.mean, place, xerr=row.interval[1] - row.mean, fmt="k|", capsize=4)
    if result.optimum is not None:
        ax.axvline(result.optimum, color="k", linestyle="--", linewidth=1, label="optimum")
        ax.legend(loc="upper right")
    labels = [literal(row.name) + " (differs)" * row.differs for row in rows]
    ax.set_yticks(range(len(rows)), labels)
    ax.set(xlabel=result.quantity, title=literal(result.subject), ylim=(len(rows) - 0.5, -0.5))
    return ax
