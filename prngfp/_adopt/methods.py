"""The call that gives a source's next value."""

import inspect
import random
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from types import FunctionType
from typing import Any

from prngfp._support.display import brief

# In order of preference, without underscores or capitals. Whole words come before floats.
_USUAL_NAMES = """
    next nextint nextword nextu64 nextuint64 next64 nextlong nextu32 nextuint32 next32 nextuint
    extractnumber extract genrandint32 genrandint64 nextnumber nextvalue getnext nextrandom nextrand
    rand generate random nextdouble nextfloat uniform draw nextbit
""".split()  # noqa: SIM905


def next_value(source: Any) -> tuple[Callable[[], Any], str]:
    """A function of no arguments, and the name by which the source prints."""
    name = getattr(source, "__qualname__", type(source).__name__).rpartition("<locals>.")[2]
    if isinstance(source, type) or inspect.isgeneratorfunction(source):
        raise TypeError(f"source must have a state, got {name} itself: call it with a seed")
    if isinstance(source, Iterator):
        return partial(next, source), name
    if callable(source):
        if needed := required_arguments(source):
            raise TypeError(
                f"source must give a value when it is called with no arguments, but {name} needs "
                f"{', '.join(needed)}: pass a lambda, or for a pure step use pf.generator"
            )
        return source, name
    methods = _methods(source)
    usual = {each.replace("_", "").lower(): each for each in methods}
    found = [usual[each] for each in _USUAL_NAMES if each in usual]
    if isinstance(source, random.Random):
        found = ["random"]
    if not found and type(getattr(type(source), "__iter__", None)) is FunctionType:
        return partial(next, _each(source)), name
    if found or len(methods) == 1:
        chosen = [*found, *methods][0]
        return getattr(source, chosen), f"{name}.{chosen}"
    which = f": pass the method that you mean, such as source.{methods[0]}" if methods else ""
    raise TypeError(
        "source must be an object with a method such as next, a function of no arguments or a "
        f"running generator, got {brief(source)}{which}"
    )


def _each(values: Iterable[Any]) -> Iterator[Any]:
    yield from values


def _methods(source: Any) -> list[str]:
    """Its public methods that are written in Python, and need no argument."""
    public = (name for name in dir(type(source)) if not name.startswith("_"))
    kinds = FunctionType, classmethod, staticmethod
    own = (name for name in public if type(inspect.getattr_static(source, name)) in kinds)
    return [name for name in own if not required_arguments(getattr(source, name))]


def required_arguments(function: Callable[..., Any]) -> list[str]:
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:  # some functions written in C do not tell
        return []
    loose = (inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD)
    return [p.name for p in parameters if p.default is p.empty and p.kind not in loose]
