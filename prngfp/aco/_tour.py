"""What a colony finds: tours, and the iterations that report them."""

from collections.abc import Iterable
from dataclasses import dataclass

from prngfp._support import checks
from prngfp._support.display import brief

_SHOWN = 60


@dataclass(frozen=True, repr=False, slots=True)
class Tour:
    """An order of all cities, counted from 0, and its length.

    A round trip's length includes the way back, and its order does not repeat the first city.
    A tour over a missing edge has length `inf`.

    >>> Tour((0, 2, 1), 12.0)
    Tour(order=(0, 2, 1), length=12.0)
    """

    order: tuple[int, ...]
    length: float
    round_trip: bool = True

    def __repr__(self) -> str:
        order = repr(self.order) if len(self.order) <= _SHOWN else brief(self.order)
        kind = "" if self.round_trip else ", round_trip=False"
        return f"Tour(order={order}, length={self.length!r}{kind})"


@dataclass(frozen=True, repr=False, slots=True)
class Iteration:
    """One round of a colony. It never changes once it has been yielded.

    `number` counts from 1, `best` is the best tour so far, `leader` is the best tour of this
    iteration, and `mean_length` is the mean over its ants.
    """

    number: int
    best: Tour
    leader: Tour
    mean_length: float

    def __repr__(self) -> str:
        return (
            f"<iteration {self.number}: best {self.best.length:.10g}, "
            f"leader {self.leader.length:.10g}, mean {self.mean_length:.10g}>"
        )


def check_order(order: Tour | Iterable[int], n: int | None = None) -> list[int]:
    """`order` as a list that holds each of 0 to n - 1 once. By default n is its own length."""
    given = order.order if isinstance(order, Tour) else order
    if not isinstance(given, Iterable) or isinstance(given, set | frozenset):
        raise TypeError(f"order must be a Tour or a sequence of cities, got {brief(order)}")
    seen: dict[int, None] = {}
    for value in given:
        city = checks.integer("each city of order", value, 0, None if n is None else n - 1)
        if city in seen:
            raise ValueError(f"order must hold each city once, got city {city} twice")
        seen[city] = None
    for city in range(max(len(seen), 1) if n is None else n):
        if city not in seen:
            raise ValueError(f"order must hold each city once, counting from 0, but lacks {city}")
    return list(seen)
