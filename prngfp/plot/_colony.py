"""A colony's tour, and how its lengths fall."""

from collections.abc import Iterable

from prngfp._support import checks
from prngfp._support.display import brief
from prngfp.aco import Instance, Iteration, Tour
from prngfp.aco._instance import check_instance
from prngfp.aco._tour import check_order
from prngfp.plot._canvas import Axes, axes, collect, dots, literal


def tour(
    instance: Instance, order: Tour | Iterable[int] | None = None, *, ax: Axes | None = None
) -> Axes:
    """The cities, and a tour through them if one is given.

    >>> import prngfp as pf
    >>> tour(pf.aco.from_coordinates([(0, 0), (3, 0), (0, 4)]), [0, 1, 2]).get_title()
    '3 cities, length 12'
    """
    points = check_instance(instance).coordinates
    if points is None:
        raise ValueError(f"instance must have coordinates to be drawn, got {instance!r}")
    stops = None if order is None else check_order(order, len(instance))
    ax, names = axes(ax), ("x", "y")
    if instance.metric == "GEO":  # which lists the latitude first
        points, names = points[:, ::-1], ("longitude", "latitude")
    title = f"{instance.name}: " * bool(instance.name) + f"{len(instance):,} cities"
    if stops is not None:
        closed = not isinstance(order, Tour) or order.round_trip
        ax.plot(*points[stops + stops[:1] * closed].T, color="C1", linewidth=1.2)
        title += f", length {instance.length(stops, closed):.7g}"
    ax.plot(*points.T, color="C0", **dots(len(points)))
    ax.set(xlabel=names[0], ylabel=names[1], title=literal(title), aspect="equal")
    return ax


def convergence(
    iterations: Iterable[Iteration], optimum: float | None = None, *, ax: Axes | None = None
) -> Axes:
    """The best length so far, and each iteration's own best and mean.

    >>> import prngfp as pf
    >>> run = pf.aco.colony(pf.aco.sample())(pf.uniforms(pf.pcg64(1)))
    >>> convergence(pf.take(5)(run)).get_xlabel()
    'iteration'
    """
    optimum = None if optimum is None else checks.real("optimum", optimum, 0)
    rounds = collect(iterations, "convergence").tolist()
    if strays := [each for each in rounds if not isinstance(each, Iteration)]:
        raise TypeError(f"iterations must come from aco.colony, got {brief(strays[0])}")
    places, ax = [each.number for each in rounds], axes(ax)
    ax.plot(places, [each.mean_length for each in rounds], "0.7", lw=1, label="mean of the ants")
    ax.plot(places, [each.leader.length for each in rounds], "C1", lw=1, label="best ant")
    ax.step(places, [each.best.length for each in rounds], "C0", where="post", label="best so far")
    if optimum is not None:
        ax.axhline(optimum, color="k", linestyle="--", linewidth=1, label="optimum")
    ax.set(xlabel="iteration", ylabel="length")
    ax.legend(loc="upper right")
    return ax
