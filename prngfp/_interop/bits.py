"""Unbiased bits from a generator of any modulus, and the bytes that they make."""

import io
import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from typing import IO, Any

import numpy as np

from prngfp._core.generator import Generator, family_of
from prngfp._core.stages import to_array
from prngfp._core.stream import integers
from prngfp._support import checks
from prngfp._support.arrays import Block
from prngfp._support.display import brief

MAX_WASTED = 2**17  # integers in a row that may give nothing new


@dataclass(frozen=True)
class Cut:
    """Cuts the integers from `lowest` into 2**bits equal cells, and rejects what is left over."""

    bits: int
    lowest: int
    cell: int

    def word(self, x: Any) -> Any:
        return (x - self.lowest) // self.cell

    def accepts(self, word: Any) -> Any:
        return word < 2**self.bits


def cut_of(g: Generator) -> Cut:
    family = family_of(g)
    lowest = 0 if family.modulus.bit_count() == 1 else family.lowest
    span = family.modulus - lowest
    bits = max(range(1, span.bit_length()), key=lambda k: k * (span >> k << k))  # the best yield
    return Cut(bits, lowest, span >> bits)


def barren(g: Generator) -> ValueError:
    return ValueError(f"{g!r} gave no usable bits in {MAX_WASTED:,} integers: it has collapsed")


def _bit_rows(words: Block, bits: int) -> Block:
    """Each word's bits in a row, the lowest first."""
    size = max(8, -(-bits // 8))
    if words.dtype == object:
        raw = b"".join(word.to_bytes(size, "little") for word in words)
    else:
        raw = words.astype("<u8").tobytes()
    rows = np.frombuffer(raw, np.uint8).reshape(-1, size)
    return np.unpackbits(rows, axis=1, count=bits, bitorder="little")


def _chunks(g: Generator) -> Iterator[bytes]:
    cut, stream = cut_of(g), integers(g)
    held, wasted = np.empty(0, np.uint8), 0
    for doublings in count():
        words = to_array(stream, 64 << min(doublings, 9))
        if g.modulus.bit_count() > 1:
            drawn, words = len(words), cut.word(words.astype(object) if cut.bits > 62 else words)
            words = words[cut.accepts(words)]
            wasted = 0 if len(words) else wasted + drawn
            if wasted >= MAX_WASTED:
                raise barren(g)
        if cut.bits in (8, 16, 32, 64):
            yield words.astype(f"<u{cut.bits // 8}").tobytes()
        else:
            bits = np.concatenate([held, _bit_rows(words, cut.bits).ravel()])
            whole, held = np.split(bits, [len(bits) // 8 * 8])
            yield np.packbits(whole, bitorder="little").tobytes()


def write_bytes(g: Generator, file: IO[Any] | str | os.PathLike[str], n: int | None = None) -> int:
    """Write `n` random bytes to a file or a path, and return how many were written.

    Without `n`, it feeds a pipe until the reader closes it, then ends quietly. Words are packed
    lowest bit first. A modulus that is no power of two gives fewer bits, but unbiased ones.

    >>> import io, prngfp as pf
    >>> file = io.BytesIO()
    >>> write_bytes(pf.mt19937(42), file, 4), int.from_bytes(file.getvalue(), "little")
    (4, 1608637542)
    """
    family_of(g)
    n = None if n is None else checks.integer("n", n, 0)
    endless = "n must be given, unless file is a pipe that its reader will close"
    if isinstance(file, str | os.PathLike):
        if n is None and (os.path.isfile(file) or not os.path.exists(file)):
            raise ValueError(f"{endless}, got {brief(file)}")
        with open(file, "wb") as opened:
            return write_bytes(g, opened, n)
    sink: Any = getattr(file, "buffer", file)  # sys.stdout stands for its binary layer
    if isinstance(sink, io.TextIOBase) or not hasattr(sink, "write"):
        raise TypeError(f"file must be a path or a file open for writing bytes, got {brief(file)}")
    if n is None and isinstance(sink, io.IOBase) and (sink.seekable() or sink.isatty()):
        raise ValueError(f"{endless}, got {brief(file)}")
    written, chunks = 0, _chunks(g)
    with suppress(BrokenPipeError):
        if isinstance(sink, io.BufferedWriter):
            # Bytes left in a buffer would hit the closed pipe again when Python exits.
            file.flush()
            sink = sink.raw
        while n is None or written < n:
            pending = memoryview(next(chunks))[: None if n is None else n - written]
            while pending:
                sent = sink.write(pending)
                if sent is None:  # a raw file that would block, or a writer that does not count
                    sent = 0 if isinstance(sink, io.RawIOBase) else len(pending)
                written, pending = written + sent, pending[sent:]
    return written
