"""The arrival times of a Poisson process."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import takewhile
from typing import Any

import numpy as np

from prngfp._core.stages import map_stream
from prngfp._support import checks
from prngfp._support.arrays import Floats
from prngfp._support.display import brief
from prngfp.variates._callback import value_at
from prngfp.variates._exponential import exponential
from prngfp.variates._groups import REJECTED, SLACK, Patience
from prngfp.variates._inputs import checked
from prngfp.variates._itemwise import item_stream
from prngfp.variates._law import variates_of
from prngfp.variates._stage import Source, Stage, finite, recipe

_SLOWEST = 1e-100  # a rate at which no run is long enough for its times to overflow

_as_floats = partial(np.fromiter, dtype=np.float64)


class _Clock:
    """The running total of the gaps, by item or by block."""

    def __init__(self, start: float) -> None:
        self._now = start

    def after(self, gap: float) -> float:
        self._now += gap
        return self._now

    def after_each(self, gaps: Floats) -> Floats:
        times = np.cumsum(np.concatenate([[self._now], gaps]))
        self._now = times.item(-1)
        return times[1:]


def _steady(rate: float, start: float, end: float, source: Source, label: str) -> Iterator[float]:
    clock = _Clock(start)
    uniforms, bulk = checked(source, label)
    gap, gaps = variates_of(exponential(rate)._law)
    if end == math.inf:
        return map_stream(
            (uniforms, bulk),
            label,
            lambda u: clock.after(gap(u)),
            lambda u: clock.after_each(gaps(u)),
        )
    times = takewhile(end.__ge__, map(clock.after, map(gap, uniforms)))
    return item_stream(times, f"{bulk.label} | {label}", _as_floats, endless=False)


def _thinned(
    rate: Callable[[float], float],
    bound: float,
    start: float,
    end: float,
    source: Source,
    label: str,
) -> Iterator[float]:
    """Lewis and Shedler (1979): arrivals at the rate `bound`, each kept with chance rate/bound."""
    uniforms, bulk = checked(source, label)
    gap, _ = variates_of(exponential(bound)._law)
    candidates = takewhile(end.__ge__, map(_Clock(start).after, map(gap, uniforms)))

    def trial(time: float, u: float) -> Any:
        height = value_at(rate, "rate", time)
        if not 0 <= height <= bound * SLACK:
            raise ValueError(
                f"rate must lie from 0 to bound={bound!r}, got rate({time!r}) = {height!r}"
            )
        return time if height > 0 and u * bound <= height else REJECTED

    patience = Patience(label, "lower the bound, or give end= if the rate stays at 0")
    times = filter(patience.keeps, map(trial, candidates, uniforms))
    endless = bulk.endless and end == math.inf
    return item_stream(times, f"{bulk.label} | {label}", _as_floats, endless=endless)


def _checked_rate(name: str, value: float) -> float:
    return checks.real(name, checks.positive(name, value), _SLOWEST)


def poisson_process(
    rate: float | Callable[[float], float],
    *,
    bound: float | None = None,
    start: float = 0.0,
    end: float = math.inf,
) -> Stage[float]:
    """The times of arrivals from `start` to `end`, at `rate` to a unit of time.

    A constant rate reads one uniform per arrival. A rate that is a function of time is drawn by
    thinning, two uniforms per candidate, and needs a `bound` that it never exceeds.

    >>> list(poisson_process(2, end=1)([0.5, 0.5, 0.5]))
    [0.34657359027997..., 0.69314718055994...]
    >>> list(poisson_process(lambda t: min(t, 1), bound=1)([0.5, 0.9, 0.5, 0.9]))
    [1.38629436111989...]

    See also: `exponential` for the gaps, `poisson` for the counts.
    """
    start = checks.real("start", start)
    end = checks.real("end", end, start, infinite=True)
    if callable(rate):
        if bound is None:
            raise TypeError(f"bound must give the highest value of rate={brief(rate)}, got None")
        bound = _checked_rate("bound", bound)
        sampler = partial(_thinned, rate, bound, start, end)
    elif bound is None:
        rate = _checked_rate("rate", rate)
        sampler = partial(_steady, rate, start, end)
    else:
        raise TypeError(
            f"bound is only for a rate that is a function, got bound={brief(bound)} "
            f"with rate={brief(rate)}"
        )
    return Stage(
        recipe(poisson_process, rate=rate, bound=bound, start=start or None, end=finite(end)),
        sampler,
    )
