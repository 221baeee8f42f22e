import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import prngfp as pf
from prngfp.stats._batteries.float_bits import exact_bits, leading_bits

WORDS = np.random.default_rng(1).integers(0, 2**64, 8192, dtype=np.uint64)
WAYS = {"x / 2**k": (0, 0, 53), "(x + 1/2) / 2**k": (0.5, 0, 52), "x / (2**k - 1)": (0, 1, 40)}


@given(st.sampled_from(list(WAYS)), st.integers(3, 53))
def test_words_that_were_divided_come_back(way, bits):
    half, less, most = WAYS[way]
    words = WORDS[:128] >> np.uint64(64 - (bits := min(bits, most)))
    us = (words + half) / (2**bits - less)
    assert exact_bits(us) == bits
    assert (leading_bits(us, bits) == words).all()


@pytest.mark.parametrize(
    "us",
    [
        WORDS / 2**64,
        (WORDS / 2**64).astype(np.float32),
        (WORDS / 2**64).round(6),
        WORDS % 997 / 997,
    ],
)
def test_rounded_values_are_not_exact(us):
    assert exact_bits(us.astype(float)[:128]) is exact_bits(us.astype(float)) is None


def test_stress_takes_every_bit_of_exact_uniforms_and_says_if_fewer_vary():
    us = (WORDS >> np.uint64(32)) / 2**32
    assert pf.stats.stress(iter(us), 2**15).rows == pf.stats.stress(us * 1.0, 2**15, bits=32).rows
    report = pf.stats.stress(iter(us), 2**15, bits=53)
    assert not report.passed
    assert "Only 32 bits of each uniform vary: pass bits=32." in report.notes
    with pytest.raises(ValueError, match="bits must say"):
        pf.stats.stress((WORDS >> np.uint64(56)) / 256)
