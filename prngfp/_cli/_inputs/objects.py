"""Generators that live in Python. They are adopted if they can be, and otherwise just called."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from numbers import Number
from typing import Any

import numpy as np

import prngfp as pf
from prngfp._adopt.methods import next_value
from prngfp._adopt.sources import Opened, open_source
from prngfp._cli._inputs import ranges
from prngfp._cli._inputs.byte_stream import ReadingTime
from prngfp._cli._inputs.sample import Request, Sample, from_blocks
from prngfp._support.arrays import Block
from prngfp._support.display import brief, readable

_PROBED = 2**12  # values, to see whether they fill the modulus that their code allows


def sample(found: Any, name: str, request: Request, *, prove: bool = True) -> Sample:
    request.refuse("Python", dtype=request.dtype, encoding=request.encoding, **request.layout)
    values = (Number, np.generic, str, list, tuple, np.ndarray)
    several = isinstance(found, list | tuple) and found and not isinstance(found[0], values)
    if several or isinstance(found, pf.Generator):
        request.refuse("a generator that knows its range", range=request.range)
        kind = f"{len(found)} generators, interleaved" if several else repr(found)
        return Sample(kind, found, request.bits)
    if isinstance(found, np.random.Generator | np.random.BitGenerator):
        request.refuse("a generator of NumPy", range=request.range, bits=request.bits)
        return Sample("the 64-bit words of a NumPy generator", found)
    opened = open_source(found, request.bits)
    if isinstance(g := opened.values, pf.Generator) and not request.range:
        read = _of_generator(g, request)
    elif isinstance(g, Iterable | pf.Generator) and not isinstance(g, str | bytes):
        stream = pf.integers(g) if isinstance(g, pf.Generator) else iter(g)
        read = from_blocks(_blocks(stream, request.reading_time), request)
    else:
        raise ValueError(
            f"{name} must be a generator, an iterable of numbers, or a function that gives either "
            f"or a number, got {brief(found)}{_ambiguity(found)}"
        )
    notes = _about_its_code(opened, in_report=read.words is g) if prove else ()
    return replace(read, notes=notes, head=None if opened.adopted else read.head)


def _of_generator(g: pf.Generator, request: Request) -> Sample:
    """The modulus bounds the values, but they may not be meant to fill it, as in 1 + x % 6."""
    head = pf.to_array(pf.integers(g), _PROBED)
    read_as = f"{g!r}, with the modulus {_power(g.modulus)}"
    if g.modulus.bit_count() == 1:
        bits = g.modulus.bit_length() - 1
        return Sample(read_as, g, request.bits, doubts=ranges.narrower_reading(head, bits))
    if ranges.fills(head, g.modulus):
        return Sample(read_as, g)
    return from_blocks(iter([head]), request, room=g.modulus.bit_length() + 2)


def _power(modulus: int) -> str:
    for less in (0, 1):
        if modulus > 2**15 and (modulus + less).bit_count() == 1:
            return f"2**{(modulus + less).bit_length() - 1}" + " - 1" * less
    return readable(modulus, 20)


def _ambiguity(found: Any) -> str:
    try:
        next_value(found)
    except TypeError as error:
        if method := str(error).partition("such as source.")[2]:
            return f": name the method that you mean, as in NAME.{method}"
    return ""


def _about_its_code(opened: Opened, *, in_report: bool) -> tuple[str, ...]:
    """What is proved, or why nothing is. The report on a generator has the consequences itself."""
    if opened.adopted is None:
        return (f"It was called as a black box, because it {opened.reason}.",) * bool(opened.reason)
    found = pf.theory.structure(opened.adopted)
    if found.kind == "unknown" and not found.period:
        proved = "No period is proved from its code."
    else:
        period = f"is {_power(found.period.length)}" if found.period else "is not proved"
        proved = (
            f"Proved from its code: the step is of the kind '{found.kind}'. Its period {period}."
        )
    # Advice to run the battery is idle here, where it has just run.
    findings = (line for line in found.consequences if "stats.stress" not in line)
    return proved, *(() if in_report else findings)


def _blocks(values: Iterator[Any], reading_time: ReadingTime) -> Iterator[Block]:
    size = 16  # small reads come first, so that a slow source cannot run far past its time
    while not (reading_time.is_spent or reading_time.input_ended):
        with reading_time.reading():
            block = pf.to_array(values, size)
        if block.ndim != 1:
            raise ValueError("the values must be single numbers, not rows: flatten them")
        reading_time.input_ended, size = len(block) < size, min(size + size // 4, 2**15)
        if len(block):
            yield block
