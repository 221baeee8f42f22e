"""The tree of a sampler's choices: one path through it, and the branches that are left to try.

A sampler cannot be paused and copied, so each path is a fresh run that repeats the choices up to a
branch, and then takes the first option of each new choice. The other options join the frontier.
"""

import heapq
from collections import defaultdict
from collections.abc import Hashable, Sequence
from itertools import count
from typing import Any, NamedTuple, NoReturn

from prngfp.theory._paths.rationals import ONE, ZERO, Rational, to_float

NEGLIGIBLE = 1e-30
MAX_STEPS = 10**6  # the draws and choices of one path
MAX_VALUES = 2**24  # that one operation may have to tell apart
_STEPS_PER_PATH = 10  # toward the limit, a longer path counts as several
_NEW_CHOICES = 100  # in one run


class Ended(BaseException):
    """This path needs to go no further. Like the next, it passes a sampler's `except Exception`."""


class Refused(BaseException):
    """The sampler did something, named by the argument, that no exact law can follow."""


class Diverged(BaseException):
    """The sampler did something else than it did on the same draws before."""


class Choice:
    """A node of the tree. Only one is made for each place, so they compare by identity."""

    __slots__ = ("option", "options", "parent")

    def __init__(self, parent: "Choice | None", option: int, options: int) -> None:
        self.parent, self.option, self.options = parent, option, options


class Branch(NamedTuple):
    """The options from `option` on of a choice, which has `chance` once `state` is reached."""

    parent: Choice | None
    option: int
    options: int
    weights: Sequence[Rational] | None  # they add up to 1. None if they are equal
    state: int
    chance: Rational  # of all these options together


class Tree:
    """What is known so far. State 0 is the start, and the others are places where loops repeat."""

    def __init__(self, limit: int) -> None:
        self.limit, self.spent, self.rounded = limit, 0.0, False
        self.states: dict[Hashable, int] = {}
        self.moves: list[dict[int, Rational]] = [{}]  # from each state to the next, with chances
        self.ends: dict[tuple[int, Any], Rational] = defaultdict(lambda: ZERO)  # (state, value)
        self.merges = 0
        self._visits = [1.0]  # a lower bound on how often each state is reached
        self._frontier: list[tuple[float, int, Branch]] = []
        self._serial = count()

    def add(self, branch: Branch) -> None:
        priority = self._visits[branch.state] * to_float(branch.chance)
        heapq.heappush(self._frontier, (-priority, next(self._serial), branch))

    def next_path(self) -> "Path | None":
        """The likeliest of those left, unless the limit is reached or they seem negligible."""
        frontier = self._frontier
        if not frontier or self.spent >= self.limit:
            return None
        if -frontier[0][0] * len(frontier) < NEGLIGIBLE / 2:
            return None
        return Path(self, heapq.heappop(frontier)[2])

    def reweigh(self, visits: list[Rational]) -> None:
        """Order the frontier by how often states are reached, by all the paths that are known."""
        self._visits = list(map(to_float, visits))
        frontier, self._frontier = self._frontier, []
        for *_, branch in frontier:
            self.add(branch)

    def move(self, state: int, chance: Rational, key: Hashable) -> int | None:
        """Note a move to the state `key`. Give its number, if it is new."""
        target = self.states.setdefault(key, len(self.moves))
        self.moves[state][target] = self.moves[state].get(target, ZERO) + chance
        if target < len(self.moves):
            self.merges += 1
            return None
        self.moves.append({})
        self._visits.append(self._visits[state] * to_float(chance))
        return target


class Path:
    """One run's choices. `chance` is that of getting here from the last state."""

    def __init__(self, tree: Tree, branch: Branch | None = None) -> None:
        self.tree, self.steps, self._new = tree, 0, 0
        self.last: Choice | None = None
        self.ending: BaseException | None = None  # kept, in case the sampler swallows it
        self.state, self.chance = 0, ONE
        self._ahead: list[Choice] = []
        choice = branch and self._take(branch)
        while choice:
            self._ahead.append(choice)
            choice = choice.parent

    def choose(self, options: int, weights: Sequence[Rational] | None = None) -> int:
        self.steps += 1
        if self._ahead and options > 1:
            self.last = last = self._ahead.pop()
            if last.options != options:
                self.end(Diverged())
            return last.option
        self.step(0)
        if options == 1:
            return 0
        branch = Branch(self.last, 0, options, weights, self.state, self.chance)
        self._new += 1
        if self._new > _NEW_CHOICES:  # the frontier decides whether it is worth going deeper
            self.tree.add(branch)
            self.end(Ended())
        self.last = self._take(branch)
        return 0

    def pick(self, weights: Sequence[Any]) -> int:
        """An index, in proportion to `weights`, some of which may be 0."""
        places = [at for at, weight in enumerate(weights) if weight]
        if self._ahead or len(places) == 1:
            return places[self.choose(len(places))]
        total = sum(weights, ZERO)
        return places[self.choose(len(places), [weights[at] / total for at in places])]

    def _take(self, branch: Branch) -> Choice:
        """Go down the first option of `branch`, and leave the rest to the frontier."""
        parent, option, options, weights, state, chance = branch
        if weights is None:
            mine = chance / (options - option)
        else:
            mine = chance * weights[option] / sum(weights[option:], ZERO)
        if option + 1 < options:
            self.tree.add(Branch(parent, option + 1, options, weights, state, chance - mine))
        self.state, self.chance = state, mine
        return Choice(parent, option, options)

    @property
    def is_new(self) -> bool:
        """Whether it has gone past all that it repeats of an earlier run."""
        return not self._ahead

    def reach(self, key: Hashable) -> None:
        """All that can happen from here depends on `key` alone, so it is explored only once."""
        state = self.tree.move(self.state, self.chance, key)
        if state is None:
            self.end(Ended())
        self.state, self.chance = state, ONE

    def step(self, size: int = 1) -> None:
        self.steps += size
        if self.ending or self.steps > MAX_STEPS:
            self.end(Ended())

    def end(self, ending: BaseException) -> NoReturn:
        self.ending = self.ending or ending
        raise self.ending

    def refuse(self, what: str) -> NoReturn:
        self.end(Refused(what))

    def cost(self) -> float:
        return max(1, self.steps / _STEPS_PER_PATH + self._new / 4)
