import json
import pickle
import random
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from itertools import count, cycle, repeat

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import prngfp as pf
from prngfp._interop.bits import cut_of
from prngfp.stats import quick, stress
from prngfp.stats._batteries.supply import Shape, open_supply
from tests.stats.word_catalogue import sound

SMALL = 2**16


def wide(n, seed=1):
    return sound(2 * n, seed).view(np.uint64)


def kinds(report):
    return {outcome.details["test"] for outcome in report.failures}


def drawn_from(modulus, spoil=lambda x: x):
    """A generator of any modulus, as good as Python's own unless it is spoiled."""
    rng = random.Random(1)
    return pf.generator(lambda i: i + 1, 0, modulus, lambda _: spoil(rng.randrange(modulus)))


def test_a_pass_says_how_much_was_tested():
    report = stress(pf.pcg64(1), SMALL)
    assert isinstance(report, pf.stats.Report)
    assert (report.passed, report.size, report.n, report.bits) == (True, SMALL, SMALL // 8, 64)
    assert report.summary.endswith("tests on 64 KiB")
    assert json.loads(json.dumps(report.to_dict()))["size"] == SMALL
    assert pickle.loads(pickle.dumps(report)) == report


def test_a_failure_says_what_where_when_and_why_and_stops_reading():
    stream = pf.integers(pf.mt19937(1))
    report = stress(stream)
    assert report.summary == "fails at 256 KiB: linear complexity"
    assert "complexity 19,937" in str(report)
    assert "XOR of some earlier bits" in str(report)
    assert "Theory: The period is 2**19937 - 1." in report.notes
    assert pf.checkpoint(stream) == pf.jump(pf.mt19937(1), 2**16)


def test_alpha_is_shared_among_tests_and_sizes():
    report = stress(pf.pcg64(1), SMALL, alpha=0.05)
    assert report.threshold * len(report.outcomes) * 7 <= 0.05


@pytest.mark.parametrize("bit", [0, 17, 38, 63])
def test_a_stuck_or_copied_bit_is_found_anywhere(bit):
    words, mask = wide(2**14), np.uint64(1 << bit)
    assert stress(words & ~mask).size == 2**10
    copied = (
        words & ~mask | np.roll(words, 1) >> np.uint64((bit + 29) % 64) << np.uint64(bit) & mask
    )
    assert stress(copied).failures


@pytest.mark.parametrize(("bits", "kind"), [(64, "word lattice"), (128, "differences")])
def test_the_top_of_a_wide_congruential_generator_fails(bits, kind):
    g = pf.lcg(a=0x2360ED051FC65DA44385DF649FCCF645 % 2**bits, c=1, m=2**bits, seed=1)
    assert kinds(stress((x >> bits - 32 for x in pf.integers(g)), bits=32)) == {kind}


def test_a_short_cycle_and_a_lack_of_repeats_fail():
    assert stress(cycle(wide(5000).tolist()), bits=64).size <= 2**17
    words = sound(2**19)
    distinct = words[np.sort(np.unique(words, return_index=True)[1])]
    assert kinds(stress(distinct)) == {"word repeats"}


@pytest.mark.parametrize("modulus", [2, 6, 100, 2**15, 10**9, 2**64 - 59, 2**89 - 1, 2**128])
def test_any_modulus_passes_if_sound_and_fails_at_either_end_if_not(modulus):
    report = stress(drawn_from(modulus), 2**13)
    assert report.passed
    assert ("no power of two" in str(report)) == (modulus.bit_count() > 1)
    assert stress(drawn_from(modulus, lambda x: x - x % 2), 2**13).failures
    assert stress(drawn_from(modulus, lambda x: x % (modulus * 7 // 8)), 2**14).failures


def test_a_generator_stuck_among_the_rejected_integers_fails():
    assert kinds(stress(pf.generator(lambda _: 99, 0, 100))) == {"evenness"}


@given(st.integers(3, 5000))
def test_every_word_comes_from_equally_many_integers(span):
    shape = Shape(span, cut_of(pf.generator(abs, 0, span)).bits)
    counts = np.bincount(shape.words(np.arange(span, dtype=np.uint16)), minlength=2**shape.bits)
    assert counts.tolist() == [span >> shape.bits] * 2**shape.bits


def test_every_form_of_the_same_words_gives_the_same_outcomes(tmp_path):
    g, path = pf.pcg64(1), tmp_path / "words"
    pf.write_bytes(g, path, 2**13)
    words = np.fromfile(path, np.uint64)
    expected = stress(g, 2**13).outcomes
    for source in words, pf.read_words(path, 64), np.random.PCG64(1):
        assert stress(source, 2**13).outcomes == expected
    for source in words.tolist(), iter(words), path.read_bytes():
        assert stress(source, 2**13, bits=64).outcomes == expected


def test_uniforms_are_cut_to_their_first_bits():
    words = sound(2**11)
    assert stress(words / 2**32, 2**13, bits=32).outcomes == stress(words, 2**13).outcomes


def test_streams_are_interleaved():
    parts = [sound(1000 + extra, seed) for seed, extra in enumerate((5, 1, 0))]
    supply = open_supply(parts, None)
    words = np.concatenate([supply.read(n) for n in (1, 7, 2000, 5000)])
    assert words.tolist() == [int(parts[i % 3][i // 3]) for i in range(3002)]
    assert stress([pf.pcg64(seed) for seed in (1, 2, 3)], SMALL).passed
    assert stress([pf.pcg64(1), pf.jump(pf.pcg64(1), 100)], SMALL).failures


def test_a_list_may_hold_any_sources_of_one_width():
    def numpy(seed):
        return np.random.default_rng(seed)

    def raw(seed):
        return wide(2**11, seed).tobytes()

    for make in numpy, raw, np.random.PCG64:
        assert stress([make(1), make(2), make(3)], 2**14).passed
        assert stress([make(1), make(2), make(1)], 2**14).failures
    mixed = [raw(1), pf.pcg64(2), numpy(3), wide(2**11, 4), wide(2**11, 5).tolist()]
    assert (report := stress(mixed, 2**14)).passed
    assert report.bits == 64
    assert stress([pf.pcg64(1), numpy(1)], 2**14).failures


def test_too_little_input_is_no_pass_and_a_short_one_says_so():
    for n in 1, 100, SMALL // 4 - 1:
        report = stress(sound(n))
        assert (report.passed, report.failures) == (False, ())
        assert "A pass needs 64 KiB" in str(report)
    report = stress(sound(20_000))
    assert (report.passed, report.n) == (True, 20_000)
    assert "The input ended after 78.1 KiB of the 1 GiB asked for." in report.notes
    assert stress(np.append(sound(2**14), np.zeros(2000, np.uint32))).failures


def test_time_limits_a_run():
    report = stress(pf.pcg64(1), 2**40, seconds=0.2)
    assert report.passed
    assert report.notes[0].startswith("Time ran out after")
    slow = (time.sleep(0.001) or word for word in sound(SMALL // 4))
    assert stress(slow, seconds=0.1).summary == "too few values to judge"
    assert next(slow, None) is not None


@pytest.mark.parametrize("pool", [ThreadPoolExecutor, ProcessPoolExecutor])
def test_an_executor_changes_nothing(pool):
    alone = stress(pf.mrg32k3a(1), 2**14)
    with pool(2) as executor:
        assert stress(pf.mrg32k3a(1), 2**14, executor=executor) == alone


@pytest.mark.parametrize(
    ("source", "options", "error", "message"),
    [
        ([], {"bits": 32}, ValueError, "empty"),
        ([1, 2], {}, ValueError, "bits must say"),
        ([0.5], {"bits": 64}, ValueError, "at most 53"),
        ([1, 2, 256], {"bits": 8}, ValueError, "got 256 at position 2"),
        ([1, "2"], {"bits": 8}, TypeError, "got '2' at position 1"),
        ("words.bin", {}, TypeError, "read_words"),
        (pf.pcg64, {}, TypeError, "call it with a seed"),
        (pf.pcg64(1), {"bits": 32}, ValueError, "bits must be left out"),
        (pf.pcg64(1), {"size": 10}, ValueError, "size"),
        (pf.pcg64(1), {"seconds": 0}, ValueError, "seconds"),
        ([pf.pcg64(1), pf.mt19937(1)], {}, ValueError, "one modulus"),
        (map(pf.pcg64, count()), {}, TypeError, "in a list"),
    ],
)
def test_bad_input_is_named(source, options, error, message):
    with pytest.raises(error, match=message):
        stress(source, **options)


@pytest.mark.parametrize("battery", [quick, pf.stats.small_crush, stress])
def test_an_iterator_of_arrays_is_refused_at_its_first_item(battery):
    arrays = repeat(np.zeros(1000), 5)
    with pytest.raises(TypeError, match="flatten"):
        battery(arrays)
    assert len(list(arrays)) == 4


def test_quick_says_which_bits_it_saw():
    assert "the first 30 bits" in str(quick(pf.pcg64(1), 10_000))
    assert "stats.stress" in str(quick(pf.pcg64(1), 100))
    assert "the first 30 bits" not in str(quick(pf.pcg64(1), 100))


def test_assert_random_takes_a_battery():
    assert_random = pf.testing.assert_random
    assert_random(pf.presets.java(1), 10_000)
    with pytest.raises(AssertionError, match="fails at"):
        assert_random(pf.presets.java(1), battery="stress")
    with pytest.raises(AssertionError, match="too few"):
        assert_random(sound(500).tolist(), battery=partial(stress, bits=32))
    with pytest.raises(ValueError, match="battery must be one of"):
        assert_random(pf.pcg64(1), battery="crush")
    with pytest.raises(ValueError, match="n must be left out"):
        assert_random(pf.pcg64(1), 10, battery="small_crush")
