"""Raw bytes that were altered on their way to us, which is no fault of the generator."""

import codecs
from contextlib import suppress

import numpy as np

from prngfp._cli._inputs.byte_stream import CHUNK, GLANCE, ByteStream

_COINCIDENCES = 6  # of chance 1/256 each, that together are no accident
_FEWEST_BYTES = 9  # distinct ones. A generator that is stuck on one word has fewer
_LONGEST_RECORD = 65  # bytes


def check_intact(stream: ByteStream) -> None:
    data = stream.peek(GLANCE)
    if len(set(data)) < _FEWEST_BYTES:
        return
    if data.count(b"\n") == data.count(b"\r\n") >= _COINCIDENCES:
        raise ValueError(
            f"{stream.name} was written in Windows' text mode, which puts a CR before each LF. "
            'Write it in binary mode: open a file with "wb", or call '
            "_setmode(_fileno(stdout), _O_BINARY)"
        )
    if _was_encoded(data):
        raise ValueError(
            f"{stream.name} holds bytes that were encoded as text, as by print, or by > and | in "
            "PowerShell before 7.4. Write them in binary mode, and redirect them in cmd.exe"
        )
    ends = (data[size - 1 :: size] for size in range(2, _LONGEST_RECORD + 1))
    if any(len(column) == column.count(b"\n") >= _COINCIDENCES for column in ends):
        raise ValueError(f"{stream.name} has a line end after each raw value: write none")
    if _has_tags(data) or _has_counter(data):
        raise ValueError(f"{stream.name} has a tag or a count beside each value: write them alone")
    if _has_record_marks(stream.peek(CHUNK)):
        raise ValueError(f"{stream.name} holds Fortran's records: open it with access='stream'")


def _was_encoded(data: bytes) -> bool:
    if data.startswith(codecs.BOM_UTF16_LE):  # ASCII, which is half of the bytes, gains a zero
        return len(data) / 5 < data[1::2].count(0) > 9 * data[::2].count(0) and len(set(data)) > 99
    with suppress(UnicodeError):
        text = codecs.getincrementaldecoder("utf-8")().decode(data)
        return len(data) - len(text) > len(data) / 8 and min(data) < ord(" ") < len(set(data))
    return False


def _has_tags(data: bytes) -> bool:
    """Whether one byte of every 5 or 9 is fixed, as in MessagePack and in no faulty word."""
    records = data[_LONGEST_RECORD:][: 2**10]
    fixed = ([len(set(records[at::size])) == 1 for at in range(size)] for size in (5, 9))
    return len(records) == 2**10 and any(sum(columns) == 1 for columns in fixed)


def _has_counter(data: bytes) -> bool:
    """Whether the words come in pairs, of which one counts up and the other is new each time."""
    for size in (4, 8) if len(data) >= 2**10 else ():
        first, second = np.frombuffer(data[: 2**10], f"<u{size}").reshape(-1, 2).T
        if first[0] <= 1 and (np.diff(first) == 1).all() and len(set(np.diff(second))) > 50:
            return True
    return False


def _has_record_marks(data: bytes) -> bool:
    """Whether each stretch of the data has its length, in four bytes, before and after it."""
    mark, size = data[:4], int.from_bytes(data[:4], "little")
    marks = [data[at : at + 4] for at in range(size + 4, len(data) - 3, size + 8)[:_COINCIDENCES]]
    enough = len(marks) == _COINCIDENCES or size > 2**10
    return size >= 4 and enough and set(marks) == {mark}
