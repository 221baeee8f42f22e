"""`adopt`: a pure generator from code that keeps its own state."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

from prngfp._adopt.built_in import built_in_family, built_in_state
from prngfp._adopt.methods import next_value
from prngfp._core.blocks import Stream
from prngfp._core.family import uniform_of
from prngfp._core.generator import Generator, family_of, new_generator
from prngfp._core.stream import checkpoint
from prngfp._support import checks
from prngfp._support.call import call
from prngfp._support.display import brief, readable

_MARK = "prngfp.adopt"


class Refused(ValueError):
    """The source works, but only as a black box. `reason` completes "it ..."."""

    def __init__(self, name: str, reason: str) -> None:
        super().__init__(name, reason)
        self.reason = reason

    def __str__(self) -> str:
        return (
            f"source {self.args[0]} cannot be adopted: it {self.reason}. "
            "stats.stress can still judge it as a black box"
        )


class Snapshot(tuple[Any, ...]):
    """A mark, a name, a format, a step and a state. It pickles as built-in values alone."""

    def __repr__(self) -> str:
        return str(self[1])

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple, (list(self),)


def adopt(source: Any, modulus: int | None = None) -> Generator:
    """A pure generator with the present state of `source`, which is left untouched.

    `source` is an object with a method such as `next`, a function of no arguments, a running
    `yield` generator, or a generator of `random` or NumPy. The result's `integers`, or its
    `uniforms` if the source gives floats, are the values that the source would give next. The
    modulus is by default the least that the code proves. Code that reads a clock, a file or
    another generator raises `ValueError`, which names the line.

    >>> import prngfp as pf
    >>> class Lehmer:
    ...     x = 1
    ...     def next(self):
    ...         self.x = self.x * 48271 % 2147483647
    ...         return self.x
    >>> g = adopt(source := Lehmer())
    >>> g, g.modulus, pf.theory.period(g).length
    (adopt(Lehmer.next), 2147483647, 2147483646)
    >>> next(pf.integers(g)), source.next()
    (48271, 48271)

    See also: `generator`, for a step that is pure already.
    """
    modulus = None if modulus is None else checks.integer("modulus", modulus, 2)
    if isinstance(source, Generator | Stream):
        g = source if isinstance(source, Generator) else checkpoint(source)
    elif isinstance(source, tuple) and source[:1] == (_MARK,):
        g = _restore(Snapshot(source), modulus)
    elif known := built_in_state(source):
        name = type(getattr(source, "__self__", source)).__name__ + f" on {known[0]}"
        g = _restore(Snapshot((_MARK, name, known[0], None, known[1])), None)
    else:
        g = trace_source(source, modulus)[0]
    if modulus not in (None, g.modulus):
        raise ValueError(
            f"modulus must be left out for {g!r}, whose own is {readable(g.modulus)}, "
            f"got {readable(modulus)}"
        )
    return g


def _restore(snapshot: Snapshot, modulus: int | None) -> Generator:
    _, _, form, steps, state = snapshot
    if steps is None:
        family = built_in_family(form)
    else:
        from prngfp._adopt.machinery.families import family_for
        from prngfp._adopt.machinery.recipe import FORMAT, Steps

        if form != FORMAT:
            raise ValueError(f"this generator was stored as {brief(form)}: upgrade prngfp")
        family = family_for(Steps(*steps), modulus)
    return new_generator(family, state, call(adopt, snapshot, modulus=modulus))


def first_value(source: Any) -> Any:
    """The value that `source` would give next."""
    from prngfp._adopt.machinery.extract import follow

    function, name = next_value(source)
    with _refusing(name):
        return follow(function)


def trace_source(source: Any, modulus: int | None, may_end: bool = True) -> tuple[Generator, bool]:
    """`adopt` for code in Python, and whether the integers are words that the source computes."""
    from prngfp._adopt.machinery.extract import extract
    from prngfp._adopt.machinery.families import word_modulus
    from prngfp._adopt.machinery.recipe import FORMAT
    from prngfp._trace.graph import Untraceable
    from prngfp._trace.loops import RUNS_OUT
    from prngfp._trace.program import TracerCrash

    function, name = next_value(source)
    with _refusing(name):
        steps, start, values = extract(function)
        if not may_end and RUNS_OUT in steps.variants[-1][1]:
            raise Untraceable(RUNS_OUT)
        if stray := next(filter(None, (_stray(x, modulus) for x in values)), None):
            raise Untraceable(f"gives {stray}")
        state = start if len(start) > 1 else start[0]
        g = _restore(Snapshot((_MARK, name, FORMAT, tuple(steps), state)), modulus)
        if list(islice(_values(g, steps.is_float), len(values))) != values:
            raise TracerCrash("gives other numbers when it is traced")
    return g, not steps.is_float or word_modulus(steps) == g.modulus


@contextmanager
def _refusing(name: str) -> Iterator[None]:
    from prngfp._trace.graph import Untraceable

    try:
        yield
    except Untraceable as error:
        raise Refused(name, str(error)) from None


def _stray(x: Any, modulus: int | None) -> str:
    if isinstance(x, float):
        return "" if 0 <= x <= 1 else f"{x}, which is not in [0, 1]"
    if (x := int(x)) < 0:
        return f"{readable(x)}, which is negative (for a signed word, use `lambda: f() % 2**32`)"
    is_below = modulus is None or x < modulus
    return "" if is_below else f"{readable(x)}, which is not below {readable(modulus or 0)}"


def _values(g: Generator, is_float: bool) -> Iterator[Any]:
    family, state = family_of(g), g.state
    while True:
        x, state = (family.floats or family).draw(state)
        yield uniform_of(family)(x) if is_float and not family.floats else x
