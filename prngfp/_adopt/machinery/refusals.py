"""Why a source is refused, and on which of its lines."""

import linecache
import os
import sysconfig

from prngfp._trace import graph
from prngfp._trace.bytecode import decode
from prngfp._trace.graph import Untraceable
from prngfp._trace.paths import (
    Exit,
)

_LONGEST_QUOTE = 80


def refuse_what_was_not_followed(exits: list[Exit]) -> None:
    """A generator may raise an error where its source would. Anything else needs Python."""
    for each in exits:
        if not each.is_guard:
            raise Untraceable(each.reason)
        if any(decode(code).catches for code, _ in each.calls):
            raise Untraceable(f"may catch an error, where it {with_line(each)}")


def _is_users(file: str) -> bool:
    is_standard = file.startswith(sysconfig.get_path("stdlib")) and "-packages" not in file
    return not (is_standard or file.startswith(os.path.dirname(os.path.dirname(graph.__file__))))


def with_line(found: Exit) -> str:
    """The reason, with the user's innermost line that led to it."""
    files = [code.co_filename for code, _ in found.calls]
    own = [at for at, file in enumerate(files) if _is_users(file)]
    if not own:
        return found.reason
    (code, instruction), *below = found.calls[own[-1] :]
    reason = f"calls {below[0][0].co_qualname}" if below and not found.is_guard else found.reason
    number = instruction.positions.lineno or code.co_firstlineno
    text = linecache.getline(code.co_filename, number).strip()
    quote = f" (`{text}`)" if 0 < len(text) <= _LONGEST_QUOTE else ""
    return f"{reason}, at line {number} of {os.path.basename(code.co_filename)}{quote}"
