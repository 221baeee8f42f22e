"""Runs of many rounds, with rounds of a few KiB in place of a GiB."""

import os
import pickle
from concurrent.futures import (
    BrokenExecutor,
    Executor,
    Future,
    ProcessPoolExecutor,
    ThreadPoolExecutor,
)
from itertools import islice

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import prngfp as pf
from prngfp.stats._batteries import plan
from prngfp.stats._batteries.long_runs import saved, stretches, totals
from prngfp.stats._batteries.long_runs.run import Run
from prngfp.stats._batteries.stress import reports
from prngfp.stats._batteries.supply import open_supply
from tests.stats.word_catalogue import sound

ROUND = 2**13
SIZE = 17 * ROUND + 1024


def last(reports):
    return list(reports)[-1]


def every_fifth(words, position):
    return words[-position % 5 :: 5]


def few_tests(shape):
    """One of each way to read a source. The whole plan takes half a second to judge."""
    words = plan.View("all bits", shape.bits, np.asarray)
    low = plan.View("lowest bit", 64, lambda xs: plan.pack(xs, 0, 1))
    drawn = plan.View("as drawn", shape.bits, np.asarray, raw=True)
    frequencies = pf.stats.byte_frequencies(shape.bits)
    differences = pf.stats.differences(shape.bits)
    return [
        plan.Entry("frequencies", words, frequencies),
        plan.Entry("frequencies, a window", words, frequencies, 3000, 9000),
        plan.Entry("frequencies, some rounds", words, frequencies, rounds=range(2, 99, 4)),
        plan.Entry("frequencies", low, pf.stats.byte_frequencies(64)),
        plan.Entry("differences", words, differences),
        plan.Entry("differences, kept", words, differences, keep=every_fifth, sample=1280),
        plan.Entry("complexity", words, pf.stats.linear_complexity(shape.bits, 256, [0])),
        plan.Entry("weights", words, pf.stats.weight_patterns(shape.bits, levels=1)),
        plan.Entry("evenness", drawn, plan.evenness(shape.span)),
    ]


@pytest.fixture
def small_plan(monkeypatch):
    monkeypatch.setattr(totals, "plan", few_tests)


def run(source, size=SIZE, **options):
    return reports(open_supply(source, None), Run(size, round_size=ROUND, **options))


class Elsewhere(Executor):
    """Does each job at once, through pickles as another process would."""

    def __init__(self, break_after=None):
        self.jobs, self.break_after = 0, break_after

    def submit(self, *job):
        self.jobs += 1
        future = Future()
        function, *arguments = pickle.loads(pickle.dumps(job))
        try:
            if self.break_after is not None and self.jobs > self.break_after:
                raise BrokenExecutor("it was killed")
            future.set_result(pickle.loads(pickle.dumps(function(*arguments))))
        except Exception as error:
            future.set_exception(error)
        return future


def in_file(path, words):
    words.tofile(path)
    return pf.read_words(path)


SOURCES = {
    "binary": pf.pcg64(1),
    "with rejections": pf.mrg32k3a(1),
    "interleaved": [pf.pcg32(seed, seed**5) for seed in (1, 20, 300)],
    "interleaved, with rejections": list(pf.take(3)(pf.substreams(pf.mrg32k3a(1)))),
}


@pytest.mark.usefixtures("small_plan")
@pytest.mark.parametrize("name", SOURCES)
def test_every_report_is_the_same_for_any_workers_and_any_stretches(name, monkeypatch):
    alone = list(run(SOURCES[name]))
    assert [report.passed for report in alone] == [True] * 9
    assert list(run(SOURCES[name], threads=3)) == alone
    for length, jobs in (1, 17), (3, 8):
        monkeypatch.setattr(
            "prngfp.stats._batteries.long_runs.run.stretch_length", lambda _, n=length: n
        )
        assert list(run(SOURCES[name], executor=(workers := Elsewhere()))) == alone
        assert abs(workers.jobs - jobs) <= 1


def test_the_whole_plan_merges_alike_on_workers_and_through_a_file(tmp_path):
    alone = last(run(pf.pcg32(1), 3 * ROUND))
    assert last(run(pf.pcg32(1), 2 * ROUND, executor=Elsewhere(), file=tmp_path / "run")).passed
    assert last(run(pf.pcg32(1), 3 * ROUND, executor=Elsewhere(), file=tmp_path / "run")) == alone


@pytest.mark.usefixtures("small_plan")
def test_each_test_reads_just_the_words_that_the_plan_gives_it():
    words = sound(SIZE // 4)
    found = {x.name: x.statistic for x in last(run(words)).outcomes}
    frequencies, rounds = pf.stats.byte_frequencies(), words[: 17 * 2048].reshape(17, -1)
    assert found["frequencies (all bits)"] == frequencies(words).statistic
    assert found["frequencies, a window (all bits)"] == frequencies(words[3000:9000]).statistic
    assert (
        found["frequencies, some rounds (all bits)"] == frequencies(rounds[2::4].ravel()).statistic
    )
    fifths = pf.stats.differences()(words[::5][:6400]).statistic
    assert found["differences, kept (all bits)"] == pytest.approx(fifths, abs=0.02)


@pytest.mark.usefixtures("small_plan")
def test_workers_read_a_file_from_where_its_stream_stood_to_its_end(tmp_path):
    words = sound(10 * 2048 + 77)
    stream = in_file(tmp_path / "words", words)
    next(stream)
    report = last(run(stream, executor=(workers := Elsewhere())))
    assert (report, workers.jobs > 0) == (last(run(words[1:])), True)
    assert report.notes[0].startswith("The input ended")


@pytest.mark.usefixtures("small_plan")
def test_a_flaw_that_begins_late_is_found_by_workers(tmp_path):
    words = sound(SIZE // 4)
    words[13 * 2048 : 14 * 2048] |= 1
    report = last(run(in_file(tmp_path / "words", words), executor=Elsewhere()))
    assert (report.passed, report.size) == (False, 16 * ROUND)


@pytest.mark.usefixtures("small_plan")
def test_a_source_that_cannot_be_reopened_is_read_once_here(tmp_path):
    def sources():
        cut = pf.take(5 * 2048)(in_file(tmp_path / "words", sound(SIZE)))
        return pf.sfc64(1), pf.integers(pf.pcg64(1)), np.random.default_rng(1), cut

    for source, again in zip(sources(), sources(), strict=True):
        assert last(run(source, executor=(workers := Elsewhere()))) == last(run(again))
        assert workers.jobs == 0


@pytest.mark.usefixtures("small_plan")
def test_the_run_goes_on_here_if_the_workers_fail(tmp_path):
    with pytest.warns(UserWarning, match="tested in this process: it was killed"):
        assert last(run(pf.mrg32k3a(1), executor=Elsewhere(3))) == last(run(pf.mrg32k3a(1)))


@pytest.mark.usefixtures("small_plan")
def test_the_run_goes_on_here_if_the_executor_is_closed():
    (pool := ProcessPoolExecutor(1)).shutdown()
    with pytest.warns(UserWarning, match="after shutdown"):
        assert last(run(pf.pcg64(1), 2 * ROUND, executor=pool)) == last(run(pf.pcg64(1), 2 * ROUND))


@pytest.mark.usefixtures("small_plan")
def test_a_worker_that_finds_another_file_is_not_believed(tmp_path, monkeypatch):
    stream, expected = in_file(tmp_path / "words", sound(SIZE)), last(run(sound(SIZE)))
    monkeypatch.setattr(stretches, "identity", lambda *_: "another")
    with pytest.warns(UserWarning, match="another source"):
        assert last(run(stream, executor=Elsewhere())) == expected


@pytest.mark.usefixtures("small_plan")
def test_time_ends_the_wait_for_workers():
    class Stalled(Executor):
        def submit(self, *_):
            return Future()

    report = last(run(pf.pcg64(1), 2**50, executor=Stalled(), seconds=0.3))
    assert (report.size, report.passed) == (ROUND, False)
    assert report.notes[0].startswith("Time ran out after 8 KiB of the 1 PiB")


@pytest.mark.usefixtures("small_plan")
def test_a_generator_that_turns_to_rejected_integers_fails(monkeypatch):
    monkeypatch.setattr(totals, "plan", lambda shape: few_tests(shape)[:1])
    xs = (sound(20_000) % 10**6).tolist()
    g = pf.generator(lambda i: i + 1, 0, 10**6, lambda i: xs[i] if i < len(xs) else 10**6 - 1)
    assert last(run(g)).summary.endswith("rejections")


@given(st.integers(0, 40), st.sets(st.integers(1, 99), min_size=1), st.integers(1, 16))
def test_stretches_tile_the_run_and_end_at_every_stop(start, stops, length):
    spans = list(stretches.stretches(start, sorted(stops), length))
    assert [i for span in spans for i in range(*span)] == list(range(start, max(stops)))
    assert {stop for stop in stops if stop > start} <= {stop for _, stop in spans}


def test_reports_come_lazily_at_each_doubling_and_stress_is_the_last():
    stream = pf.integers(pf.pcg32(1))
    each = pf.stats.stress_reports(stream, 5000)
    assert pf.checkpoint(stream) == pf.pcg32(1)
    assert next(each).size == 1024
    assert pf.checkpoint(stream) == pf.jump(pf.pcg32(1), 256)
    rest = list(each)
    assert [report.size for report in rest] == [2048, 4096, 5000]
    with ThreadPoolExecutor(2) as threads:
        assert rest[-1] == pf.stats.stress(pf.pcg32(1), 5000, executor=threads)
    with pytest.raises(ValueError, match="size"):
        pf.stats.stress_reports(pf.pcg32(1), 2**50 + 1)


@pytest.mark.usefixtures("small_plan")
class TestResuming:
    @pytest.mark.parametrize("make", [pf.mrg32k3a, pf.sfc64, np.random.default_rng])
    def test_a_run_stopped_anywhere_ends_with_the_same_report(self, make, tmp_path):
        expected = last(run(make(1)))
        for stop in 3, 5, 7:
            list(islice(run(make(1), file=tmp_path / str(stop)), stop))
            rest = list(run(make(1), file=tmp_path / str(stop)))
            assert rest[-1] == expected
            assert len(rest) == (10 - stop if stop > 3 else 9)

    def test_a_finished_run_extends_without_testing_again(self, tmp_path):
        file, g = tmp_path / "run", pf.mrg32k3a(1)
        last(run(g, 5 * ROUND + 4096, file=file))
        assert list(run(g, file=file, executor=(workers := Elsewhere()))) == list(run(g))[-3:]
        assert workers.jobs <= 13

    def test_it_saves_every_round_and_a_failed_save_spoils_nothing(self, tmp_path, monkeypatch):
        file, replace_file, seen = tmp_path / "run", os.replace, []

        def until_the_disk_fills(*paths):
            if len(seen) == 6:
                raise OSError("no space left")
            replace_file(*paths)
            seen.append(saved.load(file).totals.words // 1024)

        monkeypatch.setattr(os, "replace", until_the_disk_fills)
        with pytest.raises(OSError, match="no space"):
            last(run(pf.pcg64(1), file=file, executor=Elsewhere()))
        assert seen == [0, 1, 2, 3, 4, 5]
        assert (os.listdir(tmp_path), saved.load(file).totals.words) == (["run"], 5 * 1024)

    def test_a_failed_run_fails_again(self, tmp_path):
        words = sound(SIZE // 4)
        words[5 * 2048 :] |= 1
        first = last(run(words, file=tmp_path / "run"))
        assert first.failures
        assert list(run(words, file=tmp_path / "run")) == [first]

    def refused(self, file, message, source, size=SIZE, **options):
        before = file.read_bytes()
        with pytest.raises(ValueError, match=message):
            next(run(source, size, file=file, **options))
        assert file.read_bytes() == before

    def test_another_source_is_refused(self, tmp_path):
        file, words = tmp_path / "run", sound(SIZE // 4)
        last(run(words, 8 * ROUND, file=file))
        changed = words.copy()
        changed[7 * 2048] ^= 1
        for other in sound(SIZE // 4, 2), words.view(np.uint64), changed, pf.pcg32(1):
            self.refused(file, "another source", other)
        self.refused(file, "gave only 48 KiB", words[: 6 * 2048])
        self.refused(file, "already tested 64 KiB", words, 4 * ROUND)

    def test_a_doubling_that_was_passed_cannot_hide_a_failure(self, tmp_path):
        last(run(pf.pcg64(1), 8 * ROUND, file=(file := tmp_path / "run")))
        assert saved.load(file).least_p < 0.5
        saved.save(file, saved.load(file)._replace(least_p=1e-4))
        self.refused(file, "would fail", pf.pcg64(1), alpha=0.5)

    @pytest.mark.parametrize("older", [0, 1], ids=["gained", "changed"])
    def test_a_new_test_joins_where_the_run_stands(self, older, tmp_path, monkeypatch):
        def older_plan(shape):
            first, *others = few_tests(shape)
            return [first._replace(stop=100)] * older + others

        words = sound(SIZE // 4)
        with monkeypatch.context() as patch:
            patch.setattr(totals, "plan", older_plan)
            last(run(words, 4 * ROUND, file=tmp_path / "run"))
        for _ in range(2):
            report = last(run(words, file=tmp_path / "run"))
            assert report.outcomes[0].n == len(words) - 4 * 2048
            assert report.outcomes[1:] == last(run(words)).outcomes[1:]
            assert "newer than the saved run" in report.notes[0]


@pytest.fixture(scope="module")
def whole_file(tmp_path_factory):
    file = tmp_path_factory.mktemp("saved") / "run"
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(totals, "plan", few_tests)
        last(run(pf.pcg64(1), 2 * ROUND, file=file))
    return file.read_bytes()


@given(data=st.data())
def test_any_damage_is_refused(whole_file, tmp_path_factory, data):
    at = data.draw(st.integers(0, 99) | st.integers(0, len(whole_file) - 1))
    flipped = bytes([whole_file[at] ^ 1 << data.draw(st.integers(0, 7))])
    damages = [b"", whole_file[at + 1 :], flipped + whole_file[at + 1 :], b"x" + whole_file[at:]]
    file = tmp_path_factory.getbasetemp() / "damaged"
    file.write_bytes(whole_file[:at] + data.draw(st.sampled_from(damages)))
    with pytest.raises(ValueError, match=r"damaged|of a later prngfp"):
        saved.load(file)


def test_a_file_that_cannot_be_a_saved_run_is_named(tmp_path):
    (tmp_path / "pickle").write_bytes(pickle.dumps({"format": 1}))
    (tmp_path / "later").write_bytes(b"prngfp run, format 2\n")
    causes = {
        "pickle": "not a saved run",
        "later": "upgrade",
        ".": "not a file",
        "no/run": "folder",
    }
    for name, cause in causes.items():
        with pytest.raises(ValueError, match=cause):
            saved.load(tmp_path / name)
