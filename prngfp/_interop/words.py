"""Raw words, read from a file or a pipe."""

import io
import os
import select
import stat
import weakref
from collections.abc import Iterator
from functools import partial
from typing import IO, Any, NamedTuple

import numpy as np

from prngfp._core.blocks import Bulk, Stream, with_blocks
from prngfp._io.sniff import text_encoding
from prngfp._io.text import FilePath, check_path
from prngfp._support import checks
from prngfp._support.arrays import Block
from prngfp._support.display import brief
from prngfp._support.warn import warn

_MOST_AT_ONCE = 2**20  # bytes


def read_words(file: IO[Any] | FilePath, bits: int = 32) -> Iterator[int]:
    """A lazy stream of unsigned little-endian words from a path, a pipe or a binary file.

    `bits` is a multiple of 8, up to 64. Nothing is read ahead. It warns if bytes are left after
    the last whole word, or if the first block looks like text. A file that you opened stays open.

    >>> import io
    >>> list(read_words(io.BytesIO(bytes([1, 0, 0, 1])), bits=16))
    [1, 256]

    See also: `write_bytes`, `read_numbers`, `prngfp.stats.stress`.
    """
    width = checks.one_of("bits", checks.integer("bits", bits), range(8, 65, 8)) // 8
    return _stream(_Reader(file, width), 8 * width)


def _stream(reader: "_Reader", bits: int) -> Iterator[int]:
    words = map(partial(int.from_bytes, byteorder="little"), iter(partial(reader.take, 1), b""))
    label = f"read_words({reader.name}, bits={bits})"
    stream = with_blocks(words, Bulk(label, reader.block, reader.size))
    vars(stream)["place"] = (
        reader.place
    )  # not in the `Bulk`, which stages copy as they change words
    return stream


class Place(NamedTuple):
    """Where words start in a regular file, so that another process can read them."""

    path: str
    offset: int  # in bytes
    width: int

    def words(self, skip: int) -> Iterator[int]:
        reader = _Reader(self.path, self.width)
        reader.seek(self.offset + skip * self.width)
        return _stream(reader, 8 * self.width)


def place_of(words: object) -> Place | None:
    place = getattr(words, "place", None) if isinstance(words, Stream) else None
    return place() if place else None


def as_words(data: bytes | bytearray | memoryview, width: int) -> Block:
    """Words of `width` bytes, in the smallest unsigned type that holds them."""
    holder = 1 << (width - 1).bit_length()
    raw = np.frombuffer(data, np.uint8, len(data) // width * width)
    if holder > width:
        raw = np.pad(raw.reshape(-1, width), [(0, 0), (0, holder - width)]).ravel()
    return raw.view(f"<u{holder}").astype(f"u{holder}", copy=False)


class _Reader:
    """Hands out whole words, however the file splits its bytes between reads."""

    def __init__(self, file: Any, width: int) -> None:
        is_path = isinstance(file, str | os.PathLike)
        self.name = brief(os.fspath(file) if is_path else getattr(file, "name", file))
        self._path = check_path(file).resolve() if is_path else None
        if is_path:
            self._file: Any = check_path(file).open("rb")
            self._release: Any = weakref.finalize(self, self._file.close)
        else:
            self._file, self._release = _binary(file), lambda: None
            self._owner = file  # a text layer closes its binary one when it is collected
        self._width, self._data = width, bytearray()  # bytes stay here if Ctrl-C stops a read
        self._ended = self._sniffed = False

    def place(self) -> Place | None:
        if self._path is None or not self.size() or self._ended:
            return None
        return Place(str(self._path), self._file.tell() - len(self._data), self._width)

    def seek(self, offset: int) -> None:
        self._file.seek(min(offset, os.fstat(self._file.fileno()).st_size))
        self._sniffed = True

    def take(self, n: int) -> bytearray:
        wanted = n * self._width
        while not self._ended and len(self._data) < wanted:
            piece = self._file.read(min(wanted - len(self._data), _MOST_AT_ONCE))
            if piece is None:  # it is empty for now, and does not block
                select.select([self._file], [], [])
            elif piece:
                self._data += piece
            else:
                self._end()
        whole = min(wanted, len(self._data) // self._width * self._width)
        data, self._data = self._data, self._data[whole:]
        del data[whole:]
        return data

    def _end(self) -> None:
        self._ended = True
        self._release()
        if extra := len(self._data) % self._width:
            warn(
                f"{self.name} ends with {extra} byte{'s' * (extra > 1)} after its last whole word "
                f"of {8 * self._width} bits. That part is left out."
            )

    def block(self, n: int) -> Block:
        is_ours = self._path is not None and self._sniffed and not self._data
        if is_ours and n * self._width >= _MOST_AT_ONCE and n < (self.size() or 0):
            room = np.empty(n * self._width, np.uint8).data  # which saves copying the bytes
            return as_words(room[: self._file.readinto(room)], self._width)
        # A reader that asks for exactly what is left must also come upon a partial word.
        data = self.take(n + 1 if n and n == self.size() else n)
        if not self._sniffed and len(data) >= 64:
            self._sniffed = True
            if text_encoding(bytes(data[:4096])):
                advice = "read_numbers reads numbers that are written out"
                warn(f"{self.name} looks like text, not raw words: {advice}")
        return as_words(data, self._width)

    def size(self) -> int | None:
        if self._ended:
            return len(self._data) // self._width
        # A compressed file has a descriptor too, but its size is not that of the contents.
        if not isinstance(getattr(self._file, "raw", self._file), io.FileIO):
            return None
        status = os.fstat(self._file.fileno())
        if not stat.S_ISREG(status.st_mode) or not status.st_size:
            return None
        left: int = status.st_size - self._file.tell() + len(self._data)
        return max(left, 0) // self._width


def _binary(file: Any) -> Any:
    source = getattr(file, "buffer", file)  # sys.stdin stands for its binary layer
    readable = hasattr(source, "read") and getattr(source, "readable", lambda: True)()
    if not readable or isinstance(source.read(0), str):
        hint = ": wrap it in io.BytesIO" if isinstance(file, bytes | bytearray) else ""
        raise TypeError(
            f"file must be a path or a file open for reading bytes, got {brief(file)}{hint}"
        )
    return source
