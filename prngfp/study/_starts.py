"""Where in a generator's cycle each replication starts."""

from dataclasses import dataclass

from prngfp._arithmetic.strides import irregular
from prngfp._core.generator import Generator, jump, longest_jump
from prngfp._substreams.spacing import check_spacing, default_spacing, may_use_period
from prngfp._support.progress import progress
from prngfp.theory import Period, period

_AMPLE_SPACING = 2**40
_LONGEST_WALK = 10**8
_SHORT_WALK = 10**6


@dataclass(frozen=True)
class Starts:
    generators: tuple[Generator, ...]
    spacing: int
    period: Period | None
    furthest: int | None  # that replications * spacing may be, if the generator can only step

    def spacing_near(self, wanted: int) -> int:
        """`wanted`, or the most that the period holds and the generator can reach, if less."""
        known, count = self.period, len(self.generators)
        bounds = known and known.tail + known.length, self.furthest
        return min([wanted, *(bound // count for bound in bounds if bound)])

    def overlaps(self, reads: int) -> bool:
        """Whether replications that each draw up to `reads` integers can meet a state twice."""
        reach, known = (len(self.generators) - 1) * self.spacing + reads, self.period
        return reads > self.spacing or (known is not None and reach > known.tail + known.length)


def find_starts(g: Generator, replications: int, spacing: int | None) -> Starts:
    spacing = check_spacing(g, spacing)
    reach = replications * (spacing or default_spacing(g, None))
    known = _period(g, walk := reach if reach <= _LONGEST_WALK else _SHORT_WALK)
    spacing = spacing or _spacing(g, replications, known, walk)
    if (most := longest_jump(g)) and replications * spacing > (most := max(most, _LONGEST_WALK)):
        raise ValueError(
            f"replications * spacing must be at most {most:,} for {g!r}, which can only "
            f"step, got {replications:,} * {spacing:,}: pass a smaller spacing"
        )
    starts = [g]
    with progress("finding the starts", replications) as report:
        while len(starts) < replications:
            report(len(starts), repr(g))
            starts.append(jump(starts[-1], spacing))
    return Starts(tuple(starts), spacing, known, most)


def _period(g: Generator, limit: int) -> Period | None:
    try:
        return period(g, limit=limit)
    except ValueError:  # too far to walk, or too hard to factor
        return None


def _spacing(g: Generator, replications: int, known: Period | None, walk: int) -> int:
    """That of `substreams` where it is ample, and otherwise the most that the period allows."""
    if known is None or not may_use_period(g, known.tail + known.length, walk):
        return default_spacing(g, None)
    states = known.tail + known.length
    if (customary := default_spacing(g, states, walk)) >= _AMPLE_SPACING:
        return customary
    # The odd 0.618 keeps the starts off simple fractions of the period.
    return irregular(states * 1000 // (replications * 1000 + 618), states)
