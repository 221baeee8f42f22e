import gzip
import io
import os
import threading

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import prngfp as pf

DATA = np.random.default_rng(1).bytes(1680)


def words_of(data, bits):
    size = bits // 8
    return [int.from_bytes(data[i : i + size], "little") for i in range(0, len(data), size)]


class Trickle(io.BytesIO):
    def read(self, n):
        return super().read(min(n, 3))


@given(st.sampled_from(range(8, 65, 8)), st.lists(st.none() | st.integers(0, 20), max_size=10))
def test_short_reads_by_item_and_by_block_give_the_words_and_read_no_further(bits, reads):
    file, found = Trickle(DATA), []
    stream = pf.read_words(file, bits)
    for n in reads:
        found += [next(stream)] if n is None else pf.to_array(stream, n).tolist()
        assert file.tell() == len(found) * bits // 8
    assert found + list(stream) == words_of(DATA, bits)
    assert not file.closed


@pytest.mark.parametrize("bits", [8, 16, 32, 64])
def test_a_path_gives_what_numpy_reads(tmp_path, bits):
    pf.write_bytes(pf.pcg64(1), tmp_path / "words", 400_000)
    words = pf.to_array(pf.read_words(tmp_path / "words", bits))
    np.testing.assert_array_equal(words, np.fromfile(tmp_path / "words", f"<u{bits // 8}"))
    assert words.dtype == f"u{bits // 8}"


def test_a_compressed_file_is_read_to_its_end(tmp_path):
    (tmp_path / "zeros.gz").write_bytes(gzip.compress(bytes(40_000)))
    with gzip.open(tmp_path / "zeros.gz") as file:
        assert len(pf.to_array(pf.read_words(file))) == 10_000


@pytest.mark.skipif(os.name != "posix", reason="needs pipes that do not block")
def test_a_pipe_that_does_not_block_is_waited_for():
    out, into = os.pipe()
    os.set_blocking(out, False)
    threading.Timer(0.05, lambda: (os.write(into, DATA), os.close(into))).start()
    with open(out, "rb") as file:
        assert list(pf.read_words(file)) == words_of(DATA, 32)


@pytest.mark.parametrize("consume", [list, pf.to_array, pf.stats.moments()])
def test_a_partial_word_is_reported(tmp_path, consume):
    (tmp_path / "words").write_bytes(DATA[:403])
    with pytest.warns(UserWarning, match="3 bytes after its last whole word"):
        consume(pf.read_words(tmp_path / "words"))


def test_text_is_reported():
    with pytest.warns(UserWarning, match="looks like text"):
        pf.to_array(pf.read_words(io.BytesIO(b"0.25\n0.5\n" * 40)))


def test_errors_come_at_the_call(tmp_path):
    with pytest.raises(FileNotFoundError):
        pf.read_words(tmp_path / "absent")
    with pytest.raises(ValueError, match="bits must be"):
        pf.read_words(io.BytesIO(), 12)
    for file in (io.StringIO("1"), b"1234", 7):
        with pytest.raises(TypeError, match="reading bytes"):
            pf.read_words(file)
