import numpy as np
import pytest

from prngfp._io.sniff import text_encoding

WORDS = np.random.default_rng(1).integers(0, 2**32, 2000, dtype=np.uint32)
TEXTS = {
    "decimal": "\n".join(map(str, WORDS)),
    "hex": "".join(f"{x:08x}" for x in WORDS),
    "csv": "año;número\r\n" + "".join(f"{i};0,{x}\r\n" for i, x in enumerate(WORDS)),
    "bits": "".join(str(x % 2) for x in WORDS),
    "constant": "0.5\n" * 500,
    "prose": "Usage: rng SEED\n",
}


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "utf-16", "utf-16-be", "utf-32-le"])
@pytest.mark.parametrize("kind", TEXTS)
def test_text_is_found_and_decodes(kind, encoding):
    data = TEXTS[kind].encode(encoding)
    assert data.decode(text_encoding(data[:1001])) == TEXTS[kind]


def test_strings_with_their_terminators_are_text():
    assert text_encoding(b"".join(b"%d\0" % x for x in WORDS))


@pytest.mark.parametrize("mask", [0, 1, 0xFF, 0xFFFF, 0x7F7F7F7F, 0x3F3F3F3F, 0xFFFFFFFF])
@pytest.mark.parametrize("stuck", [0, 0x20202020, 0x40404040, 0x80808080])
def test_words_with_stuck_bits_are_not_text(mask, stuck):
    data = (WORDS & np.uint32(mask) | np.uint32(stuck)).tobytes()
    printable = set(data) <= set(range(32, 127)) and len(set(data)) > 1
    assert bool(text_encoding(data)) == printable


def test_no_constant_byte_or_counter_is_text():
    assert not any(text_encoding(bytes([byte]) * 4096) for byte in range(256))
    assert not any(text_encoding(np.arange(2000, dtype=t).tobytes()) for t in ("u2", "u4", "u8"))
