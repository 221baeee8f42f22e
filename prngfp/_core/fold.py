"""Folds: reductions that run in one pass, and combine."""

import math
from collections.abc import Callable, Iterable, Iterator
from copy import deepcopy
from dataclasses import dataclass, replace
from functools import cached_property, partial, reduce
from itertools import chain, islice
from typing import TYPE_CHECKING, Any, Generic, TypeVar, overload

from toolz import compose, identity

from prngfp._core.blocks import Bulk, Unpacked, endless, has_blocks, unpack, with_label
from prngfp._core.machinery import looping
from prngfp._jit.loops.loop import FEW, Loop, no_output
from prngfp._support import checks
from prngfp._support.arrays import Block, objects
from prngfp._support.call import Call, FromCall, call
from prngfp._support.data import check_sample
from prngfp._support.display import brief
from prngfp._support.results import by_name

if TYPE_CHECKING:  # without the defaults, a fold built from a bare lambda would accept nothing
    from typing_extensions import TypeVar as TypeVarWithDefault

    T = TypeVarWithDefault("T", contravariant=True, default=Any)
    R = TypeVarWithDefault("R", covariant=True, default=Any)
else:
    T, R = TypeVar("T", contravariant=True), TypeVar("R", covariant=True)
S = TypeVar("S")
A = TypeVar("A")
B = TypeVar("B")


def run(fold: "Fold[A, B]", xs: Iterable[A]) -> B:
    return fold.finish(reduce(fold.step, xs, fold.initial))


@dataclass(frozen=True)
class Reduction:
    """What a fold does. Each combinator makes a new one from those of its arguments."""

    step: Callable[[Any, Any], Any]
    start: Callable[[], Any]  # makes a fresh state
    finish: Callable[[Any], Any]
    steps: Callable[[Any, Block], Any] | None = None  # the block form of `step`
    needs: Callable[[Any], float] | None = None  # see `block_fold`
    functions: tuple[Any, ...] = ()  # the user's own within `step`

    @cached_property
    def loop(self) -> Loop:
        """What compiles `step`, for a fold with no block form."""
        return Loop(self.step, no_output, self.functions)

    @cached_property
    def scan_loop(self) -> Loop:
        finish = self.finish
        return Loop(self.step, lambda state, _: finish(state), (*self.functions, finish))


class Fold(FromCall, Generic[T, R]):
    """A reduction as a value: `fold(xs)` is `finish(reduce(step, xs, initial))`.

    Every fold has those three as attributes, and pickles when its arguments do.

    >>> total = Fold(lambda total, x: total + x, 0)
    >>> total([1, 2, 3])
    6
    >>> list(total.scan([1, 2, 3]))
    [1, 3, 6]

    See also: `combine`, and the folds of `prngfp.stats`.
    """

    _reduction: Reduction

    @overload
    def __init__(self, step: Callable[[R, T], R], initial: R, finish: None = None) -> None: ...
    @overload
    def __init__(self, step: Callable[[S, T], S], initial: S, finish: Callable[[S], R]) -> None: ...
    def __init__(self, step: Any, initial: Any, finish: Any = None) -> None:
        checks.function("step", step)
        last = identity if finish is None else checks.function("finish", finish)
        self._reduction = Reduction(step, partial(_fresh, initial), last, functions=(step,))
        self._call = call(Fold, step, initial, *([] if finish is None else [finish]))

    @property
    def step(self) -> Callable[[Any, T], Any]:
        """`step(state, x)` is the state after one more value. It may change `state` in place."""
        return self._reduction.step

    @property
    def initial(self) -> Any:
        """The state before any value, made afresh at each use."""
        return self._reduction.start()

    @property
    def finish(self) -> Callable[[Any], R]:
        """`finish(state)` is the result."""
        return self._reduction.finish

    def __call__(self, xs: Iterable[T]) -> R:
        iterator, bulk = self._unpack(xs)
        if bulk.endless and not stops(self):
            raise ValueError(f"{self!r} got an endless stream, {bulk.label}: use take(n) first")
        if self._reduction.steps or has_blocks(xs):
            return self.finish(_advance(self, self.initial, bulk, math.inf)[0])
        if looping.can_read_ahead(source := (iterator, bulk)):
            return self.finish(
                looping.reduce_some(self._reduction.loop, self.initial, source, math.inf)[0]
            )
        return run(self, iterator)

    def scan(self, xs: Iterable[T], every: int = 1) -> Iterator[R]:
        """The result after each `every` values, lazily, and after the last value.

        Law: the last result of a scan is `fold(xs)`.

        >>> list(Fold(max, 0).scan([3, 1, 4, 1, 5], every=2))
        [3, 4, 5]
        """
        every = checks.integer("every", every, 1, 2**62)
        iterator, bulk = self._unpack(xs)

        def by_item(state: Any) -> Iterator[R]:
            for first in iterator:
                state = reduce(self.step, chain([first], islice(iterator, every - 1)), state)
                yield result(self, state)

        def by_block(state: Any) -> Iterator[R]:
            count = every
            while count == every:
                state, count = _advance(self, state, bulk, every)
                if count:
                    yield result(self, state)

        def by_loop(state: Any) -> Iterator[R]:
            while (reached := looping.reduce_some(inner.loop, state, source, every))[1]:
                yield result(self, state := reached[0])

        inner, source, label = self._reduction, (iterator, bulk), f"{bulk.label} | {self!r}.scan"
        may_compile = not inner.steps and looping.can_read_ahead(source)
        if may_compile and every == 1:
            return looping.scanning(
                inner.scan_loop, partial(result, self), self.initial, source, label
            )
        way = by_block if inner.steps else by_loop if may_compile and every >= FEW else by_item
        results = way(self.initial)
        if bulk.endless and not stops(self):
            return with_label(results, label, endless)
        return results

    def map(self, function: Callable[[R], B]) -> "Fold[T, B]":
        """Adapt the result. Law: `fold.map(f)(xs) == f(fold(xs))`.

        >>> Fold(max, 0).map(str)([3, 4])
        '4'
        """
        finish = compose(checks.function("function", function), self.finish)
        return _fold(call(Fold.map, self, function), replace(self._reduction, finish=finish))

    def premap(self, function: Callable[[A], T]) -> "Fold[A, R]":
        """Adapt each input. Law: `fold.premap(f)(xs) == fold(map(f, xs))`.

        >>> Fold(max, 0).premap(len)(["ant", "colony"])
        6
        """
        step, f = self.step, checks.function("function", function)
        return self._behind(Fold.premap, f, lambda state, x: step(state, f(x)), looping.mapping(f))

    def prefilter(self, function: Callable[[T], object]) -> "Fold[T, R]":
        """Select the inputs. Law: `fold.prefilter(f)(xs) == fold(filter(f, xs))`.

        >>> Fold(max, 0).prefilter(lambda x: x % 2)([3, 4])
        3
        """
        step, keeps = self.step, checks.function("function", function)

        def kept_step(state: Any, x: T) -> Any:
            return step(state, x) if keeps(x) else state

        return self._behind(Fold.prefilter, keeps, kept_step, looping.filtering(keeps))

    def _unpack(self, xs: Iterable[T]) -> Unpacked:
        if self._reduction.steps:  # a statistic. A user's own fold reads what `reduce` would
            check_sample(xs, repr(self))
        return unpack(xs, repr(self))

    def _behind(
        self, method: Any, function: Any, step: Any, on_block: Callable[[Block], Block]
    ) -> "Fold[Any, R]":
        inner = self._reduction
        steps = inner.steps and (lambda state, block: feed(self, state, on_block(block)))
        outer = replace(inner, step=step, steps=steps, functions=(*inner.functions, function))
        return _fold(call(method, self, function), outer)


def combine(**folds: Fold[A, Any]) -> Fold[A, dict[str, Any]]:
    """One fold that runs all of `folds` in a single pass and gives a dict of their results.

    Law: `combine(a=f, b=g)(xs) == {"a": f(xs), "b": g(xs)}`. A dict that holds tests or
    summaries displays as one table.

    >>> combine(low=Fold(min, 9), high=Fold(max, 0))(iter([3, 1, 4]))
    {'low': 1, 'high': 4}

    See also: `Fold`.
    """
    if not folds:
        raise ValueError("combine needs at least one fold, as in combine(summary=stats.moments())")
    parts = [check_fold(name, fold) for name, fold in folds.items()]
    pairs = partial(zip, parts, strict=True)
    steps = tuple(part.step for part in parts)
    both = Reduction(
        lambda states, x: [step(state, x) for step, state in zip(steps, states, strict=True)],
        lambda: [part.initial for part in parts],
        lambda states: by_name(zip(folds, map(result, parts, states), strict=True)),
        functions=tuple(f for part in parts for f in part._reduction.functions),
    )
    if any(part._reduction.steps for part in parts):
        both = replace(both, steps=lambda states, xs: [feed(f, s, xs) for f, s in pairs(states)])
    if all(map(stops, parts)):
        both = replace(both, needs=lambda states: max(map(needs, parts, states)))
    return _fold(call(combine, **folds), both)


# Below is the block form, and what other modules need to build folds out of folds.


def block_fold(
    steps: Callable[[S, Block], S],
    start: Callable[[], S],
    finish: Callable[[S], B],
    needs: Callable[[S], int] | None = None,
    origin: Call | None = None,
) -> Fold[Any, B]:
    """The fold that takes its `steps` a block at a time. One item is a block of one.

    `start` makes a fresh state, so `steps` may change it in place. No block is empty. `finish`
    leaves the state usable, and shares nothing mutable with it. A fold that stops by itself has
    `needs`: how many more values it is sure to need, or 0 once it is done. It prints and
    pickles as `origin`.
    """

    def step(state: S, x: Any) -> Any:
        return feed(fold, state, objects([x]))

    origin = origin or call(block_fold, steps, start, finish, needs)
    fold = _fold(origin, Reduction(step, start, finish, steps, needs))
    return fold


def check_fold(name: str, fold: Fold[A, B]) -> Fold[A, B]:
    if not isinstance(fold, Fold):
        raise TypeError(f"{name} must be a Fold, such as stats.moments(), got {brief(fold)}")
    return fold


def stops(fold: Fold[Any, Any]) -> bool:
    return fold._reduction.needs is not None


def needs(fold: Fold[Any, Any], state: Any) -> float:
    return math.inf if fold._reduction.needs is None else fold._reduction.needs(state)


def feed(fold: Fold[Any, Any], state: Any, block: Block, ahead: float = 0) -> Any:
    """`reduce(fold.step, block, state)`, by the block form or compiled. `ahead` more follow."""
    if fold._reduction.steps is None:
        return looping.reduce_block(fold._reduction.loop, state, block, ahead)
    while len(block) and (wanted := int(min(len(block), needs(fold, state)))):
        state, block = fold._reduction.steps(state, block[:wanted]), block[wanted:]
    return state


def block_steps(fold: Fold[Any, Any]) -> Callable[[Any, Block], Any]:
    """`feed`, for a caller that gives no empty block, and no more values than `fold` needs."""
    return fold._reduction.steps or partial(feed, fold)


def result(fold: Fold[Any, B], state: Any) -> B:
    """The result so far, which later steps cannot change."""
    return fold.finish(_fresh(state) if fold._reduction.steps is None else state)


def _advance(fold: Fold[Any, Any], state: Any, bulk: Bulk, most: float) -> tuple[Any, int]:
    """Feed up to `most` values, never one more than the fold needs; also tell how many."""
    count = 0
    while wanted := int(
        min(looping.block_size(fold._reduction.loop), most - count, needs(fold, state))
    ):
        block = bulk.read(wanted)
        state, count = feed(fold, state, block, bulk.size() or 0), count + len(block)
        if len(block) < wanted:
            break
    return state, count


def _fold(origin: Call, reduction: Reduction) -> Fold[Any, Any]:
    fold: Fold[Any, Any] = Fold.__new__(Fold)
    fold._call = origin
    fold._reduction = reduction
    return fold


def _fresh(initial: S) -> S:
    """A copy of a mutable `initial`, so that a step which changes it cannot leak between runs."""
    try:
        hash(initial)
    except TypeError:
        return deepcopy(initial)
    return initial
