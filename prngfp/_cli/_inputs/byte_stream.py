"""The bytes of a file or a pipe, and how long to wait for them."""

import io
import math
import os
import select
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

CHUNK = 2**20  # bytes
GLANCE = 2**16  # bytes from which a layout is recognised


@dataclass
class ReadingTime:
    """The seconds that reading may still take. Compiling and testing use none of them."""

    left: float = math.inf
    input_ended: bool = False

    @property
    def is_spent(self) -> bool:
        return self.left <= 0

    @contextmanager
    def reading(self) -> Iterator[None]:
        began = time.monotonic()
        yield
        self.left -= time.monotonic() - began


def read_in_time(file: Any, reading_time: ReadingTime, n: int) -> bytes:
    """Up to `n` bytes. The file ends when the time is spent, even if it has stalled."""
    can_wait = os.name == "posix" and isinstance(file, io.FileIO)
    while not reading_time.is_spent:
        with reading_time.reading():
            ready = not can_wait or select.select([file], [], [], min(reading_time.left, 3600))[0]
            data: bytes | None = file.read(n) if ready else None
        if data is not None:
            reading_time.input_ended |= not data
            return data
    return b""


class ByteStream(io.RawIOBase):
    """A binary file with `peek`. `fetch(n)` gives its next bytes, about `n`, or none at the end."""

    def __init__(self, fetch: Callable[[int], bytes], name: str, path: str | None = None) -> None:
        self._fetch, self._held = fetch, b""
        self.name = name
        self.path = path  # if these are the very bytes of a regular file
        self.position = 0
        self.layers: tuple[str, ...] = ()  # such as "gzip data", the outermost first

    def readable(self) -> bool:
        return True

    def peek(self, n: int) -> bytes:
        pieces, count = [self._held], len(self._held)
        while count < n and (piece := self._fetch(min(n - count, CHUNK))):
            pieces.append(piece)
            count += len(piece)
        self._held = b"".join(pieces)
        return self._held[:n]

    def read(self, n: int = CHUNK) -> bytes:
        held = self._held or (self._fetch(n) if n else b"")
        data, self._held = held[:n], held[n:]
        self.position += len(data)
        return data

    def readinto(self, buffer: Any) -> int:
        data = self.read(len(buffer))
        buffer[: len(data)] = data
        return len(data)

    def chunks(self) -> Iterator[bytes]:
        return iter(self.read, b"")

    def inner(self, chunks: Iterable[bytes], layer: str | None = None) -> "ByteStream":
        """The stream of `chunks`, which are taken out of this one by removing a `layer`."""
        filled = filter(None, chunks)
        stream = ByteStream(lambda _: next(filled, b""), self.name)
        stream.layers = (*self.layers, layer) if layer else self.layers
        return stream
