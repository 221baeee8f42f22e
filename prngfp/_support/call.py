"""The call that built a value, by which the value prints and pickles."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property, partial
from inspect import signature
from itertools import takewhile
from typing import Any

from prngfp._support.display import brief

_SHOWN_IN_FULL = 100


@dataclass(frozen=True, repr=False)
class Call:
    """A call of a function, or of a method on the first of `args`. Build one with `call`."""

    function: Callable[..., Any]
    args: tuple[Any, ...]
    kwargs: tuple[tuple[str, Any], ...]

    @property
    def path(self) -> str:
        """The function's public name, as it follows `prngfp.`, such as "presets.r"."""
        folders = self.function.__module__.split(".")[1:]
        return ".".join([*takewhile(lambda name: name[0] != "_", folders), self.function.__name__])

    def text(self, name: str) -> str:
        """The call as it would be typed, under `name`."""
        given = (f"{key}={_text(x)}" for key, x in self.kwargs if not self._omits(key, x))
        return f"{name}({', '.join([*map(_text, self.args), *given])})"

    def _omits(self, key: str, value: object) -> bool:
        return value is None and key in _optional(self.function)

    def __repr__(self) -> str:
        return self._label

    @cached_property
    def _label(self) -> str:
        name = self.function.__name__
        if self.function.__qualname__ == name:
            return self.text(name)
        return Call(self.function, self.args[1:], self.kwargs).text(f"{self.args[0]!r}.{name}")


def call(function: Callable[..., Any], /, *args: object, **kwargs: object) -> Call:
    """`function(*args, **kwargs)`, recorded but not run.

    >>> call(round, 2.5, ndigits=None)
    round(2.5)
    """
    return Call(function, args, tuple(kwargs.items()))


class FromCall:
    """A value that prints and pickles as its `_call`. A dataclass of this needs `repr=False`."""

    _call: Call

    def __repr__(self) -> str:
        return repr(self._call)

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(self._call.function, **dict(self._call.kwargs)), self._call.args


def call_of(value: FromCall) -> Call:
    return value._call


@cache
def _optional(function: Callable[..., Any]) -> set[str]:
    return {name for name, x in signature(function).parameters.items() if x.default is None}


def _text(value: object) -> str:
    if isinstance(value, FromCall):
        return repr(value)
    if type(value) is tuple and 1 < len(value) <= _SHOWN_IN_FULL:
        return f"({', '.join(map(_text, value))})"
    return brief(value)
