"""The fold-to-fold combinators that make a test of a plain fold.

A test is `verdict(made, name, meaning, fold)`, where `fold` reduces checked blocks to a `Finding`.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

import numpy as np

from prngfp._core.fold import Fold, block_fold, block_steps, check_fold, feed, needs, result, stops
from prngfp._support.arrays import Block, Floats, floats, items, retain_freed_memory, units
from prngfp._support.call import Call, call
from prngfp._support.display import Table, brief
from prngfp._support.warn import warn
from prngfp._workings.text import Text
from prngfp.stats._outcome import Outcome, SmallSampleWarning
from prngfp.stats._toolkit.findings import Finding, Inconclusive

R = TypeVar("R")
Test = Fold[float, Outcome]
Check = Callable[[Block, str, int], Block]  # (block, the test's call, position) -> checked values
Marks = Callable[[Block], Block]  # true at each value that refutes the hypothesis

MOST_LISTED = 200
_LARGE_BLOCK = 2**13


def in_groups(size: int, fold: Fold[Any, R]) -> Fold[Any, R]:
    """`fold` on rows of `size` successive values. A last, partial row is unused."""

    def step(inner: Any, groups: int, spare: Block, values: Block) -> tuple[Any, ...]:
        if len(spare):  # the start of a group, which this block may complete
            values = np.concatenate([spare, values])
        whole = len(values) // size
        rows, spare = values[: whole * size].reshape(whole, size), values[whole * size :]
        return feed(fold, inner, rows), groups + whole, spare

    def finish(inner: Any, groups: int, _: Block) -> R:
        if not groups:
            raise Inconclusive(
                Text("It needs groups of {size} values, and has not one.", size=size)
            )
        return fold.finish(inner)

    def to_read(wanted: int, _: int, spare: Block) -> int:
        return wanted and wanted * size - len(spare)

    return _around(call(in_groups, size, fold), fold, step, (0, np.empty(0)), finish, to_read)


def with_vetoes(fold: Fold[Any, Finding], discrete: bool = False) -> Fold[Any, Finding]:
    """`fold`, except that a constant sample fails and a single value decides nothing.

    A `discrete` sample that is too small to judge may well be constant, so it is spared.
    """

    def step(inner: Any, n: int, first: Any, varied: bool, values: Block) -> tuple[Any, ...]:
        first = first if n else values[0]
        varied = varied or bool((values != first).any())
        return block_steps(fold)(inner, values), n + len(values), first, varied

    def finish(inner: Any, n: int, _: Any, varied: bool) -> Finding:
        try:
            finding = fold.finish(inner)
        except Inconclusive as reason:
            finding = Finding(0.0, 1.0, 1.0, caution=reason.args[0], conclusive=False)
        if n == 1:
            caution = Text("One value is too few to judge.")
            return replace(finding, p_value=1.0, caution=caution, conclusive=False)
        if varied or (discrete and not finding.conclusive):
            return finding
        return replace(finding, veto=Text("Every value is the same."))

    return _around(call(with_vetoes, fold, discrete), fold, step, (0, None, False), finish)


def with_listing(
    fold: Fold[Any, Finding], listing: Callable[[Floats, Finding], Table]
) -> Fold[Any, Finding]:
    """`fold`, whose working begins with a `listing` of the values, if they are few enough."""

    def step(inner: Any, kept: Floats | None, values: Block) -> tuple[Any, ...]:
        if kept is not None:
            few = len(kept) + len(values) <= MOST_LISTED
            kept = np.concatenate([kept, values]) if few else None
        return block_steps(fold)(inner, values), kept

    def finish(inner: Any, kept: Floats | None) -> Finding:
        found = fold.finish(inner)
        return found if kept is None else replace(found, listing=partial(listing, kept, found))

    return _around(call(with_listing, fold, listing), fold, step, (np.empty(0),), finish)


def with_checks(
    made: Call,
    fold: Fold[Any, Any],
    check: Check = units,
    impossible: Marks | None = None,
    conclude: Callable[[Any, int, str], Any] = lambda found, n, veto: found,
) -> Fold[Any, Any]:
    """`fold` on checked values, under the name of `made`. An empty input is an error.

    `conclude` gets the result, the count, and a veto that names the first `impossible` value.
    """
    label = repr(made)

    def step(inner: Any, n: int, veto: str, block: Block) -> tuple[Any, ...]:
        if len(block) >= _LARGE_BLOCK:
            retain_freed_memory(2**21)
        values = check(block, label, n)
        if impossible and not veto and (marks := impossible(values)).any():
            at = int(marks.argmax())
            veto = Text(
                "The value {x} at position {at} cannot come from this distribution.",
                x=brief(items(block[at : at + 1])[0]),
                at=n + at,
            )
        return block_steps(fold)(inner, values), n + len(values), veto

    def finish(inner: Any, n: int, veto: str) -> Any:
        if not n:
            raise empty_input(label)
        return conclude(fold.finish(inner), n, veto)

    return _around(made, fold, step, (0, ""), finish)


def verdict(
    made: Call,
    name: str,
    meaning: str,
    fold: Fold[Any, Finding],
    check: Check = units,
    impossible: Marks | None = None,
    discrete: bool = False,
) -> Fold[Any, Outcome]:
    """The test that `made` builds. `meaning` says in plain words what its failure shows."""

    def conclude(found: Finding, n: int, veto: str) -> Outcome:
        if veto := veto or found.veto:
            found = replace(found, p_value=0.0, lower_tail=1.0, veto=veto, conclusive=True)
        elif found.caution:
            warn(f"{made!r}: {found.caution}", SmallSampleWarning)
        figures = float(found.statistic), float(found.p_value), n, found.details
        return Outcome(name, *figures, meaning, str(veto or found.caution), found.conclusive, found)

    return with_checks(made, with_vetoes(fold, discrete), check, impossible, conclude)


def behind(
    made: Call,
    fold: Fold[Any, R],
    adapt: Callable[[Block, int], Block],  # (block, its position) -> what the fold sees
    to_read: Callable[[int, int], int],  # (values the fold needs, position) -> values to read
) -> Fold[Any, R]:
    """`fold` on an adapted input."""

    def step(inner: Any, at: int, block: Block) -> tuple[Any, ...]:
        return feed(fold, inner, adapt(block, at)), at + len(block)

    check_fold("fold", fold)
    return _around(made, fold, step, (0,), lambda inner, _: result(fold, inner), to_read)


def _around(
    made: Call,
    fold: Fold[Any, Any],
    step: Callable[..., tuple[Any, ...]],
    own: tuple[Any, ...],
    finish: Callable[..., R],
    to_read: Callable[..., int] = lambda wanted, *_: wanted,
) -> Fold[Any, R]:
    """A fold whose state is that of `fold`, followed by its `own`. It stops when `fold` does."""
    return block_fold(
        lambda state, block: step(*state, block),
        lambda: (fold.initial, *own),
        lambda state: finish(*state),
        (lambda state: to_read(needs(fold, state[0]), *state[1:])) if stops(fold) else None,
        origin=made,
    )


def finite(block: Block, name: str, start: int) -> Floats:
    """`floats`, each checked to be neither NaN nor infinite."""
    values = floats(block, name, start)
    good = np.isfinite(values)
    if not good.all():
        at = int(good.argmin())
        got = f"{float(values[at])!r} at position {start + at}"
        raise ValueError(f"{name} needs finite numbers, got {got}")
    return values


def empty_input(label: str) -> ValueError:
    return ValueError(f"{label} needs at least one value, got an empty input")
