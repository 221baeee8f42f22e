"""Unbiased bits from a generator of any modulus, and the bytes that they make."""

import errno
import io
import os
import select
import stat
import sys
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from typing import IO, Any, NamedTuple

import numpy as np

from prngfp._core.generator import Generator, family_of
from prngfp._core.stages import to_array
from prngfp._core.stream import integers
from prngfp._jit.kernels import kernel
from prngfp._support import checks
from prngfp._support.arrays import Block
from prngfp._support.display import brief

MAX_WASTED = 2**17  # integers in a row that may give nothing new
_SECONDS_PER_WORD = 1e-8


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
    return cut_for(lowest, family.modulus - lowest)


def cut_for(lowest: int, span: int) -> Cut:
    bits = max(range(1, span.bit_length()), key=lambda k: k * (span >> k << k))  # the best yield
    return Cut(bits, lowest, span >> bits)


def collapse_error(g: Generator) -> ValueError:
    return ValueError(f"{g!r} gave no usable bits in {MAX_WASTED:,} integers: it has collapsed")


def write_bytes(g: Generator, file: IO[Any] | str | os.PathLike[str], n: int | None = None) -> int:
    """Write `n` random bytes to a file or a path, and return how many were written.

    Without `n`, it feeds a pipe until the reader closes it, then ends quietly. Words are packed
    lowest bit first. A modulus that is no power of two gives fewer bits, but unbiased ones.

    >>> import io, prngfp as pf
    >>> file = io.BytesIO()
    >>> write_bytes(pf.mt19937(42), file, 4), int.from_bytes(file.getvalue(), "little")
    (4, 1608637542)

    See also: `read_words`.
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
    if n is None and never_closes(sink):
        raise ValueError(f"{endless}, got {brief(file)}")
    return write_chunks(_chunks(g), file, n)


def write_chunks(chunks: Iterator[Block], file: Any, n: int | None) -> int:
    """Write the first `n` bytes of the endless `chunks`, or as many as the reader takes."""
    written, sink = 0, getattr(file, "buffer", file)
    try:
        if isinstance(sink, io.BufferedWriter):
            # Bytes left in a buffer would hit the closed pipe again when Python exits.
            file.flush()
            sink = sink.raw
        while n is None or written < n:
            pending = next(chunks).data[: None if n is None else n - written]
            while pending:
                sent = _send(sink, pending)
                written, pending = written + sent, pending[sent:]
    except OSError as error:
        if not reader_left(error, sink):
            raise
    return written


def reader_left(error: OSError, sink: Any) -> bool:
    """Whether a write failed because the pipe was closed, which Windows reports as EINVAL."""
    on_windows = sys.platform == "win32" and error.errno == errno.EINVAL
    return isinstance(error, BrokenPipeError) or (on_windows and not never_closes(sink))


def _send(sink: Any, data: memoryview) -> int:
    sent: int | None = sink.write(data)
    if sent is None and isinstance(sink, io.RawIOBase):  # it is full, and does not block
        with suppress(OSError):
            select.select([], [sink], [])
        return 0
    return len(data) if sent is None else sent  # some writers do not count


def never_closes(sink: Any) -> bool:
    """Whether `sink` is a terminal or storage, however wrapped, so that no reader can stop us."""
    modes = list(_modes(sink, depth=3))
    if modes and all(map(stat.S_ISFIFO, modes)):  # on Windows, a pipe claims to be seekable
        return False
    if _ask(sink, "isatty") or _ask(sink, "seekable"):
        return True
    if modes:
        return all(stat.S_ISREG(mode) or stat.S_ISBLK(mode) for mode in modes)
    return isinstance(sink, io.IOBase) and _ask(sink, "tell") is not None


def _ask(file: Any, question: str) -> Any:
    with suppress(AttributeError, OSError, ValueError):
        return getattr(file, question)()
    return None


def _modes(file: Any, depth: int) -> Iterator[int]:
    """The kinds of file behind a writer. One with no descriptor, as in a zip, holds another."""
    if isinstance(descriptor := _ask(file, "fileno"), int) and descriptor >= 0:
        yield os.fstat(descriptor).st_mode
    elif depth:
        for part in getattr(file, "__dict__", {}).values():
            if hasattr(part, "write"):
                yield from _modes(part, depth - 1)


def _chunks(g: Generator) -> Iterator[Block]:
    cut, stream = cut_of(g), integers(g)
    spare, wasted = Spare(), 0
    for doublings in count():
        words = to_array(stream, 64 << min(doublings, 9))
        if g.modulus.bit_count() > 1:
            words = cut.word(words)
        chunk, after = pack(words, cut.bits, spare)
        wasted = 0 if len(chunk) or after != spare else wasted + len(words)
        if wasted >= MAX_WASTED:
            raise collapse_error(g)
        spare = after
        yield chunk


class Spare(NamedTuple):
    """The bits that are left over after the last whole byte."""

    value: int = 0
    bits: int = 0


def pack(words: Block, bits: int, spare: Spare) -> tuple[Block, Spare]:
    """The bytes of those words that fit in `bits`, lowest bit first, following on from `spare`."""
    if bits in (8, 16, 32, 64) and not spare.bits:
        kept = words if int(words.max(initial=0)) < 2**bits else words[words < 2**bits]
        return kept.astype(f"<u{bits // 8}").view(np.uint8), spare
    if bits < 64 and _pack.repays(len(words) * _SECONDS_PER_WORD):
        out = np.empty(len(words) * bits // 64 + 2, np.uint64)
        out[0] = spare.value
        unsigned = words.view(np.uint64) if words.dtype == np.int64 else words.astype(np.uint64)
        total = int(_pack(unsigned, bits, spare.bits, out))
        data = out.astype("<u8", copy=False).view(np.uint8)
    else:
        before = _bit_rows(np.array([spare.value]), 8)[0, : spare.bits]
        row = np.concatenate([before, _bit_rows(words[words < 2**bits], bits).ravel()])
        total, data = len(row), np.packbits(row, bitorder="little")
    whole, rest = divmod(total, 8)
    return data[:whole], Spare(int(data[whole]) if rest else 0, rest)


def _bit_rows(words: Block, bits: int) -> Block:
    """Each word's bits in a row, the lowest first."""
    size = max(8, -(-bits // 8))
    if words.dtype == object:
        raw = b"".join(word.to_bytes(size, "little") for word in words)
    else:
        raw = words.astype("<u8").tobytes()
    rows = np.frombuffer(raw, np.uint8).reshape(-1, size)
    return np.unpackbits(rows, axis=1, count=bits, bitorder="little")


@kernel
def _pack(words: Block, bits: int, spare: int, out: Block) -> Any:
    zero, one, last = np.uint64(0), np.uint64(1), np.uint64(63)
    full, total, current = np.uint64(bits), np.uint64(spare), out[0]
    for word in words:
        keep = zero - np.uint64(word >> full == zero)  # a mask: rejections defeat branch prediction
        word, used = word & keep, total & last
        current |= word << used
        out[total >> np.uint64(6)] = current
        total += full & keep
        stays = zero - np.uint64(total & last >= used)
        current = (current & stays) | (word >> one >> (last - used))
    out[total >> np.uint64(6)] = current
    return total
