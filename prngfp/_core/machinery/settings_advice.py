"""What to type instead of a call that mixes settings and data."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from contextlib import suppress
from inspect import Parameter, signature
from itertools import islice
from numbers import Real
from typing import Any, Literal

from prngfp._core.blocks import unpack
from prngfp._support.display import brief

Input = Literal["sample", "words", "values", "uniforms", "integers"]  # the first two must end


def calls_to_type(
    function: Callable[..., Any], reads: Input, args: tuple[Any, ...], kwargs: dict[str, Any]
) -> Iterator[str]:
    """The call to type, for each argument that looks like data and is all that is wrong."""
    name, parameters = function.__name__, signature(function).parameters
    given: dict[Any, Any] = dict([*enumerate(args), *kwargs.items()])
    slots = dict(zip(given, parameters.values(), strict=False)) | dict(parameters)
    fits = fits_signature(function, args, kwargs)
    for place, data in reversed(given.items()):
        if not _is_data(data, reads) or (fits and _may_be_setting(data, slots[place])):
            continue
        rest = tuple(x for at, x in enumerate(args) if at != place)
        named = {key: x for key, x in kwargs.items() if key != place}
        if (settings := _settings(function, rest, named)) is not None:
            yield (
                f"{name} takes its settings first, and the {reads} in a second call: "
                f"write {name}({settings})({_input(data, reads)})"
            )


def fits_signature(
    function: Callable[..., Any], args: tuple[Any, ...], kwargs: dict[str, Any]
) -> bool:
    with suppress(TypeError):
        return bool(signature(function).bind(*args, **kwargs))
    return False


def _is_generator(value: object) -> bool:
    return hasattr(value, "modulus") and hasattr(value, "step")


def _is_endless(value: Any) -> bool:
    return _is_generator(value) or (isinstance(value, Iterator) and unpack(value, "")[1].endless)


def _is_data(value: Any, reads: Input) -> bool:
    if _is_generator(value) or isinstance(value, Iterator):
        return True
    if not isinstance(value, Iterable) or isinstance(value, Mapping | Set):
        return False
    if isinstance(value, str | bytes) or getattr(value, "ndim", 1) != 1:
        return False
    return reads != "uniforms" or all(
        isinstance(u, Real) and 0 <= float(u) <= 1 for u in islice(value, 9)
    )


def _may_be_setting(value: Any, parameter: Parameter) -> bool:
    """Some settings, such as weights, are themselves many values, though never endless."""
    takes_many = any(kind in str(parameter.annotation) for kind in ("Iterable", "Sequence"))
    return takes_many and not _is_endless(value)


def _settings(
    function: Callable[..., Any], args: tuple[Any, ...], kwargs: dict[str, Any]
) -> str | None:
    """The arguments as typed, or None if they fail. A name stands for a long or missing one."""
    try:
        bound = signature(function).bind_partial(*args, **kwargs)
        parameters = bound.signature.parameters.items()
        needed = (k for k, x in parameters if x.default is x.empty and x.kind != x.VAR_POSITIONAL)
        missing = [key for key in needed if key not in bound.arguments]
        if not missing:
            function(*args, **kwargs)
    except (TypeError, ValueError):
        return None
    positional = map(_typed, bound.arguments, args)
    named = (f"{key}={_typed(key, x)}" for key, x in kwargs.items())
    return ", ".join([*positional, *named, *(f"{key}={key}" for key in missing)])


def _typed(name: str, value: object) -> str:
    literal = value is None or type(value) in (bool, int, float, str)
    return repr(value) if literal and brief(value) == repr(value) not in ("inf", "-inf") else name


def _input(data: Any, reads: Input) -> str:
    if reads == "words":  # how to get them from a generator depends on the test's `bits`
        return reads
    stream = "pf.integers(g)" if reads == "integers" else "pf.uniforms(g)"
    source = stream if _is_generator(data) else reads
    if reads == "sample" and _is_endless(data):
        return f"pf.take(10_000)({source if _is_generator(data) else 'stream'})"
    return source
