"""Disjoint stretches of one generator, and replications over them."""

from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from functools import partial
from itertools import count, islice
from math import inf
from typing import TypeVar

from prngfp._arithmetic.orders import Unsettled
from prngfp._arithmetic.strides import cube_root, irregular, ties_streams
from prngfp._core.blocks import endless, with_label
from prngfp._core.family import definition_for
from prngfp._core.generator import (
    Generator,
    family_of,
    jump,
    longest_jump,
    stretch_of,
    tail_and_length,
    with_stretch,
)
from prngfp._proofs.shortcuts import MAX_PLAIN_STEPS, proof_of
from prngfp._support import checks
from prngfp._support.display import readable
from prngfp._support.parallel import check_executor, results
from prngfp._support.warn import warn

R = TypeVar("R")

MAX_REPLICATIONS = 10**7
_SHORT_SPACING = 10**6
_STEPPED_SPACING = 100_003
_FIRST_WALK, _LONGEST_WALK = 4 * _STEPPED_SPACING, 10**10


def substreams(g: Generator, *, spacing: int | None = None) -> Iterator[Generator]:
    """`g`, then generators each `spacing` integers further on, so their stretches are disjoint.

    The default spacing is the family's customary one, or else about period**(2/3), with a warning
    if that is under a million. Asking for more stretches than the period holds is an error.
    To divide a substream further, use `split`.

    >>> import prngfp as pf
    >>> list(pf.take(3)(substreams(pf.xoshiro256(1))))
    [xoshiro256(1), jump(xoshiro256(1), 2**128), jump(xoshiro256(1), 2**129)]

    See also: `split`, `jump`, `replicate`.
    """
    spacing = check_spacing(g, spacing)
    states = distinct_states(g, _FIRST_WALK)
    if spacing is None and states is None and family_of(g).scatter:
        return with_label(_scattered(g), f"substreams({g!r})", endless)
    if spacing is None:
        spacing = default_spacing(g, states, _FIRST_WALK)
        if (stretch := stretch_of(g)) is not None and 2 * spacing > stretch:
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


def replicate(
    f: Callable[[Generator], R],
    g: Generator,
    n: int,
    executor: Executor | None = None,
    *,
    spacing: int | None = None,
) -> list[R]:
    """`f(s)` for each of the first `n` substreams of `g`: the same list on any executor.

    An error in `f` comes through with a note naming the replication and its generator.

    >>> import prngfp as pf
    >>> replicate(lambda s: next(pf.integers(s)), pf.lcg(a=5, c=1, m=16, seed=5), 3, spacing=4)
    [10, 6, 2]

    See also: `substreams`, `prngfp.study.compare`.
    """
    checks.function("f", f)
    check_executor(executor)
    starts = list(
        islice(substreams(g, spacing=spacing), checks.integer("n", n, 0, MAX_REPLICATIONS))
    )
    done: list[R] = []
    try:
        done.extend(results([partial(f, start) for start in starts], executor))
    except Exception as error:
        error.add_note(f"in replication {len(done)}, whose generator is {starts[len(done)]!r}")
        raise
    return done


def _stretches(g: Generator, spacing: int, states: int | None) -> Iterator[Generator]:
    start, walked = g, 0.0
    for n in count(1):
        if states is None and n * spacing > walked:
            states, walked = _look_further(g, 2 * n * spacing)
        if states is not None and n * spacing > states:
            raise ValueError(
                f"{g!r} repeats after {readable(states)} integers, which hold only "
                f"{readable(n - 1)} substreams of {readable(spacing)}: more would overlap. "
                "Pass a smaller spacing, or use a generator with a longer period"
            )
        start = start if n == 1 else jump(start, spacing)
        yield with_stretch(start, spacing)


def _scattered(g: Generator) -> Iterator[Generator]:
    """Streams of a family that has no known cycle to measure out, but vast room to split in."""
    from prngfp._core.split import split  # which itself asks this module for periods

    yield g
    for n in count(1):
        yield from split(g, f"substream {n}")


def _look_further(g: Generator, reach: int) -> tuple[int | None, float]:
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


def find_period(g: Generator, limit: int) -> tuple[int, int] | None:
    """The tail and the cycle's length; None if only walking past `limit` can tell."""
    try:
        return tail_and_length(g, limit)
    except Unsettled:
        return None


def distinct_states(g: Generator, limit: int) -> int | None:
    """How many states `g` passes before it repeats; None if only walking past `limit` can tell."""
    found = find_period(g, limit)
    return None if found is None else sum(found)


def heeds_period(g: Generator, states: int | None, walk: int) -> bool:
    """Whether a default spacing may rest on the period. For users' steps, seeds would otherwise
    give other numbers each time that the theory grew."""
    return states is not None and (states <= walk or not family_of(g).spaced_by_walking)


def default_spacing(g: Generator, states: int | None, walk: int = 0) -> int:
    if states is None or not heeds_period(g, states, walk):
        return _STEPPED_SPACING
    # About 0.62 * states**(2/3): long stretches, many of them, and no round number in binary.
    return family_of(g).spacing or irregular(cube_root(states**2 * 236 // 1000), states)


def check_spacing(g: Generator, spacing: int | None) -> int | None:
    if spacing is None:
        return None
    is_near = type(spacing) is int and 1 <= spacing <= MAX_PLAIN_STEPS  # which spares a proof
    spacing = checks.integer("spacing", spacing, 1, None if is_near else longest_jump(g))
    parts = [(a, m) for a, m in _multipliers(g) if not ties_streams(a, m, 1)]
    if any(ties_streams(a, m, spacing) for a, m in parts):
        others = range(spacing, max(spacing - 100, 0), -1)
        better = next(d for d in (*others, 1) if not any(ties_streams(*x, d) for x in parts))
        warn(
            f"spacing={readable(spacing)} shares a large factor with the period of a congruential "
            "state, so each substream's state is a simple function of its neighbours', such as a "
            f"shifted copy. Pass spacing={readable(better)}, or leave it out"
        )
    return spacing


def _multipliers(g: Generator) -> list[tuple[int, int]]:
    """The multiplier and the modulus of each congruential part of `g`'s state."""
    family = family_of(g)
    if family.parameters:
        return [(family.parameters["a"], family.parameters["m"])]
    proof = None if family.spacing else proof_of(definition_for(family), g.state)
    return proof.multipliers if proof else []
