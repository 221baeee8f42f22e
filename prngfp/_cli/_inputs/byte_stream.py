"""The bytes of a file or a pipe, and how long to wait for them."""

import io
import math
import os
import select
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any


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


class ByteStream(io.RawIOBase):
    """A file with `peek`, which ends when the reading time is spent, even if it stalls."""

    def __init__(self, file: Any, name: str, reading_time: ReadingTime) -> None:
        self._file, self.name, self._reading_time = file, name, reading_time
        self._held = b""

    def readable(self) -> bool:
        return True

    def _fetch(self, n: int) -> bytes:
        reading_time = self._reading_time
        while not reading_time.is_spent:
            with reading_time.reading():
                data: bytes | None = self._file.read(n) if self._is_ready() else None
            if data is not None:
                reading_time.input_ended |= not data
                return data
        return b""

    def _is_ready(self) -> bool:
        if os.name != "posix" or not isinstance(self._file, io.FileIO):
            return True
        return bool(select.select([self._file], [], [], min(self._reading_time.left, 3600))[0])

    def peek(self, n: int) -> bytes:
        pieces, count = [self._held], len(self._held)
        while count < n and (piece := self._fetch(min(n - count, 2**20))):
            pieces.append(piece)
            count += len(piece)
        self._held = b"".join(pieces)
        return self._held[:n]

    def read(self, n: int = 2**20) -> bytes:
        data, self._held = self._held[:n], self._held[n:]
        return data or (self._fetch(n) if n else b"")
