"""A colony's tour, and how its lengths fall."""

from collections.abc import Iterable

import numpy as np

from prngfp._support import checks
from prngfp._support.arrays import Floats
from prngfp._support.display import brief
from prngfp._workings.text import Text
from prngfp._workings.working import Language
from prngfp.aco import Instance, Iteration, Tour
from prngfp.aco._instance import check_instance
from prngfp.aco._tour import check_order
from prngfp.plot._canvas import Axes, axes, collect, dots, literal, translator

_MOST_LABELS = 60
_MOST_ARROWS = 12


def tour(
    instance: Instance,
    order: Tour | Iterable[int] | None = None,
    *,
    labels: bool | None = None,
    ax: Axes | None = None,
    language: Language = "en",
) -> Axes:
    """The cities, and a tour through them if one is given, with its start and its direction.

    Cities show their names, or else their numbers from 0. By default they do so up to 60 cities.

    >>> import prngfp as pf
    >>> tour(pf.aco.from_coordinates([(0, 0), (3, 0), (0, 4)]), [0, 1, 2]).get_title()
    '3 cities, length 12'
    """
    say = translator(language)
    points = check_instance(instance).coordinates
    if points is None:
        raise ValueError(f"instance must have coordinates to be drawn, got {instance!r}")
    stops = None if order is None else check_order(order, len(instance))
    labels = len(points) <= _MOST_LABELS if labels is None else checks.flag("labels", labels)
    names = instance.labels or [str(city) for city in range(len(points))]
    ax, geographic = axes(ax), instance.metric in ("GEO", "lonlat")
    if instance.metric == "GEO":  # which lists the latitude first
        points = points[:, ::-1]
    title = literal(f"{instance.name}: ") * bool(instance.name)
    title += say(Text("{n:,} cities", n=len(instance)))
    closed = not isinstance(order, Tour) or order.round_trip
    if stops is not None:
        route = points[stops + stops[:1] * closed]
        ax.plot(*route.T, color="C1", linewidth=1.2)
        _draw_arrows(ax, route)
        title += f", {say(Text('length'))} {instance.length(stops, closed):.7g}"
    ax.plot(*points.T, color="C0", **dots(len(points)))
    if stops is not None:
        ends = [("start", stops[0], "*", 15, "C2"), ("end", stops[-1], "s", 8, "C3")]
        for role, city, marker, size, colour in ends[: 1 if closed else 2]:
            label = f"{say(Text(role))}: {literal(names[city])}"
            ax.plot(*points[city], marker, ms=size, color=colour, mec="k", mew=0.5, label=label)
        ax.legend(loc="best" if len(points) <= 1000 else "upper right", fontsize="small")
    for name, point in zip(names if labels else (), points, strict=False):
        ax.annotate(literal(name), point, (4, 4), textcoords="offset points", fontsize=8)
    x, y = (say(Text("longitude")), say(Text("latitude"))) if geographic else ("x", "y")
    ax.set(xlabel=x, ylabel=y, title=title, aspect="equal", adjustable="datalim")
    ax.margins(0.08)
    return ax


def _draw_arrows(ax: Axes, route: Floats) -> None:
    """An arrowhead in the middle of the longest leg of each stretch of the route."""
    legs = np.diff(route, axis=0)
    lengths = np.hypot(*legs.T)
    style = {"arrowstyle": "-|>", "color": "C1", "mutation_scale": 14, "shrinkA": 0, "shrinkB": 0}
    for stretch in np.array_split(np.flatnonzero(lengths), _MOST_ARROWS):
        if len(stretch):
            leg = stretch[lengths[stretch].argmax()]
            tail, head = (route[leg] + share * legs[leg] for share in (0.5, 0.58))
            ax.annotate("", head, tail, arrowprops=style)


def convergence(
    iterations: Iterable[Iteration],
    optimum: float | None = None,
    *,
    ax: Axes | None = None,
    language: Language = "en",
) -> Axes:
    """The best length so far, and each iteration's own best and mean.

    >>> import prngfp as pf
    >>> run = pf.aco.colony(pf.aco.sample())(pf.uniforms(pf.pcg64(1)))
    >>> convergence(pf.take(5)(run)).get_xlabel()
    'iteration'
    """
    say = translator(language)
    optimum = None if optimum is None else checks.real("optimum", optimum, 0)
    rounds = collect(iterations, "convergence").tolist()
    if strays := [each for each in rounds if not isinstance(each, Iteration)]:
        raise TypeError(f"iterations must come from aco.colony, got {brief(strays[0])}")
    places, ax = [each.number for each in rounds], axes(ax)
    ax.plot(
        places,
        [each.mean_length for each in rounds],
        "0.7",
        lw=1,
        label=say(Text("mean of the ants")),
    )
    ax.plot(
        places, [each.leader.length for each in rounds], "C1", lw=1, label=say(Text("best ant"))
    )
    ax.step(
        places,
        [each.best.length for each in rounds],
        "C0",
        where="post",
        label=say(Text("best so far")),
    )
    if optimum is not None:
        ax.axhline(optimum, color="k", linestyle="--", linewidth=1, label=say(Text("optimum")))
    ax.set(xlabel=say(Text("iteration")), ylabel=say(Text("length")))
    ax.legend(loc="upper right")
    return ax
