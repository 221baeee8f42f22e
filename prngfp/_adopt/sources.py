"""Whatever a user hands to a battery or to the command, adopted if it can be."""

from collections.abc import Callable, Iterable, Iterator
from inspect import isgenerator, isgeneratorfunction
from itertools import repeat, starmap
from types import FunctionType
from typing import Any, NamedTuple

import numpy as np

from prngfp._adopt.adopt import Refused, adopt, first_value, trace_source
from prngfp._adopt.built_in import built_in_state
from prngfp._adopt.methods import next_value
from prngfp._core.generator import Generator, family_of
from prngfp._core.stream import uniforms
from prngfp._support.display import readable


class Opened(NamedTuple):
    values: Any  # a generator, an iterator, or else what was given
    note: str = ""
    adopted: Generator | None = None  # for proofs, even where `values` is an iterator
    reason: str = ""  # why it could not be adopted, as the rest of "it ..."


def open_source(
    source: Any, bits: int | None = None, reads: Callable[[Any], bool] = lambda _: False
) -> Opened:
    """The values of an object, a function or a `yield` loop. Anything else is given back as it is.

    So is an iterable whose first value the caller `reads` unaided, since its owner may rely on the
    reading to move it on.
    """
    if isinstance(source, Generator | np.random.Generator | np.random.BitGenerator):
        return Opened(source)
    if built_in_state(source):
        g = adopt(source)
        return Opened(g if bits is None or 2**bits == g.modulus else uniforms(g), _note(g), g)
    is_iterable = isinstance(source, Iterable)
    if is_iterable and not _is_written_in_python(source):
        return Opened(source)
    try:
        function = next_value(source)[0]
    except TypeError:
        if isinstance(source, type) or isgeneratorfunction(source):
            raise
        return Opened(source)
    try:
        if is_iterable and reads(first_value(source)):
            return Opened(source)
        g, is_word = trace_source(source, None if bits is None else 2**bits, may_end=False)
    except Refused as error:
        if is_iterable:
            return Opened(source, reason=error.reason)
        note = f"The source was called as a black box, because it {error.reason}."
        return Opened(starmap(function, repeat(())), note, reason=error.reason)
    if bits is not None:
        return Opened(g, _note(g), g)
    if not is_word:
        return Opened(uniforms(g), _note(g), g)
    if family_of(g).floats and g.modulus > 2**53:  # the low bits of the word never reach the float
        return open_source(source, 53 if g.modulus.bit_count() == 1 else 32)
    return Opened(g, f"{_note(g)} Its code gives the modulus {readable(g.modulus)}.", g)


def _note(g: Generator) -> str:
    return f"The source has not moved: its values came from {g!r}."


def _is_written_in_python(values: Iterable[Any]) -> bool:
    if type(values).__module__.startswith("prngfp"):
        return False
    method = getattr(type(values), "__next__" if isinstance(values, Iterator) else "__iter__")
    return isgenerator(values) or type(method) is FunctionType
