"""Catching a user's step that is no function of its state, by running it twice."""

import pickle
from collections.abc import Callable, Iterator
from io import BytesIO
from types import FunctionType
from typing import Any

from prngfp._arithmetic.orders import Unsettled
from prngfp._jit.definition import Definition

_WATCHED_STEPS = 20  # which one random bit in each would repeat once in a million tries
ADOPT = "pf.adopt makes a pure generator of an object or a function that keeps its own state"


class Impure(Unsettled):
    def __init__(self) -> None:
        super().__init__(
            "the step is not pure: from one state it gave two results, so it changes its state in "
            f"place, or depends on something outside it, such as a global or random. {ADOPT}"
        )


def check_pure(definition: Definition, state: Any, walk: Callable[[], Any] = lambda: None) -> None:
    """`Impure` unless the first steps from `state`, and a longer `walk`, come out twice alike."""
    step = definition.checked

    def run() -> Iterator[Any]:
        assert step
        later = state
        for _ in range(_WATCHED_STEPS):
            later = step(later)
            yield contents(later), definition.output(later)
        yield contents(walk())

    if step and list(run()) != list(run()):
        raise Impure


def contents(state: Any) -> Any:
    """What `state` holds now, which a later change to it does not affect."""
    if type(state) is int or (type(state) is tuple and set(map(type, state)) == {int}):
        return state
    pickler = _Contents(written := BytesIO())
    pickler.fast = True  # so that equal parts are written alike, whether or not they are shared
    try:
        pickler.dump(state)
    except Exception:  # it holds a lock or itself, and can only be compared as it is
        return state
    return written.getvalue()


class _Contents(pickle.Pickler):
    def persistent_id(self, obj: Any) -> int | None:
        return id(obj) if isinstance(obj, type | FunctionType) else None  # local ones too
