"""Text files as people have them: in any usual encoding, with any line ends, perhaps gzipped."""

import codecs
import gzip
import io
import os
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from prngfp._support.display import brief

FilePath = str | os.PathLike[str]

MAX_BYTES = 2**28
MAX_LINES = 2 * 10**7

_MARKS = [  # UTF-32 comes first: its little-endian mark begins with that of UTF-16
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
    ((codecs.BOM_UTF8,), "utf-8"),
]
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060]")


def line_error(line: int, problem: str) -> ValueError:
    return ValueError(f"line {line}: {problem}")


def check_path(path: FilePath) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be a str or a Path, got {brief(path)}")
    return Path(os.path.expanduser(path))


def _read_within_limit(file: io.BufferedIOBase) -> bytes:
    data = file.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise ValueError(f"the file holds more than the limit of {MAX_BYTES // 2**20} MiB")
    return data


def _contents(path: Path) -> bytes:
    with path.open("rb") as file:
        data = _read_within_limit(file)
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        return _read_within_limit(gzip.GzipFile(fileobj=io.BytesIO(data)))
    except (OSError, EOFError, zlib.error) as error:
        raise ValueError(f"the gzip data is damaged: {error}") from None


def _encoding_of(data: bytes) -> str:
    for marks, encoding in _MARKS:
        if data.startswith(marks):
            return encoding
    head = data[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) / 4:  # digits in UTF-16 are zero in every other byte
        return "utf-16-be" if even > odd else "utf-16-le"
    text = data.decode(errors="replace")
    faults = text.count("\ufffd") - data.count("\ufffd".encode())
    if 2 * faults <= len(text) - len(text.encode("ascii", "ignore")):  # if damaged, it says where
        return "utf-8"
    # Code pages agree on digits, so a wrong guess can garble only names.
    return "latin-1" if re.search(b"[\x81\x8d\x8f\x90\x9d]", data) else "cp1252"


def _lines(data: bytes, encoding: str | None) -> list[str]:
    if data.startswith(_WORKBOOKS):
        raise ValueError("this is a workbook or a zip archive: save the sheet as CSV, or unpack it")
    encoding = encoding or _encoding_of(data)
    try:
        text = data.decode(encoding)
    except UnicodeError as error:
        sound = data[: getattr(error, "start", 0)].decode(encoding, "ignore")
        problem = f"this is not {encoding} text ({error}): mend it, or pass encoding="
        raise line_error(sound.count("\n") + 1, problem) from None
    text = _INVISIBLE.sub("", text.rstrip("\x1a\r\n"))  # DOS ends a file with Ctrl-Z
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if not text.strip():
        raise ValueError("the file is empty")
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise line_error(line, f"the byte {control[0]!r} shows that this is not a text file")
    if text.count("\n") >= MAX_LINES:
        raise ValueError(f"the file holds more than the limit of {MAX_LINES:,} lines")
    return text.split("\n")


@contextmanager
def open_lines(path: FilePath, encoding: str | None) -> Iterator[list[str]]:
    """The lines of a file. A `ValueError` raised while they are parsed gains the file's name."""
    file = check_path(path)
    try:
        "0".encode("utf-8" if encoding is None else encoding)
    except (LookupError, TypeError):
        raise ValueError(
            f"encoding must name a text encoding, such as 'cp1252', got {brief(encoding)}"
        ) from None
    try:
        yield _lines(_contents(file), encoding)
    except ValueError as error:
        raise ValueError(f"{file}: {error}") from None
