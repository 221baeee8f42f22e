"""A file can be read in several ways. This is the one rule that chooses among them."""

import os
from collections.abc import Iterable
from enum import IntEnum
from typing import Generic, NamedTuple, TypeVar

from prngfp._support.warn import warn

T = TypeVar("T")


class Fit(IntEnum):
    """How well a reading agrees with the file."""

    NONE = 0  # the file contradicts it
    REMOTE = 1  # worth stating, but not worth a warning
    POSSIBLE = 2
    GOOD = 3


class Reading(NamedTuple, Generic[T]):
    value: T
    fit: Fit
    meaning: str  # such as "it is one number"
    argument: str  # the argument that chooses it, such as "decimal=','"


class Assumption(NamedTuple):
    text: str
    doubtful: bool = False


def choose(subject: str, readings: Iterable[Reading[T]]) -> tuple[T, tuple[Assumption, ...]]:
    """The reading that fits best, and an assumption for each other one that is possible.

    A tie is an error that begins with `subject`, and names each reading and its argument.
    """
    best, *others = sorted(readings, key=lambda reading: -reading.fit)
    if tied := [other for other in others if other.fit == best.fit]:
        choices = (f"{reading.argument} if {reading.meaning}" for reading in [best, *tied])
        raise ValueError(f"{subject}: pass {', or '.join(choices)}")
    return best.value, tuple(
        Assumption(
            f"{subject}. It was assumed that {best.meaning}: "
            f"pass {other.argument} if {other.meaning}, or {best.argument} to confirm.",
            doubtful=other.fit == Fit.POSSIBLE,
        )
        for other in others
        if other.fit
    )


def warn_of_doubts(path: str | os.PathLike[str], assumptions: Iterable[Assumption]) -> None:
    for assumption in assumptions:
        if assumption.doubtful:
            warn(f"{os.fspath(path)}: {assumption.text}")
