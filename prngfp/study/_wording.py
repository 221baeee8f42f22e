"""The phrases and figures that every kind of study reports in."""

from collections.abc import Sequence
from math import floor, inf, log10

from prngfp._support.display import Figure

DREW_ONE = (
    "Each replication drew only one number. If that seeds another generator, the study has tested "
    "that one instead: draw every number from the argument u, as with pf.as_numpy(u)."
)


def listing(names: Sequence[object], joint: str = "and") -> str:
    *others, last = map(str, names)
    return f"{', '.join(others)} {joint} {last}" if others else last


def names_and_verb(names: Sequence[str], singular: str, plural: str) -> str:
    return f"{listing(names)} {plural if len(names) > 1 else singular}"


def fixed(value: float, error: float) -> Figure:
    """`value` to the decimal place at which `error` has two digits."""
    places = 1 - floor(log10(error)) if 0 < error < inf else 99
    return Figure(f"{value:.{max(places, 0)}f}" if -9 <= places <= 9 else f"{value:.6g}")


def percentage(amount: float, whole: float) -> str:
    """Such as " (2.5%)", or nothing if `whole` is too near zero for that to mean much."""
    if not 0 < abs(amount) < 10 * abs(whole):
        return ""
    share = 100 * abs(amount / whole)
    return f" ({fixed(share, share)}%)"


def in_doubt(reason: str, names: Sequence[str] = ()) -> str:
    """The clause that qualifies a finding, for `names` or for all, if there is a `reason`."""
    whose = f"for {listing(names)} " if names else ""
    return reason and f", but {whose}that is in doubt because {reason}"


def could_be_missed(what: str, size: float, whole: float) -> str:
    """The sentence that follows a finding of no difference."""
    if size == inf:
        return f"{what} of any size could have been missed."
    return (
        f"{what} below about {fixed(size, size)}{percentage(size, whole)} could have been missed."
    )


def may_miss(intervals: str, names: Sequence[object], reason: str) -> str:
    return f"The interval for the {intervals} of {listing(names)} may miss, because {reason}."


def drew_nothing(names: Sequence[str]) -> str:
    return (
        f"{names_and_verb(names, 'was', 'were')} never drawn from, so this says nothing about "
        f"{'it' if len(names) == 1 else 'them'}: the model must take its numbers from its argument."
    )
