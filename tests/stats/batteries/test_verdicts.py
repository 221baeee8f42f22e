"""What `stress` concludes beyond its p-values, and the kinds of flaw that it reaches."""

from itertools import chain, islice

import numpy as np
import pytest

import prngfp as pf
from prngfp._core.fold import feed
from prngfp.stats import stress
from prngfp.stats._batteries.plan import plan
from prngfp.stats._batteries.supply import Shape
from tests.stats.word_catalogue import congruential, sound
from tests.stats.words.test_word_lattice import with_carry


def kinds(report):
    return {outcome.details["test"] for outcome in report.failures}


def cmwc(table):
    """Marsaglia's complementary multiply-with-carry generator of lag 4,096."""
    carry = 123
    while True:
        for i, x in enumerate(table):
            carry, low = divmod(18782 * x + carry, 2**32 - 1)
            table[i] = 2**32 - 2 - low
            yield table[i]


class TestSeeding:
    def test_a_table_filled_by_a_congruential_generator_is_blamed(self):
        table = pf.take(4096)(pf.integers(pf.lcg(a=69069, c=1, m=2**32, seed=1)))
        report = stress(cmwc(list(table)), bits=32)
        assert not report.passed
        assert report.summary.endswith("from its seeding")
        assert "the seeding is at fault" in report.notes[0]
        assert stress(cmwc(sound(4096).tolist()), 2**16, bits=32).passed

    def test_discarding_what_it_says_cures_a_generator_and_its_stream_is_not_moved(self):
        words = pf.to_array(pf.integers(pf.splitmix64(1)), 2**15).tolist()
        g = pf.generator(lambda i: i + 1, 0, 2**64, lambda i: words[i] * (i > 99))
        stream = pf.integers(g)
        report = stress(stream, 2**17)
        assert "discard the first 8,256 words" in report.notes[0]
        assert next(stream) == words[129]
        assert stress(islice(pf.integers(g), 8256, None), 2**16, bits=64).passed

    def test_a_lasting_flaw_is_not_blamed_on_it(self):
        assert "seeding" not in str(stress(pf.mt19937(1)))
        assert "seeding" not in str(stress(congruential(sound(2**16), 64), 2**18))

    @pytest.mark.parametrize("rest", [[], sound(100).tolist(), ["no word"]])
    def test_the_failure_stands_if_later_input_is_short_or_bad(self, rest):
        report = stress(chain([0] * 256, rest), bits=32)
        assert report.failures
        assert "seeding" not in str(report)


def mixed(x):
    """SplitMix64's mixer."""
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9 % 2**64
    x = (x ^ x >> 27) * 0x94D049BB133111EB % 2**64
    return x ^ x >> 31


def counter(bits, output, seed=1):
    return pf.generator(lambda x: (x + 0x9E3779B97F4A7C15) % 2**bits, seed, 2**64, output)


class TestProofs:
    def test_a_period_fails_once_a_run_1024_times_as_long_would_repeat(self):
        g = counter(20, mixed)
        assert stress(g, 2**13).passed  # 2**10 words
        report = stress(g)
        assert report.summary == "fails at 16 KiB: period (proved)"
        assert [row["test"] for row in report.rows if row["proved"]] == ["period"]
        assert not report.rows[-1]["passed"]

    def test_so_does_that_of_one_bit(self):
        report = stress(counter(64, lambda x: mixed(x) >> 1 << 1 | mixed(x % 2**20) & 1))
        assert report.summary == "fails at 16 KiB: period (proved)"
        assert report.failures[0].details["bits"] == "bit 0"

    def test_interleaved_streams_each_go_a_share_of_the_way(self):
        report = stress([counter(20, mixed, seed) for seed in (1, 2**19 + 1)])
        assert report.summary == "fails at 32 KiB: period (proved)"

    def test_a_mixer_that_is_not_one_to_one_is_noted(self):
        report = stress(counter(64, lambda x: mixed(mixed(x) * 6 % 2**64)), 2**10)
        assert "one-to-one" in " ".join(report.notes)


def test_a_pass_says_what_escapes_its_size():
    assert stress(pf.pcg64(1), 2**12).notes[-1] == (
        "Known to escape 4 KiB: an unproved period of over 512 words, and the Mersenne Twister's "
        "XOR rule."
    )
    assert "escape" not in str(stress(pf.xorshift(1)))


@pytest.mark.parametrize(("seeds", "warned"), [(1, False), (8, True), (256, False)])
def test_a_pass_on_few_seeds_says_that_it_needs_more(seeds, warned):
    report = stress([pf.sfc64(seed) for seed in range(seeds)], 2**11)
    assert report.passed
    assert ("256 seeds or more" in str(report)) == warned


@pytest.mark.parametrize("modulus", [2**62 - 57, 2**80 - 65, 3 * 2**70 + 1])
def test_a_coarse_lattice_fails_whatever_the_modulus(modulus):
    g = pf.lehmer(a=0x9E3779B97F4A7C15F39CC06 % modulus, m=modulus, seed=1)
    assert kinds(stress(g, 2**12)) == {"word lattice"}


def test_a_fine_lattice_is_a_note_on_a_pass():
    report = stress(with_carry(0xFFF62CF2CCC0CDAF, 3), 2**13, bits=64)
    assert report.passed
    assert "too fine to count as a failure" in report.notes[0]


@pytest.mark.parametrize("shape", [Shape(2**32, 32), Shape(2**64, 64, streams=3)], ids=str)
class TestLaterGibs:
    def test_each_doubling_to_32_gib_brings_new_tests(self, shape):
        firsts = {entry.rounds.start.bit_length() for entry in plan(shape)}
        assert firsts >= set(range(6))

    def test_what_waits_in_memory_is_bounded(self, shape):
        assert sum(entry.sample for entry in plan(shape)) * 8 < 2**28


def test_words_that_are_gibs_apart_show_a_period_of_2_to_the_32():
    entry = next(e for e in plan(Shape(2**32, 32)) if e.name.endswith(f"tions, lag {2**32:,}"))

    def outcome(period):
        blocks = ((sound(2**18, at % period), at) for at in (2**32 - 2**18, 2**33 - 2**18))
        kept = np.concatenate([entry.keep(*block) for block in blocks])
        assert len(kept) == entry.sample
        return entry.test.finish(feed(entry.test, entry.test.initial, kept))

    assert outcome(2**32).p_value < 1e-100
    assert outcome(2**64).passed(1e-4)
