"""The bytes of a file or a pipe."""

import io
import os
import select
import time
from typing import Any


class Source(io.RawIOBase):
    """A file that can be looked into first, and that ends at the deadline even if it stalls."""

    def __init__(self, file: Any, name: str, deadline: float) -> None:
        self._file, self.name, self._deadline = file, name, deadline
        self._held = b""

    def readable(self) -> bool:
        return True

    def _fetch(self, n: int) -> bytes:
        left = self._deadline - time.monotonic()
        if left > 0 and os.name == "posix" and isinstance(self._file, io.FileIO):
            left *= len(select.select([self._file], [], [], min(left, 1e8))[0])
        data: bytes = self._file.read(n) if left > 0 else b""
        return data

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
