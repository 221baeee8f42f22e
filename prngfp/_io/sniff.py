"""Telling text from raw bytes, when the bytes may come from a very bad generator."""

import codecs
import re

from prngfp._io.text import marked_encoding

_UNMARKED = ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be", "latin-1")
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f\x7f]")  # but for Escape and DOS's Ctrl-Z
_NUMERALS = re.compile(rb"[-+.,;\s0-9a-fA-FxX]*")
_LONGEST_WORD = 8


def text_encoding(head: bytes) -> str | None:
    """The encoding in which the start of a file reads as text, or None if it is raw bytes.

    >>> text_encoding(b"0.25\\n0.5\\n"), text_encoding("7,8".encode("utf-16-le"))
    ('utf-8', 'utf-16-le')
    >>> text_encoding(bytes(100)), text_encoding(b"A" * 100)
    (None, None)
    """
    if _is_stuck(head):
        return None
    marked = marked_encoding(head)
    for encoding in [marked.replace("utf-8", "utf-8-sig")] if marked else _UNMARKED:
        if _reads_as_text(head, encoding, trusted=bool(marked) or encoding == "utf-8"):
            return encoding
    bare = head.replace(b"\0", b"")  # C strings, written with their terminators or padding
    return "utf-8" if len(set(bare)) > _LONGEST_WORD and _NUMERALS.fullmatch(bare) else None


def _is_stuck(head: bytes) -> bool:
    """Whether it is one word over and over, whose bytes may be letters by accident."""
    repeats = len(head) > 2 * _LONGEST_WORD and head[_LONGEST_WORD:] == head[:-_LONGEST_WORD]
    return repeats and not (re.search(rb"\w", head) and re.search(rb"[\s,;]", head))


def _reads_as_text(head: bytes, encoding: str, *, trusted: bool) -> bool:
    try:
        text = codecs.getincrementaldecoder(encoding)().decode(head)  # it may end in mid-character
    except UnicodeError:
        return False
    if len(_CONTROL.findall(text)) >= len(text) / 200:
        return False
    # Almost any bytes decode as UTF-16 or Latin-1, but few of them to ASCII.
    share = len(text.encode("ascii", "ignore")) / len(text)
    return trusted or share >= (0.8 if "\n" in text else 0.99)
