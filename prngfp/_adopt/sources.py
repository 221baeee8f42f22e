"""Whatever a user hands to a battery or to the command, adopted if it can be."""

from collections.abc import Iterable, Iterator
from inspect import isgenerator
from itertools import repeat, starmap
from types import FunctionType
from typing import Any, NamedTuple

import numpy as np

from prngfp._adopt.adopt import Refused, Traced, adopt, trace_source
from prngfp._adopt.built_in import built_in_state
from prngfp._adopt.methods import next_value
from prngfp._core.generator import Generator, family_of
from prngfp._core.stream import uniforms
from prngfp._support.display import readable

_FLOAT_BITS = 53


class Opened(NamedTuple):
    values: Any  # a generator, an iterator, or else what was given
    note: str = ""
    adopted: Generator | None = None  # for proofs, even where `values` is an iterator


def open_source(source: Any, bits: int | None = None, *, battery: str = "") -> Opened:
    """The values of an object, a function or a `yield` loop. Anything else is given back as it is.

    A `battery` that can read an iterator as it stands, "words" or "uniforms", does so, since
    callers rely on its moving on.
    """
    is_iterable = isinstance(source, Iterable)
    if isinstance(source, Generator | np.random.Generator | np.random.BitGenerator):
        return Opened(source)
    if built_in_state(source):
        g = adopt(source)
        values = g if bits is None or 2**bits == g.modulus else uniforms(g)
        return Opened(values, f"The source was adopted as {g!r}, and has not moved.", g)
    if is_iterable and not _is_written_in_python(source):
        return Opened(source)
    try:
        function = next_value(source)[0]
    except TypeError:
        return Opened(source)
    itself = source if is_iterable else starmap(function, repeat(()))
    try:
        found = trace_source(source, None if bits is None else 2**bits, finite=False)
    except Refused as error:
        return Opened(itself, f"The source is a black box, because it {error.reason}.")
    if is_iterable and _reads_it(battery, bits, found.first):
        return Opened(source, adopted=found.generator)
    return _opened(found, bits, battery)


def _opened(found: Traced, bits: int | None, battery: str) -> Opened:
    g = found.generator
    note = f"The source was adopted as {g!r}, and has not moved."
    if bits is not None or battery == "uniforms":
        return Opened(g, note, g)
    # The integers stand for the floats only if each float is a whole word, and shows all of it.
    if family_of(g).floats and not (found.is_word and g.modulus <= 2**_FLOAT_BITS):
        return Opened(uniforms(g), note, g)
    return Opened(g, f"{note} Its code gives the modulus {readable(g.modulus)}.", g)


def _reads_it(battery: str, bits: int | None, first: Any) -> bool:
    if battery == "uniforms":
        return isinstance(first, float)
    return battery == "words" and (bits is not None or isinstance(first, np.unsignedinteger))


def _is_written_in_python(values: Iterable[Any]) -> bool:
    if type(values).__module__.startswith("prngfp"):
        return False
    method = getattr(type(values), "__next__" if isinstance(values, Iterator) else "__iter__")
    return isgenerator(values) or type(method) is FunctionType
