"""The replications of a study, one row for each generator."""

from collections.abc import Callable, Sequence
from statistics import median_low

import numpy as np

from prngfp._support.display import brief
from prngfp._workings.text import Text
from prngfp._workings.working import Language
from prngfp.plot._canvas import Axes, axes, dots, literal, translator
from prngfp.plot._designs import designs, refuse_several
from prngfp.study import DesignStudy, Row, Study

_RANGES_IN_VIEW = 3  # how many typical ranges from the centre a value may lie and still be in view


def study(
    result: Study | DesignStudy, *, ax: Axes | None = None, language: Language = "en"
) -> Axes:
    """Each generator's replications as dots, with their mean and its confidence interval.

    Generators that differ are red, or orange if that is in doubt. One that is far from the rest
    would squeeze them into a line, so it is named at the edge, with its figures.

    >>> import prngfp as pf
    >>> study(pf.study.compare_simulation({"pcg64": pf.pcg64(1)}, next, 5)).get_xlabel()
    'value'
    """
    say = translator(language)
    refuse_several(result)
    if isinstance(result, DesignStudy):
        return designs(result, ax=ax, language=language)
    if not isinstance(result, Study):
        raise TypeError(f"result must come from study.compare, got {brief(result)}")
    rows, ax = list(result.rows.values()), axes(ax)
    known = {"optimum": result.optimum, "exact": result.exact}
    marks = {name: value for name, value in known.items() if value is not None}
    left, right = _view(rows, list(marks.values()))
    spread = 0.5 * (np.arange(result.replications) * 0.618034 % 1 - 0.5)  # so that ties show
    for place, row in enumerate(rows):
        colour, style = _colour_and_label(row)[0], dots(20 * result.replications)
        ax.plot(row.values, place + spread, color=colour, alpha=0.5, **style)
        if left <= row.mean <= right:
            ax.errorbar(row.mean, place, xerr=row.interval[1] - row.mean, fmt="k|", capsize=4)
        _label_values_off_scale(ax, row, place, left, right, colour, say)
    for name, value in marks.items():
        label = f"{say(Text(name))} {value:.7g}"
        label += f", {say(Text('off the scale'))}" * (not left <= value <= right)
        ax.axvline(value, color="k", linestyle="--", linewidth=1, label=label)
    key = say(Text("mean, with its {level:g}% interval", level=100 * result.confidence))
    ax.plot([], [], "o", color="0.5", markersize=4, label=say(Text("one replication")))
    ax.plot([], [], "k-|", label=key)
    ax.legend(loc="upper center", ncols=3, fontsize="small", frameon=False, columnspacing=1)
    labels = [literal(row.name) + say(_colour_and_label(row)[1]) for row in rows]
    ax.set_yticks(range(len(rows)), labels)
    heights = (len(rows) - 0.5, -0.6 - 0.1 * len(rows))  # the key goes above the first row
    ax.set(
        xlabel=say(Text(result.quantity)),
        title=literal(result.subject),
        xlim=(left, right),
        ylim=heights,
    )
    return ax


def _colour_and_label(row: Row) -> tuple[str, str]:
    """A row's colour, and what follows its name."""
    if not row.differs:
        return "C0", ""
    colour, verdict = ("C1", Text("may differ")) if row.doubt else ("C3", Text("differs"))
    return colour, Text(" ({verdict})", verdict=verdict)


def _view(rows: Sequence[Row], marks: Sequence[float]) -> tuple[float, float]:
    """The limits that hold the rows and marks near the most central row, with a margin."""
    centre = min(rows, key=lambda row: sum(abs(row.mean - other.mean) for other in rows))
    ranges = [float(np.ptp(row.values)) for row in rows if np.ptp(row.values)]
    reach = _RANGES_IN_VIEW * max(np.ptp(centre.values), median_low(ranges)) if ranges else np.inf
    near = [row for row in rows if abs(row.mean - centre.mean) <= reach]
    points = np.concatenate([marks, *([*row.values, *row.interval] for row in near)])
    seen = points[abs(points - centre.mean) <= 2 * reach]
    margin = 0.05 * (np.ptp(seen) or abs(centre.mean) or 1)
    return seen.min() - margin, seen.max() + margin


def _label_values_off_scale(
    ax: Axes,
    row: Row,
    place: int,
    left: float,
    right: float,
    colour: str,
    say: Callable[[str], str],
) -> None:
    values = np.array(row.values)
    for edge, side, beyond, mean_is_beyond, layout in [
        (0.01, "left", values < left, row.mean < left, "\N{LEFTWARDS ARROW} {}"),
        (0.99, "right", values > right, row.mean > right, "{} \N{RIGHTWARDS ARROW}"),
    ]:
        if beyond.any():
            figures = f"{row.mean:.5g} \N{PLUS-MINUS SIGN} {row.interval[1] - row.mean:.3g}"
            text = f"{say(Text('off the scale'))}: {say(Text('mean'))} {figures}"
            if not mean_is_beyond:
                text = say(Text("{n:,} more", n=int(beyond.sum())))
            box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 1}
            at = ax.get_yaxis_transform()
            style = {"ha": side, "va": "center", "color": colour, "bbox": box, "transform": at}
            ax.text(edge, place, layout.format(text), style)
