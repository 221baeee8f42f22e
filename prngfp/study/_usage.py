"""Which of a generator's integers each replication drew, and whether any were drawn twice."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import NamedTuple, TypeVar

from more_itertools import partition

from prngfp._core.generator import Generator, Position, family_of, offset_of, with_observer
from prngfp._substreams.replications import SAME_START
from prngfp.study._starts import Starts
from prngfp.study._wording import names_and_verb
from prngfp.theory import Period

R = TypeVar("R")
Span = tuple[int, int]  # from one place in a generator's sequence up to another

MAX_STREAMS = 256
_NEVER_DRAWN = 2**40  # no replication draws this many integers


class Draws(NamedTuple):
    spans: list[Span]  # disjoint and in order, measured from the replication's start
    counted: bool  # whether the spans hold all that it drew
    began_twice: bool  # whether two of its streams began at one place


def count_draws(model: Callable[[Generator], R], start: Generator) -> tuple[R, Draws]:
    """`model(start)`, and what it drew from `start` and from every generator made from that."""
    uses: list[tuple[Generator, Position | None]] = []

    def observe(g: Generator, position: Position | None) -> None:
        if len(uses) <= MAX_STREAMS:
            uses.append((g, position))

    def span(g: Generator, position: Position | None) -> Span:
        end = offset_of(position()) if position else offset_of(g) + 1
        return offset_of(g) - offset_of(start), end - offset_of(start)

    result = model(with_observer(start, observe))
    counted = len(uses) <= MAX_STREAMS and all(position for _, position in uses)
    spans = [span(*use) for use in uses]
    # An antithetic generator shares its places, but not its numbers.
    starts = [
        (family_of(g), low) for (g, _), (low, high) in zip(uses, spans, strict=True) if high > low
    ]
    return result, Draws(_merge(spans), counted, len(set(starts)) < len(starts))


def joint_draws(several: Sequence[Draws]) -> Draws:
    spans = [span for draws in several for span in draws.spans]
    counted = all(draws.counted for draws in several)
    return Draws(_merge(spans), counted, any(draws.began_twice for draws in several))


@dataclass(frozen=True)
class Usage:
    """What the replications on one generator drew between them."""

    reads: int  # the most that one drew
    overlaps: bool
    reuse: float  # how often an integer that was drawn is drawn in all, on average
    unknown: bool  # some draws were not counted, so they may overlap
    period_too_short: bool
    spacing: int
    reach: int  # the furthest that one drew on from its start
    advised_spacing: int
    began_twice: bool = False


def doubt_of(usages: Sequence[Usage]) -> str:
    """A reason to distrust a p-value that rests on these replications, or else nothing."""
    if any(usage.overlaps for usage in usages):
        return "replications overlap"
    return "replications may overlap" if any(usage.unknown for usage in usages) else ""


def usage_of(plan: Starts, replications: Sequence[Draws]) -> Usage:
    reads = max(sum(high - low for low, high in draws.spans) for draws in replications)
    reaches = {max((high for low, high in d.spans if low <= 0), default=0) for d in replications}
    reach = max(reaches)
    reuse = _reuse(
        piece
        for k, draws in enumerate(replications)
        for low, high in draws.spans
        for piece in _on_cycle(k * plan.spacing + low, high - low, plan.period)
    )
    counted, period = all(draws.counted for draws in replications), plan.period
    return Usage(
        reads=reads,
        overlaps=reuse > 1 or plan.overlaps(reach),
        reuse=math.inf if reuse > 1 and not counted else reuse,
        unknown=not counted and plan.spacing < _NEVER_DRAWN,
        period_too_short=bool(
            period and reads * (len(replications) + 1) > period.tail + period.length
        ),
        spacing=plan.spacing,
        reach=reach,
        # From other starts, replications whose draws vary may draw more than any did here.
        advised_spacing=reach if len(reaches) == 1 else max(reach, plan.spacing_near(10 * reach)),
        began_twice=any(draws.began_twice for draws in replications),
    )


def usage_notes(usages: Mapping[str, Usage]) -> Iterator[str]:
    """Why each generator's replications overlap, or may, and what to do about it."""
    if any(usage.began_twice for usage in usages.values()):
        yield SAME_START
    overlapping = (name for name, usage in usages.items() if usage.overlaps)
    others, too_short = partition(lambda name: usages[name].period_too_short, overlapping)
    if short := list(too_short):
        yield (
            f"{names_and_verb(short, 'has', 'have')} too short a period for disjoint replications: "
            "they overlap, so are not independent."
        )
    for name in others:
        if (usage := usages[name]).reach > usage.spacing:
            yield (
                f"The replications of {name} overlap: they start {usage.spacing:,} integers "
                f"apart and draw up to {usage.reach:,}. Pass spacing={usage.advised_spacing} "
                "to part them."
            )
        else:
            yield (
                f"The replications of {name} overlap in the streams that the model makes for "
                "itself. Make those with pf.split, from a generator with a long period."
            )
    for name, usage in usages.items():
        if usage.unknown and not usage.overlaps:
            yield (
                f"Not all draws from {name} could be counted, and its replications start only "
                f"{usage.spacing:,} integers apart. To have them counted, draw from at most "
                f"{MAX_STREAMS} streams, and give as_numpy a stream: pf.as_numpy(pf.uniforms(g))."
            )


def _merge(spans: Iterable[Span]) -> list[Span]:
    merged: list[Span] = []
    for low, high in sorted(spans):
        if merged and low <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(merged[-1][1], high)
        elif low < high:
            merged.append((low, high))
    return merged


def _on_cycle(start: int, count: int, period: Period | None) -> Iterator[tuple[int, int, int]]:
    """The states that `count` draws from `start` pass, as (from, up to, how many times)."""
    if period is None:
        yield start, start + count, 1
        return
    start -= period.tail  # so the tail lies below zero
    if start < 0:
        yield start, min(start + count, 0), 1
        start, count = 0, max(start + count, 0)
    start %= period.length
    laps, rest = divmod(count, period.length)
    yield start, min(start + rest, period.length), 1
    if start + rest > period.length:
        yield 0, start + rest - period.length, 1
    if laps:
        yield 0, period.length, laps


def _reuse(pieces: Iterable[tuple[int, int, int]]) -> float:
    changes: Counter[int] = Counter()
    for low, high, times in pieces:
        changes[low] += times
        changes[high] -= times
    places = sorted(changes)
    depths = accumulate(changes[place] for place in places)
    layers = [(b - a, depth) for (a, b), depth in zip(pairwise(places), depths, strict=False)]
    drawn = sum(width * depth for width, depth in layers)
    return sum(width * depth**2 for width, depth in layers) / drawn if drawn else 1.0
