import pickle
import warnings
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
import scipy.stats as st
from hypothesis import given
from hypothesis import strategies as some

import prngfp as pf
from prngfp.stats import each, estimate, moments, proportion, quantile, time_average
from tests.stats.queues import lengths, waits

quiet = pytest.mark.filterwarnings("ignore::prngfp.stats.SmallSampleWarning")


def shares(fold, samples, truth):
    """That hold or are cautioned, and that are cautioned."""
    found = list(map(fold, samples))
    held = [x.interval[0] <= truth <= x.interval[1] or bool(x.caution) for x in found]
    return np.mean(held), np.mean([bool(x.caution) for x in found])


@quiet
@pytest.mark.parametrize(("events", "n"), [(0, 200), (1, 7), (30, 100), (9, 9)])
def test_a_proportion_has_the_exact_interval(events, n):
    found = proportion(0.9)([True] * events + [False] * (n - events))
    assert found.mean == events / n
    assert found.interval == pytest.approx(st.binomtest(events, n).proportion_ci(0.9))


@quiet
@pytest.mark.parametrize(("p", "n"), [(0.5, 11), (0.9, 200), (0.01, 1000)])
def test_a_quantile_has_scipys_interval(p, n):
    xs = np.random.default_rng(1).lognormal(0, 2, n)
    found = quantile(p)(xs)
    assert found.mean == np.quantile(xs, p)
    assert found.interval == tuple(st.quantile_test(xs, p=p).confidence_interval())


def test_a_quantile_beyond_the_sample_is_unbounded():
    with pytest.warns(UserWarning, match="takes 368"):
        assert quantile(0.99)(np.random.default_rng(1).random(100)).interval[1] == np.inf


@given(some.lists(some.tuples(some.integers(0, 9), some.integers(-9, 9)), min_size=1))
def test_a_time_average_weighs_each_level_by_its_duration(steps):
    times = np.cumsum([1e6] + [gap for gap, _ in steps] + [1]).tolist()
    pairs = list(zip(times, [level for _, level in steps] + [3, 99], strict=True))
    area = sum(Fraction(b - a) * level for (a, level), (b, _) in pairwise(pairs))
    with warnings.catch_warnings(action="error"):
        found = time_average(batches=1)(pairs)
    assert found.mean == pytest.approx(area / Fraction(times[-1] - times[0]), abs=1e-12)
    assert time_average(batches=1)(np.array(pairs)) == found


@quiet
@pytest.mark.parametrize(
    ("fold", "run", "truth"),
    [
        (proportion(batches=20), lambda seed: waits(seed, 5000, 0.5) > 0, 0.5),
        (quantile(0.9, batches=20), lambda seed: waits(seed, 5000, 0.5), 2 * np.log(5)),
        (time_average(), lambda seed: lengths(seed, 5000, 0.5), 1),
    ],
)
def test_intervals_from_one_long_run_hold(fold, run, truth):
    held, cautioned = shares(fold, map(run, range(100)), truth)
    assert held >= 0.88
    assert cautioned < 0.5


@pytest.mark.parametrize("fold", [proportion(), quantile(0.5)])
def test_one_long_run_without_batches_gets_a_warning(fold):
    with pytest.warns(UserWarning, match="correlated.*batches=20"):
        fold(waits(1, 5000) > 3)


@quiet
@pytest.mark.parametrize(
    ("law", "n", "is_tame"),
    [
        (st.bernoulli(0.02), 100, False),
        (st.lognorm(2), 30, False),
        (st.lognorm(2), 1000, False),
        (st.norm(), 10, True),
        (st.expon(), 100, True),
        (st.bernoulli(0.5), 30, True),
    ],
)
def test_a_mean_holds_or_is_cautioned(law, n, is_tame):
    held, cautioned = shares(estimate(), law.rvs((400, n), random_state=1), law.mean())
    assert held >= 0.92
    assert (cautioned < 0.1) == is_tame


@pytest.mark.parametrize("fold", [estimate(), pf.stats.batch_means()])
def test_no_events_get_a_caution_that_names_proportion(fold):
    with pytest.warns(UserWarning, match="proportion"):
        assert "proportion" in fold([0] * 200).caution


def test_stopping_waits_for_enough_rare_events():
    runs = st.bernoulli(0.03).rvs((100, 5000), random_state=1)
    held, cautioned = shares(pf.stats.estimate_until(0.02), runs, 0.03)
    assert (held >= 0.92, cautioned) == (True, 0)


ROWS = some.lists(
    some.fixed_dictionaries(dict.fromkeys(["a", 2], some.integers(0, 99))), min_size=2
)


@quiet
@given(ROWS)
def test_each_is_the_fold_of_every_key(rows):
    for fold in moments(), pf.stats.batch_means(), pf.Fold(max, 0):
        assert each(fold)(rows) == {key: fold(row[key] for row in rows) for key in rows[0]}


def test_each_stops_when_every_output_is_precise_and_gives_a_table():
    until = pf.stats.estimate_until(0.05)
    stream = pf.uniforms(pf.pcg64(1))
    found = each(until)({"near": u, "far": 3 * u} for u in stream)
    assert found["near"].n < found["far"].n
    assert pf.checkpoint(stream) == pf.jump(pf.pcg64(1), found["far"].n)
    assert list(pd.DataFrame(found.rows)["output"]) == list(pd.DataFrame(found.to_dict()))
    assert pickle.loads(pickle.dumps(found)).rows == found.rows
    assert len(str(found).splitlines()) == 3


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: proportion()([0, 1, 2.5]), "got 2.5 at position 2"),
        (lambda: quantile(90), "strictly between"),
        (lambda: time_average()([1, 2]), "pairs, got 1 at position 0"),
        (lambda: time_average()([(1, 0), (0, 1)]), "in order of time"),
        (lambda: time_average()([(1, 0)]), "time to pass"),
        (lambda: each(moments())([{"a": 1}, {"b": 1}]), "same keys"),
        (lambda: each(moments())([{"a": "x"}]), "in the output 'a'"),
        (lambda: each(moments())([1.5]), "needs dicts"),
        (lambda: each(moments), "must be a Fold"),
    ],
)
def test_errors_name_the_cause(call, words):
    with pytest.raises((TypeError, ValueError), match=words):
        call()
