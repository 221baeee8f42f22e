"""Exact periods."""

from dataclasses import dataclass
from typing import Any

from prngfp._arithmetic.factoring import carmichael_factors, product
from prngfp._arithmetic.orders import Unsettled
from prngfp._core.generator import Generator, family_of, tail_and_length
from prngfp._jit.purity import Impure
from prngfp._support import checks
from prngfp._support.display import Table, readable
from prngfp._workings.text import Text, join
from prngfp._workings.working import Language, Working

_WALKABLE = 2**44  # states, which is some hours of compiled code


class _Huge(int):
    """An int that prints briefly. Python refuses to print one of over 4,300 digits at all."""

    def __repr__(self) -> str:
        return readable(self)


@dataclass(frozen=True, repr=False)
class Period:
    """`tail` states come once, and then `length` states repeat for ever."""

    tail: int
    length: int

    def __repr__(self) -> str:
        return f"Period(tail={self.tail}, length={readable(self.length)})"

    def working(self, *, language: Language = "en") -> Working:
        """A sentence to hand in, in English or Spanish ("es")."""
        notes = [Text("The period is ${n}$.", n=self.length)]
        if self.tail:
            notes.append(Text("The cycle begins at step ${n}$.", n=self.tail))
        return Working((Table((), (), notes=[join(" ", notes)]),), language)

    def to_dict(self) -> dict[str, Any]:
        """Plain data. A length of over 4,000 digits, which JSON would refuse, is text."""
        length = int(self.length) if self.length < 10**4000 else readable(self.length)
        return {"tail": self.tail, "length": length}


def period(g: Generator, *, limit: int = 2_000_000) -> Period:
    """The exact tail and cycle length of `g`'s states, counted in integers drawn.

    A linear step, your own included, is answered by algebra. Any other is walked in constant
    memory, in compiled code if it can be, and it is an error if there are over `limit` states.

    >>> import prngfp as pf
    >>> period(pf.lcg(a=127, c=52711, m=87803, seed=111))
    Period(tail=0, length=43901)
    >>> period(pf.mt19937(1))
    Period(tail=0, length=2**19937 - 1)
    >>> period(pf.middle_square(digits=2, seed=84))
    Period(tail=3, length=1)

    See also: `hull_dobell`, `max_period`, `prngfp.orbit`.
    """
    family_of(g)
    limit = checks.integer("limit", limit, 1)
    try:
        return as_period(*tail_and_length(g, limit))
    except Unsettled as known:
        raise ValueError(_what_is_known(g, limit, known)) from None


def as_period(tail: int, length: int) -> Period:
    return Period(tail, _Huge(length) if length >= 10**80 else length)


def _what_is_known(g: Generator, limit: int, known: Unsettled) -> str:
    if isinstance(known, Impure):
        return f"{g!r} has no period, because {known}"
    if family_of(g).cycle.period:  # which does not walk
        return f"the period of {g!r} cannot be proved, because {known}"
    text = (
        f"{g!r} passes more than limit={limit:,} states without repeating, and its period cannot "
        f"be proved, because {known}"
    )
    if known.divisor > 1:
        text += f". The period is a multiple of {readable(known.divisor)}"
    return text if known.divisor > _WALKABLE else f"{text}: raise limit to walk further"


def max_period(m: int, multiplicative: bool = False) -> int:
    """The longest period that any congruential generator has modulo `m`.

    That is `m`, or Carmichael's lambda(m) for a multiplicative one.

    >>> max_period(64), max_period(64, multiplicative=True)
    (64, 16)
    """
    m = checks.integer("m", m, 2)
    return product(carmichael_factors(m)) if checks.flag("multiplicative", multiplicative) else m
