"""How each design differs from the first."""

import numpy as np

from prngfp._support.display import brief
from prngfp._workings.text import Text
from prngfp._workings.working import Language
from prngfp.plot._canvas import Axes, axes, dots, literal, translator
from prngfp.study import DesignRow, DesignStudy, Study
from prngfp.study._designs import verdict_doubt


def designs(result: DesignStudy, *, ax: Axes | None = None, language: Language = "en") -> Axes:
    """Each design's difference from the first: a dot for each replication, and the interval.

    A design whose interval leaves out zero is blue if it is lower, and red if it is higher.

    >>> import prngfp as pf
    >>> one, two = (lambda g, n=n: max(pf.take(n)(pf.uniforms(g))) for n in (1, 2))
    >>> designs(pf.study.compare_designs({"one": one, "two": two}, pf.pcg64(1))).get_xlabel()
    'difference from one'

    See also: `study`, for a comparison of generators.
    """
    say = translator(language)
    refuse_several(result)
    if not isinstance(result, DesignStudy):
        raise TypeError(f"result must come from study.compare_designs, got {brief(result)}")
    baseline, *rows = result.rows.values()
    if not rows:
        raise ValueError(f"result must compare at least two designs, got only {baseline.name!r}")
    ax, n = axes(ax), result.replications
    heights = np.linspace(-0.25, 0.25, n)  # in the order of the replications, so that ties show
    key = Text("mean, with its {level:g}% interval", level=100 * result.confidence)
    ax.axvline(0, color="0.4", linestyle="--", linewidth=1, label=say(Text("no difference")))
    for place, row in enumerate(rows):
        gaps = np.subtract(row.values, baseline.values)
        colour = "0.5" if not row.differs else "C3" if row.difference > 0 else "C0"
        ax.plot(gaps, place + heights, color=colour, alpha=0.4, **dots(20 * n))
        margin = row.difference_interval[1] - row.difference
        label = None if place else say(key)
        ax.errorbar(row.difference, place, xerr=margin, fmt="k|", capsize=6, label=label)

    def name(row: DesignRow) -> str:
        side = Text("higher") if row.difference > 0 else Text("lower")
        verdict = Text("may differ") if verdict_doubt(result, row) else side
        return literal(row.name) + f"\n({say(verdict)})" * row.differs

    ax.set_yticks(range(len(rows)), list(map(name, rows)))
    ax.set_xlabel(say(Text("difference from {name}", name=str(baseline.name))))
    ax.set_ylim(len(rows) - 0.5, -0.7)
    ax.set_title(
        say(Text("{n:,} replications on common random numbers, a dot for each", n=n)), wrap=True
    )
    ax.legend(loc="upper center", ncols=2)
    return ax


def refuse_several(result: object) -> None:
    """A model with several outputs gives a study of each."""
    outputs = result if isinstance(result, dict) else {}
    if any(isinstance(x, DesignStudy | Study) for x in outputs.values()):
        raise TypeError(
            f"result must be one study, got one for each of {brief(list(outputs))}: pick one"
        )
