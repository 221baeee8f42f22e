"""The arrival times of a Poisson process."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from itertools import accumulate, pairwise, takewhile
from typing import Any

import numpy as np

from prngfp._core.blocks import Unpacked
from prngfp._core.settings import settings_first
from prngfp._support import checks
from prngfp._support.arrays import Floats
from prngfp._support.call import call
from prngfp._support.display import brief
from prngfp.variates._distribution import variates_of
from prngfp.variates._exponential import exponential
from prngfp.variates._numerics.arguments import as_tuple, omit_defaults
from prngfp.variates._numerics.thinning import thinning
from prngfp.variates._stage import Stage, by_inversion, by_items

_SLOWEST = 1e-100  # a rate at which no run is long enough for its times to overflow

Span = tuple[float, float, float]  # from one time to another, at a rate


def _arrivals(rate: float, start: float, end: float, uniforms: Iterator[float]) -> Iterator[float]:
    """The running total of exponential gaps, until it passes `end`."""
    gap, _ = variates_of(exponential(rate))
    times = accumulate(map(gap, uniforms), initial=start)
    next(times)  # nobody arrives at the start itself
    return takewhile(end.__ge__, times)


def _by_spans(spans: list[Span], uniforms: Iterator[float]) -> Iterator[float]:
    """Arrivals at the rate 1, on a clock that runs at the rate of each span."""
    ticks = _arrivals(1.0, 0.0, math.inf, uniforms)
    tick, elapsed = next(ticks, math.inf) if spans else math.inf, 0.0
    for begin, end, rate in spans:
        while (time := begin + (tick - elapsed) / rate) < end:
            yield time
            tick = next(ticks, math.inf)
        elapsed = min(elapsed + rate * (end - begin), tick)


@settings_first("uniforms")
def poisson_process(
    rate: float | Callable[[float], float] | Mapping[float, float] | Iterable[tuple[float, float]],
    *,
    bound: float | None = None,
    start: float = 0.0,
    end: float = math.inf,
) -> Stage[float]:
    """The times of arrivals from `start` to `end`, at `rate` to a unit of time.

    A constant rate reads one uniform per arrival. So does a table, which maps each time to the
    rate from then on. A rate that is a function of time is drawn by thinning, two uniforms per
    candidate, and needs a `bound` that it never exceeds.

    >>> list(poisson_process(2, end=1)([0.5, 0.5, 0.5]))
    [0.34657359027997..., 0.69314718055994...]
    >>> list(poisson_process({9: 1, 10: 2, 10.6: 0})([0.5] * 4))
    [9.69314718055994..., 10.1931471805599..., 10.5397207708399...]
    >>> list(poisson_process(lambda t: min(t, 1), bound=1)([0.5, 0.9, 0.5, 0.9]))
    [1.38629436111989...]

    See also: `exponential` for the gaps, `poisson` for the counts.
    """
    start = checks.real("start", start)
    end = checks.real("end", end, start, infinite=True)
    if callable(rate):
        if bound is None:
            raise TypeError(f"bound must give the highest value of rate={brief(rate)}, got None")
        bound = _check_rate("bound", bound)
        sampler = thinning(rate, bound, start, end)
    elif bound is None and isinstance(rate, Iterable) and getattr(rate, "ndim", 1) > 0:
        rate = _check_table(rate)
        sampler = partial(_by_table, rate, start, end)
    elif bound is None:
        rate = _check_rate("rate", rate)
        sampler = partial(_at_steady_rate, rate, start, end)
    else:
        raise TypeError(
            f"bound is only for a rate that is a function, got bound={brief(bound)} "
            f"with rate={brief(rate)}"
        )
    span = omit_defaults(start=start or None, end=end)
    return Stage(call(poisson_process, rate=rate, bound=bound, **span), sampler)


def _check_table(table: Any) -> tuple[tuple[float, float], ...]:
    is_labelled = hasattr(table, "items") and getattr(table, "ndim", 1) == 1
    rows = as_tuple("rate", list(table.items()) if is_labelled else table)
    if not all(isinstance(row, tuple | list) and len(row) == 2 for row in rows):
        raise TypeError(
            "rate must be a number, a function, or a table of each time and the rate from then on, "
            f"as in {{9: 5, 12: 30, 14: 0}}, got {brief(table)}"
        )
    times = [checks.real("a time in rate", time) for time, _ in rows]
    if any(later <= time for time, later in pairwise(times)):
        raise ValueError(f"the times in rate must rise, got {brief(times)}")
    rates = [checks.real(f"the rate at {brief(time)}", rate, 0) for time, rate in rows]
    return tuple(zip(times, (x and _check_rate("rate", x) for x in rates), strict=True))


def _by_table(
    table: tuple[tuple[float, float], ...], start: float, end: float, source: Unpacked, label: str
) -> Iterator[float]:
    uniforms, bulk = source
    stretches = pairwise([*table, (math.inf, 0.0)])
    clipped = ((max(a, start), min(b, end), rate) for (a, rate), (b, _) in stretches)
    spans = [(begin, stop, rate) for begin, stop, rate in clipped if rate and begin < stop]
    endless = bulk.endless and any(stop == math.inf for _, stop, _ in spans)
    return by_items(_by_spans(spans, uniforms), f"{bulk.label} | {label}", float, endless)


def _check_rate(name: str, value: Any) -> float:
    return checks.real(name, checks.positive(name, value), _SLOWEST)


def _at_steady_rate(
    rate: float, start: float, end: float, source: Unpacked, label: str
) -> Iterator[float]:
    uniforms, bulk = source
    if end < math.inf:
        times = _arrivals(rate, start, end, uniforms)
        return by_items(times, f"{bulk.label} | {label}", float, endless=False)
    gap, gaps = variates_of(exponential(rate))
    now = start  # as `accumulate` would hold it, but moved on by items and by blocks alike

    def arrival(u: float) -> Any:
        nonlocal now
        return (now := gap(u) + now)  # `now` is read last, since `gap` may let another thread run

    def arrivals(u: Floats) -> Floats:
        nonlocal now
        while True:
            times = np.cumsum(np.append(before := now, gaps(u)))
            last = times.item(-1)
            if now is before:  # or else another thread has moved it on
                now = last
                return times[1:]

    return by_inversion(arrival, arrivals, source, label)
