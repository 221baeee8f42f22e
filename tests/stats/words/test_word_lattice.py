import math
import random
from itertools import product

import numpy as np
import pytest

import prngfp as pf
from prngfp.stats import word_lattice
from tests.stats.word_catalogue import sound


def lehmer(modulus, n=1500):
    a, x = random.Random(modulus).randrange(modulus), 1
    return [x := x * a % modulus for _ in range(n)]


def with_carry(a, lag, n=1500):
    rng = random.Random(1)
    xs, carry = [rng.getrandbits(64) for _ in range(lag)], 1
    while len(xs) < n:
        carry, x = divmod(a * xs[-lag] + carry, 2**64)
        xs.append(x)
    return xs


PRIMES = [2**62 - 57, 2**64 - 59, 0xA3C59AC1F0E2D4B3 * 2**8 + 0x2F, 2**80 - 65]


@pytest.mark.parametrize("modulus", PRIMES)
def test_a_lehmer_generator_is_found_from_250_words_whole_or_at_either_end(modulus):
    xs = lehmer(modulus, 250)
    for outcome in (
        word_lattice(modulus=modulus)(xs),
        word_lattice()([(x << 32) // modulus for x in xs]),
        word_lattice(lowest=True)([x % 2**32 for x in xs]),
    ):
        assert outcome.p_value < 1e-50
        assert outcome.details["log2_points"] == pytest.approx(math.log2(modulus), abs=9)


def test_the_relation_found_holds_for_the_multiplier():
    g = pf.lehmer(a=48271, m=2**31 - 1, seed=1)
    found = word_lattice(dimensions=4, modulus=g.modulus)(pf.take(84)(pf.integers(g)))
    coefficients = found.details["coefficients"]
    assert sum(c * 48271**i for i, c in enumerate(coefficients)) % g.modulus == 0


def test_a_fine_lattice_is_a_note_unless_every_lattice_counts():
    xs = with_carry(0xFFF62CF2CCC0CDAF, 3)
    outcome = word_lattice(64)(xs)
    assert (outcome.p_value, outcome.passed()) == (1, True)
    assert outcome.details["log2_points"] == pytest.approx(256, abs=9)
    assert "too fine to count" in outcome.note
    assert word_lattice(64, largest=None)(xs).p_value < 1e-50
    assert not word_lattice()(sound(232)).note


@pytest.mark.parametrize(("dimensions", "noise"), [(16, 10), (32, 18)])
def test_many_dimensions_see_through_noise_that_few_do_not(dimensions, noise):
    tops = np.array([x >> 30 for x in lehmer(2**62 - 57)], np.uint32)
    noisy = tops ^ sound(len(tops)) >> 32 - noise
    assert word_lattice(dimensions=4)(noisy).passed()
    assert word_lattice(dimensions=dimensions)(noisy).p_value < 1e-30


@pytest.mark.parametrize("lowest", [False, True])
def test_the_p_value_is_the_share_of_fresh_points_that_come_as_near(lowest):
    """Counted over all 65,536 points that two 8-bit words can make."""
    for seed in range(4):
        words = (sound(34, seed) >> 24).astype(int)
        outcome = word_lattice(8, 2, lowest=lowest, largest=None)(words)

        def misses(points, words=words, outcome=outcome):
            return np.abs(
                ((points - words[:2]) @ outcome.details["coefficients"] + 128) % 256 - 128
            )

        worst = misses(words[10:].reshape(12, 2)).max()
        share = np.mean(misses(np.array(list(product(range(256), repeat=2)))) <= worst)
        assert outcome.p_value == pytest.approx(share**12)


@pytest.mark.parametrize(
    "options", [{"dimensions": 49}, {"bits": 7}, {"largest": 0}, {"modulus": 1000, "lowest": True}]
)
def test_bad_settings_are_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        word_lattice(**options)
