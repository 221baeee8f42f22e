"""Named streams: a hash of a generator and a name picks a place on its cycle."""

from collections.abc import Iterator
from hashlib import sha256
from itertools import islice
from math import expm1, log1p
from typing import Any

from more_itertools import duplicates_everseen

from prngfp._core.family import definition_for
from prngfp._core.generator import (
    Generator,
    at_state,
    family_of,
    jump,
    longest_jump,
    offset_of,
    states,
    with_provenance,
)
from prngfp._core.stream import as_generator
from prngfp._proofs.shortcuts import why_not_traced
from prngfp._substreams.spacing import find_period
from prngfp._support import checks
from prngfp._support.display import brief, readable
from prngfp._support.warn import warn

# Every released split depends on these two.
_FINGERPRINT_BITS = 256
_DISTANCE_BYTES = 16

_LONGEST_ALIAS = 200
_LONGEST_WALK = 10**5
_SAFE_PERIOD = 10**15  # 1,000 streams of a million integers then overlap once in 1,000 tries


def split(g: Generator | Iterator[Any], *names: str | int) -> tuple[Generator, ...]:
    """A generator for each name, to give each source of randomness in a model its own stream.

    Each depends only on `g` and its own name, so adding a name moves no other, and each can be
    split again. A name is a string or an integer. `g` may also be `uniforms(g)`, which stands
    for its `checkpoint`. If the period is so short that streams may overlap, it warns.

    >>> import prngfp as pf
    >>> arrivals, service = split(pf.pcg64(1), "arrivals", "service")
    >>> service, service == split(pf.pcg64(1), "breakdowns", "service")[1]
    (split(pcg64(1), 'service')[0], True)

    See also: `substreams`, `prngfp.study.compare_designs`.
    """
    parent = as_generator(g)
    keys = _check_names(names)
    period = _check_period(parent, len(names))
    fingerprint = _fingerprint(parent)
    children = (_move(parent, _distance(fingerprint, key), period) for key in keys)
    return tuple(_named(child, parent, key) for child, key in zip(children, keys, strict=True))


def _named(child: Generator, parent: Generator, name: str | int) -> Generator:
    """`child`, printing as the split that gave it, unless it has a seed."""
    if family_of(child).call(child.state):
        return child
    text = text if len(text := repr(parent)) <= _LONGEST_ALIAS else "..."
    return with_provenance(child, alias=(f"split({text}, {brief(name)})[0]", offset_of(child)))


def _fingerprint(g: Generator) -> str:
    """The next integers. They stand for the state, since every release must give the same ones."""
    draw, count = family_of(g).draw, -(-_FINGERPRINT_BITS // (g.modulus - 1).bit_length())
    return ",".join(f"{draw(state)[0]:x}" for state in islice(states(g), count))


def _distance(fingerprint: str, name: str | int) -> int:
    text = f"{fingerprint}:{name}" if isinstance(name, str) else f"{fingerprint}#{name:x}"
    return int.from_bytes(sha256(text.encode(errors="surrogatepass")).digest()[:_DISTANCE_BYTES])


def _move(g: Generator, distance: int, period: tuple[int, int] | None) -> Generator:
    family = family_of(g)
    if family.cycle.scatter is not None:
        return at_state(g, family.cycle.scatter(distance), distance)
    if period is not None:  # the same place, by a way short enough to walk
        tail, length = period
        distance = min(distance, tail + (distance - tail) % length)
    return jump(g, distance)


def _check_names(names: tuple[Any, ...]) -> list[str | int]:
    if not names:
        raise TypeError('split needs at least one name, as in split(g, "arrivals", "service")')
    keys = list(map(_check_name, names))
    for name in duplicates_everseen(keys):
        raise ValueError(f"names must differ, or the streams would not, got {brief(name)} twice")
    return keys


def _check_name(name: Any) -> str | int:
    if isinstance(name, str):
        return str.__str__(name)  # the text itself, even of a member of an enumeration
    try:
        return checks.integer("name", name)
    except TypeError:
        hint = ": to pass several, write split(g, *names)" if hasattr(name, "__iter__") else ""
        raise TypeError(f"a name must be a string or an integer, got {brief(name)}{hint}") from None


def _check_period(g: Generator, streams: int) -> tuple[int, int] | None:
    """The tail and the cycle's length, if known, after saying what is unsafe about them."""
    remedy = "Use a generator with a long period, such as pf.pcg64"
    if family_of(g).cycle.scatter is not None:
        return None
    try:
        period = find_period(g, _LONGEST_WALK)
    except ValueError:  # too hard to factor
        period = None
    if (most := longest_jump(g)) is not None and (period is None or sum(period) > most):
        why = why_not_traced(definition_for(family_of(g)), g.state)
        raise ValueError(
            f"{g!r} can only step{why}, so split cannot reach a far place on its cycle. Split a "
            "generator that can jump, such as pf.pcg64, or take nearby stretches of this one "
            "with pf.substreams(g, spacing=...)"
        )
    if period is None:
        warning = f"split cannot tell whether streams overlap: the period is unknown. {remedy}"
        warn(warning)
    elif (length := period[1]) < _SAFE_PERIOD:
        few = max(streams, 2)
        warn(
            f"a period of {readable(length)} is short for split. If each stream draws a million "
            f"integers, the chance of overlap is {_chance(few, length)} among {few:,} streams, "
            f"and {_chance(500 * few, length)} if that is replicated 500 times. {remedy}"
        )
    return period


def _chance(streams: int, period: int, reads: int = 10**6) -> str:
    """That two of `streams` random points on a circle lie closer than `reads`."""
    share = streams * reads / period
    if share >= 1:
        return "100%"
    chance = -expm1((streams - 1) * log1p(-share))
    return f"{chance:.0%}" if chance >= 0.1 else f"1 in {1 / chance:,.0f}"
