"""Stages as frozen values, which compare, print and pickle as the call that built them."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Generic, TypeVar

from prngfp._core.blocks import Bulk, unpack
from prngfp._support.display import brief

T = TypeVar("T", covariant=True)

Source = tuple[Iterator[Any], Bulk]
Sampler = Callable[[Source, str], Iterator[Any]]  # (uniforms, the stage's label) -> stream

_SHOWN_IN_FULL = 100


def _text(value: object) -> str:
    if isinstance(value, Stage):
        return repr(value)
    if type(value) is tuple and 1 < len(value) <= _SHOWN_IN_FULL:
        return f"({', '.join(map(_text, value))})"
    return brief(value)


@dataclass(frozen=True, repr=False)
class Recipe:
    """A call of a public constructor, with its arguments as checked."""

    constructor: Callable[..., Any]
    args: tuple[Any, ...]
    kwargs: tuple[tuple[str, Any], ...]

    def __repr__(self) -> str:
        parts = [*map(_text, self.args), *(f"{key}={_text(value)}" for key, value in self.kwargs)]
        return f"{self.constructor.__name__}({', '.join(parts)})"


def recipe(constructor: Callable[..., Any], /, *args: object, **kwargs: object) -> Recipe:
    """Keyword arguments that are None are left out, as a user would leave them out."""
    return Recipe(constructor, args, tuple(pair for pair in kwargs.items() if pair[1] is not None))


def finite(end: float) -> float | None:
    """An infinite end of an interval is the default, so a recipe leaves it out."""
    return end if math.isfinite(end) else None


@dataclass(frozen=True, repr=False)
class Stage(Generic[T]):
    """A frozen value that turns any iterable of uniforms into a lazy stream.

    Stages are equal when their arguments are, and pickle when their arguments do.

    >>> from prngfp.variates import uniform
    >>> list(uniform(0, 8)([0.25, 0.5]))
    [2.0, 4.0]

    See also: `Distribution`.
    """

    _recipe: Recipe
    _sampler: Sampler = field(compare=False)

    def __call__(self, uniforms: Iterable[float]) -> Iterator[T]:
        label = repr(self)
        return self._sampler(unpack(uniforms, label), label)

    def __repr__(self) -> str:
        return repr(self._recipe)

    def __reduce__(self) -> tuple[Any, ...]:
        made = self._recipe
        return partial(made.constructor, **dict(made.kwargs)), made.args
