"""Base64 and base32, wrapped into lines or as a token on each."""

import binascii
import re
import string
from collections import Counter
from collections.abc import Iterable, Iterator

import numpy as np

from prngfp._cli._inputs.byte_stream import ByteStream
from prngfp._cli._inputs.sample import Request
from prngfp._cli._inputs.written import words as written

_BASE_32 = (string.ascii_uppercase + "234567").encode()
_BASE_32_HEX = (string.digits + string.ascii_uppercase[:22]).encode()
_BASE_64 = (string.ascii_uppercase + string.ascii_lowercase + string.digits + "+/").encode()
_LINE = re.compile(rb"\s*(b?['\"])?[\w+/=-]*['\"]?\s*|-----END [\w ]+-----\s*")
_DECORATION = re.compile(rb"-----END [\w ]+-----|-----BEGIN [\w ]+-----|\bb?['\"]|['\"]")
_STANDARD = bytes.maketrans(b"-_", b"+/")
_USUAL_WRAP = 76
_SHORTEST_WORD = 11  # which holds 64 bits


def decode(text: ByteStream, request: Request) -> ByteStream | None:
    lines = written.first_lines(text)
    if (title := written.title_of(lines, _LINE)) is None:
        return None
    words = _bare(b"".join(lines[title:])).split()
    symbols = b"".join(words).replace(b"=", b"")
    if (
        not words
        or len(words[0]) < _SHORTEST_WORD
        or not symbols.translate(None, b"0123456789+/eE")
    ):
        return None
    used = set(symbols.upper() if symbols.islower() else symbols)
    alphabet = next((each for each in (_BASE_32, _BASE_32_HEX) if used <= set(each)), _BASE_64)
    if _has_own_alphabet(symbols, alphabet, words):
        raise ValueError(
            f"{text.name} is text with {len(used)} different characters, which are neither base32 "
            "nor base64: write the numbers that they were chosen by, one to a line"
        )
    written.skip_title(text, lines[:title])
    texts = map(_bare, written.pieces(text, request, gapless=True))
    texts = map(bytes.upper, texts) if alphabet is not _BASE_64 else texts
    apart = len(words) > 2 and _are_tokens(words[:-1], alphabet)
    return text.inner(_contents(texts, alphabet, apart), f"base{len(alphabet)} text")


def _bare(text: bytes) -> bytes:
    decorated = b"'" in text or b'"' in text or b"-----" in text
    return (_DECORATION.sub(b"", text) if decorated else text).translate(_STANDARD)


def _has_own_alphabet(symbols: bytes, alphabet: bytes, words: list[bytes]) -> bool:
    """Passwords and base58 use fewer symbols, all equally. Flawed bytes use theirs unequally."""
    counts = sorted(Counter(symbols).values())
    if len(counts) == len(alphabet) or len(words[0]) == _USUAL_WRAP or words[-1].endswith(b"="):
        return False
    is_short = len(words) > 2 and len(words[0]) < 64  # than base64 is ever wrapped at
    return is_short or counts[-1] < 2 * counts[len(counts) // 4]


def _bits_in(alphabet: bytes) -> int:
    return len(alphabet).bit_length() - 1


def _are_tokens(words: list[bytes], alphabet: bytes) -> bool:
    """Whether each word was encoded alone, so that it ends in zeros that fill its last symbol."""
    bare = [
        word.rstrip(b"=").upper() if alphabet is not _BASE_64 else word.rstrip(b"=")
        for word in words
    ]
    spare = [(len(word) * _bits_in(alphabet) % 8, alphabet.find(word[-1:])) for word in bare]
    return any(bits for bits, _ in spare) and not any(last % 2**bits for bits, last in spare)


def _contents(texts: Iterable[bytes], alphabet: bytes, apart: bool) -> Iterator[bytes]:
    rest = b""
    for text in texts:
        if wrong := text.translate(None, alphabet + written.SPACE + b"="):
            raise written.not_all(f"base{len(alphabet)}", repr(wrong[:20].decode(errors="replace")))
        # Padding ends a string of bytes, and another may follow it.
        text = text.replace(b"=", b" ").strip() if apart else text.translate(None, written.SPACE)
        *ended, rest = [*text.split(), b""] if apart else (rest + text).split(b"=")
        whole = len(rest) // 8 * 8
        yield b"".join(_bytes(symbols, alphabet) for symbols in [*ended, rest[:whole]] if symbols)
        rest = rest[whole:]
    yield _bytes(rest, alphabet)


def _bytes(symbols: bytes, alphabet: bytes) -> bytes:
    if alphabet is _BASE_64:
        return binascii.a2b_base64(symbols[: len(symbols) - (len(symbols) % 4 == 1)] + b"==")
    values = np.frombuffer(symbols.translate(bytes.maketrans(alphabet, bytes(range(32)))), np.uint8)
    bits = np.unpackbits(values).reshape(-1, 8)[:, 3:].ravel()
    return np.packbits(bits[: len(bits) // 8 * 8]).tobytes()
