"""Text files as people have them: in any usual encoding, with any line ends, perhaps gzipped."""

import codecs
import gzip
import io
import os
import zlib
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from prngfp._support.display import brief

FilePath = str | os.PathLike[str]

MAX_BYTES = 640 * 2**20  # room for the largest matrix, as numpy.savetxt writes it
MAX_LINES = 2 * 10**7
PIECE = 2**20  # bytes handled at a time, so that the file is never in memory twice

_BYTE_ORDER_MARKS = {  # UTF-32 comes first: its little-endian mark begins with that of UTF-16
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
    "utf-8": (codecs.BOM_UTF8,),
}
_NOT_TEXT = {
    (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"): (
        "a workbook or a zip archive: save the sheet as CSV, or unpack it"
    ),
    (b"\x93NUMPY",): "NumPy's binary format: read it with numpy.load",
    (b"BZh91AY", b"\xfd7zXZ"): "compressed, but not with gzip: unpack it",
}
_CONTROLS = [chr(code) for code in (*range(9), *range(14, 32))]
_INVISIBLE = "\ufeff\u200b\u200e\u200f\u2060"


class Piece(NamedTuple):
    """Some whole lines of a file, and the number of the first."""

    line: int
    text: str

    def lines(self) -> list[str]:
        return self.text.split("\n")


Text = Sequence[Piece]


class DecodedFile(NamedTuple):
    text: Text
    guess: str | None  # the code page, if one had to be guessed


def lines_of(text: Text) -> Iterator[str]:
    return (line for piece in text for line in piece.lines())


def line_error(line: int, problem: str) -> ValueError:
    return ValueError(f"line {line}: {problem}")


def check_path(path: FilePath) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be a str or a Path, got {brief(path)}")
    return Path(os.path.expanduser(path))


def _check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise ValueError(f"the file holds more than the limit of {MAX_BYTES // 2**20} MiB")


def _read_within_limit(file: io.BufferedIOBase) -> deque[bytes]:
    blocks, size = deque[bytes](), 0
    while block := file.read(PIECE):
        _check_size(size := size + len(block))
        blocks.append(block)
    return blocks


def _contents(path: Path) -> deque[bytes]:
    with path.open("rb") as file:
        _check_size(os.fstat(file.fileno()).st_size)
        if not file.peek(2).startswith(b"\x1f\x8b"):
            return _read_within_limit(file)
        try:
            return _read_within_limit(gzip.GzipFile(fileobj=file))
        except (OSError, EOFError, zlib.error) as error:
            raise ValueError(f"the gzip data is damaged: {error}") from None


def marked_encoding(head: bytes) -> str | None:
    """The encoding that a byte order mark declares."""
    return next((name for name, marks in _BYTE_ORDER_MARKS.items() if head.startswith(marks)), None)


def _encoding_of(blocks: Sequence[bytes]) -> str:
    head = blocks[0][:4096]
    if encoding := marked_encoding(head):
        return encoding
    even, odd = head[::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) / 4:  # digits in UTF-16 are zero in every other byte
        return "utf-16-be" if even > odd else "utf-16-le"
    foreign = [block for block in blocks if not block.isascii()]
    faults = letters = 0
    for block in foreign:
        text = block.decode(errors="replace")
        faults += text.count("\ufffd") - block.count("\ufffd".encode())
        letters += len(text) - len(text.encode("ascii", "ignore"))
    # A letter that is cut between two blocks looks like a fault in each.
    if 2 * faults <= letters or _is_utf8(blocks):  # if it is damaged, decoding says where
        return "utf-8"
    # Code pages agree on digits, so a wrong guess can garble only names.
    unassigned = any(byte in block for block in foreign for byte in b"\x81\x8d\x8f\x90\x9d")
    return "latin-1" if unassigned else "cp1252"


def _is_utf8(blocks: Iterable[bytes]) -> bool:
    try:
        deque(codecs.iterdecode(blocks, "utf-8"), maxlen=0)
    except UnicodeError:
        return False
    return True


def _decode(blocks: deque[bytes], encoding: str) -> Iterator[str]:
    """The text of each block. It empties `blocks` as it goes, to free their memory."""
    name = codecs.lookup(encoding).name
    marked = blocks[0].startswith(_BYTE_ORDER_MARKS.get(name, ()))
    unmarked = name in ("utf-16", "utf-32") and not marked  # these decoders insist on a mark
    decoder = codecs.getincrementaldecoder(f"{name}-le" if unmarked else name)()
    while blocks:
        block, state = blocks.popleft(), decoder.getstate()
        try:
            yield decoder.decode(block, final=not blocks)
        except UnicodeDecodeError as error:
            decoder.setstate(state)
            yield decoder.decode(block[: max(error.start - len(state[0]), 0)])
            raise


def _whole_lines(texts: Iterable[str]) -> Iterator[str]:
    """The same text with LF for every line end, cut only between lines."""
    begun: list[str] = []
    returns = ""  # CRs at the end of a block, which an LF may follow
    for text in texts:
        text = returns + text
        returns = text[len(text.rstrip("\r")) :][-2:]
        text = text.removesuffix(returns)
        if "\r" in text:
            text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        whole, end, rest = text.rpartition("\n")
        if end:
            yield "".join([*begun, whole])
            begun = []
        begun.append(rest)
    if last := "".join(begun).rstrip("\x1a"):
        yield last


def _decoded_file(blocks: deque[bytes], encoding: str | None) -> DecodedFile:
    if not blocks:
        raise ValueError("the file is empty")
    for marks, kind in _NOT_TEXT.items():
        if blocks[0].startswith(marks):
            raise ValueError(f"the file is {kind}")
    stated, encoding = bool(encoding), encoding or _encoding_of(blocks)
    pieces, line = [], 1
    try:
        for text in _whole_lines(_decode(blocks, encoding)):
            for invisible in _INVISIBLE:
                text = text.replace(invisible, "")
            if not blocks and "\x1a" in text:  # DOS ends a file with Ctrl-Z
                text = text.rstrip("\x1a\n")
            if controls := [at for at in map(text.find, _CONTROLS) if at >= 0]:
                problem = f"the byte {text[min(controls)]!r} shows that this is not a text file"
                raise line_error(line + text.count("\n", 0, min(controls)), problem)
            pieces.append(Piece(line, text))
            line += text.count("\n") + 1
            if line > MAX_LINES + 1:
                raise ValueError(f"the file holds more than the limit of {MAX_LINES:,} lines")
    except UnicodeError as error:
        problem = f"this is not {encoding} text ({error}): mend it, or pass encoding="
        raise line_error(line, problem) from None
    if not any(piece.text.strip() for piece in pieces):
        raise ValueError("the file is empty")
    return DecodedFile(pieces, None if stated or encoding.startswith("utf") else encoding)


@contextmanager
def open_text(path: FilePath, encoding: str | None) -> Iterator[DecodedFile]:
    """The text of a file. A `ValueError` raised while it is parsed gains the file's name."""
    file = check_path(path)
    try:
        "0".encode("utf-8" if encoding is None else encoding)
    except (LookupError, TypeError):
        raise ValueError(
            f"encoding must name a text encoding, such as 'cp1252', got {brief(encoding)}"
        ) from None
    try:
        yield _decoded_file(_contents(file), encoding)
    except ValueError as error:
        raise ValueError(f"{file}: {error}") from None
