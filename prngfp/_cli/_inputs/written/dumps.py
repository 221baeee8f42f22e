"""The dumps of xxd, od, hexdump and their kin: an offset, some cells and perhaps their letters."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, pairwise, product, repeat, takewhile
from typing import NamedTuple

import numpy as np

from prngfp._cli._inputs.byte_stream import ByteStream
from prngfp._cli._inputs.sample import Request
from prngfp._cli._inputs.written import words as written
from prngfp._cli._inputs.written.digits import BINARY, HEX, to_bytes

_FIRST_LINE = re.compile(rb"\s*((0x)?0\w{3,}(:| -)?|[0-9a-fA-F]{8,}:)\s+\S")
_ROW = re.compile(rb"[ \t]*(?:0x)?([0-9a-fA-F]{4,16})(:| -)?(?:[ \t](.*?))?\s*")
_MOST_TITLE_LINES = 20
_OCTAL_WIDTHS = {1: 3, 2: 6, 4: 11, 8: 22}
_SIZES = (1, 2, 4, 8)


class _Layout(NamedTuple):
    offsets: int  # their base
    step: int  # bytes in a line
    cells: int  # in a line
    base: int
    width: int  # characters that the cells of a line take
    order: str  # of the bytes within a cell


def decode(text: ByteStream, request: Request) -> ByteStream | None:
    lines = written.first_lines(text)
    title = next(
        (at for at, x in enumerate(lines[:_MOST_TITLE_LINES]) if _FIRST_LINE.match(x)), None
    )
    rows = [_ROW.fullmatch(line) for line in lines[title:][:200] if line.strip()]
    if title is None and b"*\n" in lines:
        raise ValueError(f"{text.name} has a * for repeated lines, and no offsets: give od -v")
    if title is None or len(rows) < 3 or not _are_offsets(rows):
        return None
    if (layout := _layout(rows)) is None:
        raise ValueError(
            f"{text.name} is a dump in a layout that cannot be read: test the file that it shows, "
            "or dump that with xxd or od -tx1"
        )
    written.skip_title(text, lines[:title])
    return text.inner(_contents(written.pieces(text, request), layout), "a dump in text")


def _are_offsets(rows: list[re.Match[bytes] | None]) -> bool:
    """Whether the lines start with numbers that rise by more than 1. A * is a row of None."""
    offsets = [int(row[1], 16) for row in rows if row]
    rising = offsets == sorted(set(offsets)) and len(offsets) > max(len(rows) / 2, 1)
    return rising and offsets[1] > offsets[0] + 1 and bool(rows[0] and rows[0][3])


def _layout(rows: list[re.Match[bytes] | None]) -> _Layout | None:
    """The reading under which the cells of a line hold as many bytes as the offsets say."""
    filled = [row for row in rows if row and row[3]]
    full = filled[:-1] or filled  # the last may be short
    # The letters start at the first column that holds anything but digits, if not before it.
    width = min(len(re.match(rb"[-\s0-9a-fA-F]*", row[3])[0]) for row in full)  # type: ignore[index]
    table = [_undashed(row[3][:width]).split() for row in full]
    for base, size, offsets in product((2, 16, 8, 10), _SIZES, (16, 8, 10)):
        step = _step(rows, offsets)
        count = (
            step // size if step else len(list(takewhile(_cell(base, size).fullmatch, table[0])))
        )
        if not count or (step or size) % size or step is None:
            continue
        cells = [cell for line in table for cell in line[:count]]
        spare = table[0][count:]
        if len(cells) == count * len(table) and all(map(_cell(base, size).fullmatch, cells)):
            line = full[0][3]
            end = list(re.finditer(rb"-?\w+", _undashed(line)))[count - 1].end()
            if not spare or line[end : end + 2] == b"  ":
                order = _order(full[0], table[0][:count], end) if base == 16 else "<"
                return _Layout(offsets, count * size, count, base, end, order)
    return None


def _undashed(line: bytes) -> bytes:
    """OpenSSL and DEBUG put a dash in the middle of a line."""
    return re.sub(rb"(?<=\w)-", b" ", line)


def _cell(base: int, size: int) -> re.Pattern[bytes]:
    digits = {
        2: rb"[01]{%d}" % (8 * size),
        8: rb"[0-7]{%d}" % _OCTAL_WIDTHS[size],
        10: rb"-?\d{1,%d}" % len(str(256**size)),
        16: rb"[0-9a-fA-F]{%d}" % (2 * size),
    }
    return re.compile(digits[base])


def _step(rows: list[re.Match[bytes] | None], base: int) -> int | None:
    """The one difference between neighbouring offsets: 0 if there are none, None if several."""
    try:
        pairs = pairwise(rows[:-1])
        steps = {int(b[1], base) - int(a[1], base) for a, b in pairs if a and b and b[3]}
    except ValueError:
        return None
    return None if len(steps) > 1 else max(steps, default=0)


def _order(row: re.Match[bytes], cells: list[bytes], end: int) -> str:
    """xxd writes bytes in their order, unless its letters show that it was given -e."""
    swapped = b"".join(bytes.fromhex(cell.decode())[::-1] for cell in cells)
    letters = re.sub(rb"[^ -~]", b".", swapped).strip()
    return "<" if not row[2] or row[3][end:].strip() == letters else ">"


def _contents(pieces: Iterable[bytes], layout: _Layout) -> Iterator[bytes]:
    """The bytes, with those of the repeated lines that a * stands for."""
    row = re.compile(rb"\n[ \t]*(?:0x)?\w++(?::| -)?[ \t]([^\n]{0,%d})" % layout.width)
    last, last_offset, starred = b"", 0, False
    for piece in pieces:
        for at, lines in enumerate((b"\n" + piece).split(b"\n*")):
            starred = starred or at > 0
            if not (lines := lines.strip()):
                continue
            if starred:
                missing = (_offset(lines, layout) - last_offset) // layout.step - 1
                yield from chain(repeat(last * 4096, missing // 4096), [last * (missing % 4096)])
            data = _cells(b" ".join(row.findall(b"\n" + lines)), layout)
            last, starred = data[-layout.step :], False
            last_offset = _offset(lines.rpartition(b"\n")[2], layout)
            yield data


def _offset(lines: bytes, layout: _Layout) -> int:
    line = lines.partition(b"\n")[0]
    if not (row := _ROW.fullmatch(line)):
        raise written.not_all("a dump", repr(line[:80].decode(errors="replace")))
    return int(row[1], layout.offsets)


def _cells(text: bytes, layout: _Layout) -> bytes:
    size = layout.step // layout.cells
    if layout.base in (8, 10):
        blocks = written.numbers([text], layout.base)
        return b"".join(block.astype(f"<u{size}").tobytes() for block in blocks)
    data = b"".join(to_bytes([text.replace(b"-", b" ")], HEX if layout.base == 16 else BINARY))
    if layout.order == ">":
        return data
    return np.frombuffer(data, f">u{size}", len(data) // size).byteswap().tobytes()
