"""Traces a source once and for all. Its own code never runs, so it cannot move."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from toolz import unique

from prngfp._adopt.machinery.needs import ALL, needed_moduli
from prngfp._adopt.machinery.recipe import Steps, to_steps
from prngfp._adopt.machinery.refusals import refuse_what_was_not_followed, with_line
from prngfp._adopt.machinery.rewrites import bounded, past_the_end, pruned, queued, wider
from prngfp._adopt.machinery.state import Layout
from prngfp._trace import graph
from prngfp._trace.graph import Range, Untraceable, bounds, width
from prngfp._trace.interpreter import ENDLESS_LOOP, MAX_TURNS
from prngfp._trace.library import TracedFunction
from prngfp._trace.loops import RUNS_OUT
from prngfp._trace.paths import (
    UNSETTLED,
    Exit,
    Path,
    Raises,
    Trace,
    as_real,
    describe,
    is_integer,
    is_numpy_integer,
    is_real,
    whole,
)
from prngfp._trace.program import Program, apply, state_of, trace_step, words_of

CHECKED_VALUES = 64
MAX_LEAD = 2048
_LEADS = 0, 1, 2, 8, 64, 700, MAX_LEAD
_MOST_LAYOUTS = 100
_TURNS = 8, 24, 72


class Extracted(NamedTuple):
    steps: Steps
    start: tuple[int, ...]
    values: list[Any]  # the first ones, by following the source's code on plain numbers


class _NewLayout(Untraceable):
    """Ends a trace that found more of the state."""


@dataclass
class _Source:
    """A source as the tracer sees it, after it has given `values`."""

    function: Callable[[], Any]
    outside: dict[Hashable, Any] = field(default_factory=dict)
    owners: list[Any] = field(default_factory=list)
    values: list[Any] = field(default_factory=list)
    trace: Trace | None = None  # the latest

    def call(self, path: Path, layout: Layout | None = None, state: Any = ()) -> Any:
        self.trace = trace = path.trace
        trace.may_change, trace.outside, trace.owners = True, self.outside, self.owners
        if layout:
            layout.put(path, state)
        return path.call(self.function)

    def give(self, count: int) -> None:
        """Follow the code on plain numbers until there are `count` values."""

        def one_call(path: Path, _: Any) -> Any:
            _as_number(value := self.call(path))
            self.outside.update(path.heap)
            return value

        while len(self.values) < count:
            self.values.append(apply(TracedFunction(one_call), None)[0])

    @contextmanager
    def naming_the_line(self) -> Iterator[None]:
        try:
            yield
        except Untraceable as error:
            exits = self.trace.exits if self.trace else []
            found = next((each for each in exits if each.reason == str(error)), None)
            error.args = (with_line(found) if found else str(error),)
            raise


def extract(function: Callable[[], Any]) -> Extracted:
    """The step of a source, of which each call gives a value. `Untraceable` says why there is none.

    The first calls may differ from the rest, as when they start a `yield` loop or fill a table.
    Their values then wait in a queue at the end of the state.
    """
    source = _Source(function)
    with source.naming_the_line():
        for lead in _LEADS:
            source.give(lead)
            try:
                steps, start = _steps_from(source)
                break
            except Untraceable as error:
                if str(error) not in UNSETTLED or lead == MAX_LEAD:
                    raise
        try:
            source.give(lead + CHECKED_VALUES)
        except Raises as error:
            if str(error) != RUNS_OUT or RUNS_OUT in steps.failure or not source.values:
                raise
    return Extracted(steps, start, source.values)


def follow(function: Callable[[], Any]) -> Any:
    """The next value, without tracing."""
    with (source := _Source(function)).naming_the_line():
        source.give(1)
    return source.values[0]


def _steps_from(source: _Source) -> tuple[Steps, tuple[int, ...]]:
    layout, lead = Layout(source.outside), list(map(_as_number, source.values))

    def draw(path: Path, state: Any) -> tuple[Any, Any]:
        value = _as_number(source.call(path, layout, state))
        if (after := layout.take(path)) is None:
            raise _NewLayout
        return value, after

    for _ in range(_MOST_LAYOUTS):
        with suppress(_NewLayout):
            start = layout.start()
            found = trace_step(TracedFunction(lambda path, s: draw(path, s)[1]), start)
            # A seed that is wider than any later state would hide that the step is linear.
            pairs = zip(map(bounds, found.updates), found.ranges, strict=True)
            if not lead and any(width(*later) < width(*first) for later, first in pairs):
                raise Untraceable(UNSETTLED[0])
            return _final(found, draw, words_of(start), lead)
    raise Untraceable(UNSETTLED[0])


def _final(found: Program, draw: Any, start: list[int], lead: list[Any]) -> tuple[Steps, Any]:
    """The step with its output, on only those words that the output needs."""

    def traced(ranges: list[Range], turns: int = MAX_TURNS) -> tuple[Program, Any, list[Exit]]:
        blank = replace(found, ranges=tuple(ranges))
        (value, after), trace = apply(
            TracedFunction(draw), state_of(found.shape, blank.leaves), turns
        )
        output = as_real(value).term if is_real(value) else value
        reasons = tuple(dict.fromkeys(trace.reasons))
        ends = tuple(words_of(after)), trace.fails, output
        return Program(found.shape, blank.ranges, *ends, reasons=reasons), value, trace.exits

    ranges, growing = list(found.ranges), set[int]()
    while True:
        full, value, exits = traced(ranges)
        if (grown := wider(full, growing)) == ranges:
            break
        ranges = grown
    refuse_what_was_not_followed(exits)
    limits = (0, 0) if is_real(value) else graph.hull([_limits(full, draw), *map(bounds, lead)])
    ends = graph.any_of(each.states for each in exits if each.reason == RUNS_OUT)
    if ends != 0 and ENDLESS_LOOP not in full.reasons and (endless := past_the_end(full, ends)):
        full, exits = endless, [each for each in exits if each.reason != RUNS_OUT]
    programs = {MAX_TURNS: full}
    for turns in _TURNS if ENDLESS_LOOP in full.reasons else ():
        with suppress(Raises):  # as it does if every state needs more turns
            programs[turns] = traced(ranges, turns)[0]
    needs = needed_moduli([full.output, full.fails], full.updates)
    moduli = {word: needs[word] for word in growing & needs.keys()}
    start = [x % m if (m := moduli.get(word)) else x for word, x in enumerate(start)]
    kept = {word: ranges[word] for word in sorted(needs)} | bounded(full, moduli, start)
    if len(set(map(is_real, [value, *lead]))) > 1:
        raise Untraceable("gives both integers and floats")
    small = {turns: pruned(programs[turns], kept, moduli) for turns in sorted(programs)}
    start = [start[word] for word in kept]
    if lead:
        longer = {turns: queued(p, start, lead) for turns, p in small.items()}
        small = {turns: program for turns, (program, _) in longer.items()}
        start += longer[MAX_TURNS][1]
    if not start:  # a constant, whose state needs one word all the same
        start, small = [0], {MAX_TURNS: replace(full, ranges=((0, 0),), updates=(0,))}
    failures = [
        *map(with_line, unique(exits, lambda each: each.reason)),
        *["may count past 2**62"] * (ALL in moduli.values()),
    ]
    steps = to_steps(small, None if is_real(value) else limits, ", or ".join(failures))
    return steps, tuple(start)


def _limits(program: Program, draw: Any) -> Range:
    """The output's range. What a rejection loop lets through is narrower than what it draws."""

    def narrowing(path: Path, state: Any) -> Any:
        path.trace.narrows = True
        return draw(path, state)[0]

    low, high = bounds(program.output)
    if ENDLESS_LOOP not in program.reasons and (low, (high + 1).bit_count()) == (0, 1):
        return low, high
    value = apply(TracedFunction(narrowing), state_of(program.shape, program.leaves))[0]
    return max(low, bounds(value)[0]), min(high, bounds(value)[1])


def _as_number(value: Any) -> Any:
    if is_integer(value) or is_numpy_integer(value):
        return whole(value)
    if not is_real(value):
        raise Untraceable(f"gives {describe(value)}, and not one integer or one float")
    if as_real(value).is_int != 0:
        raise Untraceable("gives both integers and floats")
    return value
