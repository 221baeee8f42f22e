"""Disjoint stretches of one generator."""

from collections.abc import Iterator
from itertools import count
from math import inf
from typing import Any

from prngfp._arithmetic.orders import Unsettled
from prngfp._arithmetic.strides import irregular
from prngfp._core.blocks import endless, with_label
from prngfp._core.generator import (
    Generator,
    family_of,
    jump,
    longest_jump,
    provenance_of,
    tail_and_length,
    with_provenance,
)
from prngfp._core.stream import as_generator
from prngfp._substreams.spacing import (
    STEPPED_SPACING,
    check_spacing,
    default_spacing,
    find_period,
)
from prngfp._substreams.split import split
from prngfp._support.display import readable
from prngfp._support.warn import warn

MAX_REPLICATIONS = 10**7
_SHORT_SPACING = 10**6
_FIRST_WALK, _LONGEST_WALK = 4 * STEPPED_SPACING, 10**10


def substreams(g: Generator | Iterator[Any], *, spacing: int | None = None) -> Iterator[Generator]:
    """`g`, then generators each `spacing` integers further on, so their stretches are disjoint.

    The default spacing is the family's customary one, or else about period**(2/3), with a warning
    if that is under a million. Asking for more stretches than the period holds is an error.
    To divide a substream further, use `split`. A stream stands for its `checkpoint`.

    >>> import prngfp as pf
    >>> list(pf.take(3)(substreams(pf.xoshiro256(1))))
    [xoshiro256(1), jump(xoshiro256(1), 2**128), jump(xoshiro256(1), 2**129)]

    See also: `split`, `jump`, `replicate`.
    """
    g = as_generator(g)
    spacing = check_spacing(g, spacing)
    states = sum(period) if (period := find_period(g, _FIRST_WALK)) else None
    if spacing is None and states is None and family_of(g).cycle.scatter:
        return with_label(_scattered(g), f"substreams({g!r})", endless)
    if spacing is None:
        spacing = default_spacing(g, states, _FIRST_WALK)
        if (stretch := provenance_of(g).stretch) is not None and 2 * spacing > stretch:
            warn(
                f"g is itself a substream of {readable(stretch)} integers, so its own "
                "substreams repeat those that follow it: use split, or pass a smaller spacing="
            )
        if spacing < _SHORT_SPACING:
            warn(
                f"substreams of {g!r} overlap after {spacing:,} integers each: pass spacing= to "
                f"choose the length{_suggestion(g, states)}"
            )
    return with_label(_stretches(g, spacing, states), f"substreams({g!r})", endless)


def _stretches(g: Generator, spacing: int, states: int | None) -> Iterator[Generator]:
    start, walked = g, 0.0
    for n in count(1):
        if states is None and n * spacing > walked:
            states, walked = _walk_further(g, 2 * n * spacing)
        if states is not None and n * spacing > states:
            raise ValueError(
                f"{g!r} repeats after {readable(states)} integers, which hold only "
                f"{readable(n - 1)} substreams of {readable(spacing)}: more would overlap. "
                "Pass a smaller spacing, or use a generator with a longer period"
            )
        start = start if n == 1 else jump(start, spacing)
        yield with_provenance(start, stretch=spacing)


def _scattered(g: Generator) -> Iterator[Generator]:
    """Substreams by `split`, for a family whose period is vast but unknown."""
    yield g
    for n in count(1):
        yield from split(g, f"substream {n}")


def _walk_further(g: Generator, reach: int) -> tuple[int | None, float]:
    """The number of states, if a walk of `reach` finds it; and how many there are at least."""
    affordable = reach <= _LONGEST_WALK or longest_jump(g) is not None
    try:
        return sum(tail_and_length(g, reach if affordable else 1)), reach
    except Unsettled as known:
        if affordable or known.divisor >= reach:
            return None, max(reach, known.divisor)
        warn(f"substreams of {g!r} may overlap: its period is unknown")
        return None, inf


def _suggestion(g: Generator, states: int | None) -> str:
    ample = states and default_spacing(g, states, states)
    if ample and ample >= _SHORT_SPACING and longest_jump(g) is None:
        return f", such as spacing={irregular(min(ample, 10**15), states or 1)}"
    return ", or use a generator with a long period and a fast jump"
