"""What the commands share: exit statuses, sizes, pipes, and the wording of output and errors."""

import argparse
import json
import math
import os
import re
import sys
import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from fractions import Fraction
from functools import reduce
from typing import Any

from prngfp._interop.bits import reader_left

PASSED, FAILED, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130

_WIDTH = 100
_SIZE = re.compile(r"(\d+(?:\.\d+)?(?:e\d\d?)?|2(?:\*\*|\^)(\d\d?)) ?(?:([kmgtp])i?)?b?", re.I)
_RESPELLINGS = {
    r"\bheader=True": "--header",
    r"\bheader=False": "--no-header",
    r"\bcolumns=\((\w+), (\w+)\)": r"--columns \1 \2",
    r"\b(decimal|encoding|grid|layout|metric)='([^']*)'": r"--\1 \2",
    r"--decimal ([.,])": r"--decimal '\1'",
    r"\b(columns?|decimal|encoding|grid|header|layout|metric)=": r"--\1",
}


def size_in_bytes(text: str) -> int:
    """A size as people type it.

    >>> [size_in_bytes(text) for text in ("4096", "1e6", "2**20", "1.5K", "1GiB")]
    [4096, 1000000, 1048576, 1536, 1073741824]
    """
    if match := _SIZE.fullmatch(text.replace("_", "")):
        number, exponent, unit = match.groups()
        size = 2 ** int(exponent) if exponent else Fraction(number)
        return int(size * 1024 ** " kmgtp".index((unit or " ").lower()))
    raise argparse.ArgumentTypeError(f"must be bytes, such as 4096, 64M or 1G, got {text!r}")


def column(text: str) -> int | str:
    return int(text) if text.isdecimal() else text


def add_table_flags(group: Any) -> None:
    """The flags that every reader of tables takes."""
    add = group.add_argument
    add("--header", action=argparse.BooleanOptionalAction, help="whether the first row is names")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark, '.' or ','")
    add("--encoding", metavar="NAME", help="such as cp1252")


def with_flags(message: str) -> str:
    """The library's advice, with its arguments spelt as the command's flags.

    >>> with_flags("pass columns=(1, 2), header=False, metric='lonlat' or decimal=','")
    "pass --columns 1 2, --no-header, --metric lonlat or --decimal ','"
    """
    return reduce(lambda text, old: re.sub(old, _RESPELLINGS[old], text), _RESPELLINGS, message)


def cause_of(error: BaseException) -> str:
    if isinstance(error, OSError | ValueError | RuntimeError | ModuleNotFoundError) and str(error):
        return with_flags(str(error))
    return f"{type(error).__name__}: {error}"


@contextmanager
def remarks() -> Iterator[list[str]]:
    """A list that gathers the warnings given meanwhile, so that they can join the output."""
    found: list[str] = []

    def keep(message: Warning | str, *_: Any, **__: Any) -> None:
        if (text := with_flags(str(message))) not in found:
            found.append(text)

    with warnings.catch_warnings():
        warnings.simplefilter("always", UserWarning)
        warnings.showwarning = keep
        yield found


def paragraph(text: str, indent: str = "") -> str:
    return textwrap.fill(
        text, _WIDTH, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )


def show(text: str) -> None:
    """Print in whatever the terminal can encode. A reader that has left changes no exit status."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    try:
        print(text.encode(encoding, "backslashreplace").decode(encoding), flush=True)
    except OSError as error:
        is_harmless = reader_left(error, sys.stdout)
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # for the final flush
        if not is_harmless:
            raise


def show_json(data: dict[str, Any]) -> None:
    show(json.dumps(_strict(data), indent=2))


def _strict(value: Any) -> Any:
    """JSON has no infinity and no NaN, so they become null."""
    if isinstance(value, dict):
        return {key: _strict(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_strict, value))
    return None if isinstance(value, float) and not math.isfinite(value) else value


def widen(pipe: Any) -> None:
    """Ask Linux for a larger pipe, so that the two ends take turns less often."""
    if sys.platform == "linux":
        import fcntl

        with suppress(OSError, ValueError):
            fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, 2**20)
