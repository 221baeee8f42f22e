"""Runs a sampler along each path of its draws, and adds up the chance of each value.

Each path is then run again on plain numbers, and must give the same value. That exposes a sampler
that keeps state, and one that can tell a stand-in from a number.
"""

import sys
import traceback
from collections import defaultdict
from collections.abc import Callable, Hashable
from fractions import Fraction
from functools import partial
from itertools import cycle, islice
from typing import Any, NamedTuple

from prngfp._support.display import brief
from prngfp._support.progress import progress
from prngfp.theory._paths import watchdog
from prngfp.theory._paths.chain import visits
from prngfp.theory._paths.draws import GOLDEN, Draw, Recorded, Symbolic, TooWide, in_words
from prngfp.theory._paths.loops import watcher
from prngfp.theory._paths.outside import SHARED, ChanceFromOutside, chance_confined
from prngfp.theory._paths.rationals import ONE, ZERO, to_fraction
from prngfp.theory._paths.snapshot import is_library
from prngfp.theory._paths.sources import Random, Uniforms
from prngfp.theory._paths.tree import Diverged, Ended, Path, Refused, Tree
from prngfp.theory._paths.values import frozen

_FEW_VALUES = 256
_FEWEST_CHECKS = 128  # so that a hidden coin is not missed by luck
_TRIAL_PATHS = 2000  # loops are watched for this many paths, and then while that keeps paying
_PATHS_PER_MERGE = 200
_OPERATIONS_PER_PATH = 20  # in solving the chain of states


class Found(NamedTuple):
    chances: dict[Any, Fraction]
    unresolved: Fraction
    is_rounded: bool  # it used a float that is no short fraction
    reached_limit: bool
    examples: dict[Any, list[Draw]]  # draws that give each value


def explore(sampler: Callable[..., Any], given: str, limit: int) -> Found:
    """`given` is what the sampler takes, or "module" if it uses the `random` module."""
    try:
        module = Random() if given == "module" else None
        with chance_confined(sampler, module) as confined:
            source = module or _source(given)
            call = partial(_call, sampler, () if module else (source,))
            runner = _Runner(source, partial(confined, call))
            with watchdog.watchdog(runner.position):
                return _by_any_strategy(runner, limit)
    except Refused as error:
        message = f"law cannot follow {error}{_where(error)}"
    except ChanceFromOutside as error:
        message = f"the sampler takes chance from elsewhere: it uses {error}{_where(error)}"
    except watchdog.Stuck as error:
        message = (
            f"the sampler ran for {watchdog.MAX_SECONDS} s without drawing or returning, after "
            f"{in_words(runner.draws.example(0.5)[0])}{_where(error)}"
        )
    except Diverged as error:
        message = (
            f"the sampler is not a function of its draws: {error}. It may keep state between "
            "calls, such as a list that it changes, take chance from elsewhere, return objects "
            "that do not compare equal, or depend on a draw's type or on rounding"
        )
    raise ValueError(message)


def _call(sampler: Callable[..., Any], arguments: tuple[Any, ...]) -> Hashable:
    value = frozen(sampler(*arguments))
    hash(value)  # a stand-in inside the user's own kind of value splits here
    return value


def _source(given: str) -> Any:
    if given == "numpy":
        from prngfp.theory._paths.numpy_source import Generator

        return Generator()
    return Uniforms() if given == "uniforms" else Random()


def _by_any_strategy(runner: "_Runner", limit: int) -> Found:
    """Plain integers suit any code, and stand-ins make the tree smaller. Try each as needed."""
    try:
        try:
            return _search(runner, limit, eager=_FEW_VALUES, gives_up=True)
        except TooWide:
            return _search(runner, limit, eager=2)
    except (Refused, Diverged):
        if not runner.draws.symbols:
            raise
    return _search(runner, limit, eager=limit)


def _search(runner: "_Runner", limit: int, eager: int, gives_up: bool = False) -> Found:
    tree = Tree(limit)
    examples: dict[Any, list[Draw]] = {}
    first: list[tuple[Symbolic, Hashable]] = []
    path: Path | None = Path(tree)
    paths = 0
    with progress("law", limit) as report:
        while path:
            paths += 1
            draws = Symbolic(path, eager, gives_up)
            is_watched = paths <= _TRIAL_PATHS + tree.merges * _PATHS_PER_MERGE
            for value in runner.follow(draws, is_watched):
                examples.setdefault(value, runner.check(draws, value, paths * GOLDEN % 1))
                tree.ends[path.state, value] += path.chance
                if len(first) < _FEWEST_CHECKS:
                    first.append((draws, value))
            tree.spent += path.cost()
            if paths % 64 == 0:
                report(min(int(tree.spent), limit), "paths")
            if not (path := tree.next_path()):
                tree.reweigh(counts := visits(tree.moves, limit * _OPERATIONS_PER_PATH))
                path = tree.next_path()
    places = [0.0, 1.0, 0.5, *(i * GOLDEN % 1 for i in range(1, _FEWEST_CHECKS - len(first)))]
    extra = zip(cycle(first), (x for x in places for _ in first), strict=False)
    for (draws, value), place in islice(extra, 2 * _FEWEST_CHECKS):
        runner.check(draws, value, place)
    sums: dict[Any, Any] = defaultdict(lambda: ZERO)
    for (state, value), chance in tree.ends.items():
        sums[value] += counts[state] * chance
    unresolved = to_fraction(ONE - sum(sums.values(), ZERO))
    chances = {value: to_fraction(chance) for value, chance in sums.items()}
    return Found(chances, unresolved, tree.rounded, tree.spent >= limit, examples)


class _Runner:
    """Calls the sampler, with its source of chance set to one run's draws."""

    draws: Symbolic

    def __init__(self, source: Any, call: Callable[[], Hashable]) -> None:
        self._source, self._call = source, call
        self._runs, self._is_running = 0, False

    def position(self) -> object:
        return self._is_running and (self._runs, self.draws.path.steps)

    def _run(self, draws: Symbolic | Recorded) -> Hashable:
        self._source.draws, self._is_running = draws, True
        self._runs += 1
        try:
            return self._call()
        finally:
            self._is_running = False

    def follow(self, draws: Symbolic, is_watched: bool) -> list[Hashable]:
        """The value at the end of the path, or nothing if the path stops short of one."""
        self.draws, path, tracer = draws, draws.path, sys.gettrace()
        constants = {id(self._source), id(SHARED), id(path)}
        failure = None
        try:
            if is_watched:
                sys.settrace(watcher(draws, constants))
            value = self._run(draws)
        except (Ended, Refused, Diverged, TooWide) as ending:
            path.ending = path.ending or ending
        except Exception as error:
            failure = error
        finally:
            if is_watched:
                sys.settrace(tracer)
        if isinstance(path.ending, Diverged) or not (path.ending or path.is_new):
            raise Diverged(f"after {in_words(draws.example(0.5)[0])}, two runs drew differently")
        if isinstance(path.ending, Ended):
            return []
        if path.ending:
            raise path.ending
        if failure:
            self._replay(draws.example(0.5)[0])  # an error of the sampler's own comes again
            raise Refused(f"what raised {failure!r}").with_traceback(failure.__traceback__)
        return [value]

    def check(self, draws: Symbolic, value: Hashable, place: float) -> list[Draw]:
        """Plain draws that take the same path, once they are seen to give the same value."""
        example, is_sure = draws.example(place)
        if is_sure and (again := self._replay(example)) != [value]:
            second = brief(again[0]) if again else "other draws"
            raise Diverged(f"{in_words(example)} led to {brief(value)}, and then to {second}")
        return example

    def _replay(self, example: list[Draw]) -> list[Hashable]:
        draws = Recorded(example)
        try:
            value = self._run(draws)
        except Diverged:
            return []
        except Exception as error:
            error.add_note(f"The sampler raised this on {in_words(example)}.")
            raise
        return [] if draws.left else [value]


def _where(error: BaseException) -> str:
    """The user's line, and the library's function that it called, if there is one."""
    frames = list(traceback.walk_tb(error.__traceback__))
    modules = [str(frame.f_globals.get("__name__")) for frame, _ in frames]
    own = [at for at, module in enumerate(modules) if not is_library(module)]
    if not own:
        return ""
    (frame, number), inner = frames[own[-1]], own[-1] + 1
    line = traceback.FrameSummary(frame.f_code.co_filename, number, frame.f_code.co_name)
    is_inside = inner < len(frames) and not modules[inner].startswith(str(__package__))
    inside = f", inside {frames[inner][0].f_code.co_name}" if is_inside else ""
    return f"{inside}, at line {number} of {line.filename}{f': {line.line}' if line.line else ''}"
