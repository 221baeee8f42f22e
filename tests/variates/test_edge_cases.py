import itertools
import math
import re
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import scipy.stats

import prngfp as pf
from prngfp.variates import _stage
from tests.variates.catalogue import INVERTED, NUMERIC, STAGES, draws, ramp, tide

v = pf.variates
NAN, INF = math.nan, math.inf
ENDS = [u for trial in itertools.product([0.0, 1.0, 0.5], repeat=3) for u in trial] * 3
EXTREME = [
    v.exponential(1e-308),
    v.weibull(1e-3, 1e300),
    v.pareto(1e-3),
    v.normal(1e308, 1e308),
    v.lognormal(700, 50),
    v.gamma(5, 1e308),
    v.gamma(1e-100),
    v.gamma(1e12),
    v.beta(1e-100, 1e12),
    v.beta(1e12, 1e12),
    v.erlang(2, 1e-308),
    v.uniform(0.1, 0.7),
    v.poisson(0),
    v.poisson(5e-324),
    v.poisson(1e15),
    v.binomial(0, 0.5),
    v.binomial(100, 0),
    v.binomial(100, 1),
    v.binomial(10**15, 1 - 2**-53),
    v.geometric(1),
    v.geometric(1e-15),
    v.discrete_uniform(-(2**63), 2**63 - 1),
    v.truncated(v.pareto(1e-3), 5),
    v.from_scipy(scipy.stats.cauchy()),
]


def in_bulk(stream):
    return pf.to_array(pf.take(200)(stream)).tolist()


def by_item(stream):
    return list(itertools.islice(stream, 200))


either_way = pytest.mark.parametrize("read", [by_item, in_bulk])


@either_way
@pytest.mark.parametrize("dist", [*NUMERIC.values(), *EXTREME], ids=repr)
def test_0_and_1_give_finite_values_within_the_support(dist, read, either_path):
    low, high = dist.support
    values = read(dist(ENDS))
    assert values
    assert all(math.isfinite(x) and low <= x <= high for x in values)


@pytest.mark.parametrize("name", INVERTED)
def test_only_an_unbounded_tail_moves_0_and_1_inwards(name):
    dist = INVERTED[name]
    low, high = dist.support
    assert dist.quantile([0, 1]).tolist() == [low, high]
    ends = [dist.quantile(2**-53) if low == -INF else low]
    ends += [dist.quantile(1 - 2**-53) if high == INF else high]
    assert list(dist([0.0, 1.0])) == ends


@pytest.mark.parametrize("weights", [[1, -1], [1, NAN], [1, INF], [0, 0], [], [1], [1, 2, 3]])
def test_bad_weights(weights):
    with pytest.raises(ValueError, match="weights must"):
        v.discrete("ab", weights)


@either_way
def test_values_without_weight_never_come_up(read):
    assert read(v.discrete(range(11), [0.1] * 10 + [0])([1.0])) == [9]
    assert read(v.discrete(range(2), [0, 1])([0.0])) == [1]


@pytest.mark.parametrize("weight", [1e308, 5e-324])
def test_extreme_weights_give_even_odds(weight):
    coin = v.discrete("ab", [weight, weight])
    assert (coin.pmf("a"), list(coin([0.5, 0.5 + 2**-53]))) == (0.5, ["a", "b"])


def test_decimal_weights_add_up_as_on_paper():
    assert list(v.discrete("abc", [0.7, 0.1, 0.2])([0.7, 0.8])) == ["a", "b"]


@pytest.mark.parametrize(
    "values",
    [
        [1, 2.0, True],
        [[1], {"a": 1}, [2]],
        [Fraction(1, 3), Decimal("0.5"), np.float32(2)],
        [5, INF, -INF],
        [1, 10**400, 3],
        [2**60, 2**60 + 1, 2**60 + 2],
        [(1, 2), (3, 4), (5, 6)],
    ],
    ids=lambda values: repr(values)[:30],
)
def test_discrete_gives_back_any_objects_unchanged(values):
    dist, uniforms = v.discrete(values, [1, 2, 5]), [0.1, 0.3, 0.9]
    for stream in (dist(uniforms), pf.buffered(dist(uniforms))):
        assert [(type(x), x) for x in stream] == [(type(x), x) for x in values]
    assert dist.pmf(values[1]) == 0.25


def test_sampling_does_not_compare_every_pair_of_unhashable_values():
    @dataclass
    class Customer:
        def __eq__(self, other):
            raise AssertionError("compared")

    customers = [Customer(), Customer()]
    assert next(v.discrete(customers)([0.9])) is customers[1]


def test_a_data_frame_is_read_by_rows():
    frame = pytest.importorskip("pandas").DataFrame({"a": [1.0, 2.0, 4.0], "b": [5.0, 3.0, 4.0]})
    assert v.empirical(frame).values == ((1, 5), (2, 3), (4, 4))
    stage = v.multivariate_normal(frame.mean(), frame.cov())
    np.testing.assert_allclose(stage.covariance, [[7 / 3, -0.5], [-0.5, 1]])


def test_triangular_with_its_mode_at_an_end(either_path):
    assert in_bulk(v.triangular(0, 0, 1)([0.0, 0.75, 1.0])) == [0.0, 0.5, 1.0]
    assert in_bulk(v.triangular(0, 1, 1)([0.0, 0.25, 1.0])) == [0.0, 0.5, 1.0]
    assert (v.triangular(0, 0, 1).pdf(0), v.triangular(0, 1, 1).pdf(1)) == (2, 2)


@pytest.mark.parametrize(
    ("dist", "mean", "variance"),
    [
        (v.poisson(1000), 1000, 1000),
        (v.poisson(1e9), 1e9, 1e9),
        (v.binomial(10**9, 0.5), 5e8, 2.5e8),
    ],
    ids=repr,
)
def test_large_counts_have_the_right_mean_and_variance(dist, mean, variance):
    n = 100_000
    values = pf.to_array(dist((np.arange(n) + 0.5) / n))
    assert (dist.mean, dist.variance) == (mean, variance)
    assert values.mean() == pytest.approx(mean, abs=0.01)
    assert values.var() == pytest.approx(variance, rel=1e-3)


def test_a_normal_truncated_far_out():
    dist = v.truncated(v.normal(0, 1), 10, 11)
    values = draws(dist, 100_000)
    assert 10 <= values.min() <= values.max() <= 11
    assert dist.mean == pytest.approx(10.0981, abs=5e-5)
    assert values.mean() == pytest.approx(10.0981, abs=1e-3)


@pytest.mark.parametrize("dist", [v.gamma(0.001, 1), v.beta(0.001, 0.001)], ids=repr)
def test_tiny_shapes_give_no_nan(dist, either_path):
    values = draws(dist, 20_000)
    assert np.isfinite(values).all()
    for x in (1e-200, 1e-20, 0.5):
        assert np.mean(values <= x) == pytest.approx(dist.cdf(x), abs=0.015)


@either_way
def test_a_bound_that_is_too_low_names_the_offending_x(read):
    dist = v.accept_reject(ramp, proposal=v.uniform(0, 1), bound=1.5)
    with pytest.raises(ValueError, match=r"bound=1.5 is too low: at x=0.875 "):
        read(dist([0.5, 0.1] * 50 + [0.875, 0.1, 0.95, 0.1]))


@either_way
@pytest.mark.parametrize(
    "stage",
    [
        STAGES["accept_reject"],
        STAGES["gamma"],
        STAGES["beta"],
        v.poisson_process(lambda t: 0, bound=1),
    ],
    ids=repr,
)
def test_a_stream_on_which_nothing_is_accepted_is_an_error(stage, read, monkeypatch):
    monkeypatch.setattr(_stage, "MAX_REJECTIONS", 2000)
    with pytest.raises(ValueError, match="rejected 2,000 trials in a row"):
        read(stage(itertools.cycle([1e-9, 1.0])))


@either_way
@pytest.mark.parametrize("name", ["discrete_uniform, wide", "sample, wide"])
def test_a_stream_that_only_overshoots_a_range_is_an_error(name, read, monkeypatch):
    monkeypatch.setattr(_stage, "MAX_REJECTIONS", 2000)
    with pytest.raises(ValueError, match="rejected 2,000 trials in a row"):
        read(STAGES[name](itertools.repeat(1.0)))


def test_the_limit_on_rejections_is_a_million():
    nowhere = v.accept_reject(lambda x: 0 * x, proposal=v.uniform(0, 1), bound=1)
    with pytest.raises(ValueError, match="rejected 1,000,000 trials in a row"):
        draws(nowhere, 10_000)


@either_way
@pytest.mark.parametrize(
    "name", ["accept_reject", "gamma", "beta", "poisson_process, thinned", "sample"]
)
def test_an_input_that_ends_in_mid_trial_ends_the_output(name, read):
    stage, whole = STAGES[name], [0.5] * 120
    assert read(stage([0.5])) == []
    assert read(stage([*whole, 0.5])) == read(stage(whole)) != []


@either_way
@pytest.mark.parametrize("name", STAGES)
def test_what_is_no_uniform_is_refused(name, read):
    for bad, error in [(1.5, ValueError), (-0.1, ValueError), (NAN, ValueError), ("1", TypeError)]:
        with pytest.raises(error, match=f"got {re.escape(repr(bad))}"):
            read(STAGES[name]([0.5, bad, 0.5, 0.5]))


BAD_CALLS = [
    ("uniform(1, 1)", ValueError, "low must be below high"),
    ("uniform(-1e308, 1e308)", ValueError, "high - low"),
    ("uniform('0', 1)", TypeError, "low .* got '0'"),
    ("triangular(2, 2, 2)", ValueError, "low must be below high, got low=2.0 and high=2.0"),
    ("triangular(0, 3, 2)", ValueError, "mode .* from 0.0 to 2.0, got 3"),
    ("exponential(0)", ValueError, "rate .* above 0, got 0"),
    ("exponential(nan)", ValueError, "rate .* got nan"),
    ("exponential(True)", TypeError, "rate .* got True"),
    ("exponential(1)(pf.pcg64(1))", TypeError, r"pf.uniforms\(g\)"),
    ("weibull(-1)", ValueError, "shape"),
    ("pareto(1, 0)", ValueError, "scale"),
    ("normal(0, 0)", ValueError, "std"),
    ("normal(inf, 1)", ValueError, "mean"),
    ("normal().quantile(1.5)", ValueError, r"u must lie in \[0, 1\], got 1.5"),
    ("normal().cdf(nan)", ValueError, "cdf needs numbers"),
    ("normal().cdf('1')", TypeError, "cdf needs numbers"),
    ("normal().pmf", AttributeError, "has a pdf"),
    ("lognormal(0, -1)", ValueError, "sigma"),
    ("gamma(0)", ValueError, "shape"),
    ("gamma(1e13)", ValueError, "shape"),
    ("erlang(2.5)", TypeError, "k must be an integer"),
    ("beta(1, 0)", ValueError, "b must"),
    ("poisson(-1)", ValueError, "mean"),
    ("poisson(1e16)", ValueError, "mean"),
    ("poisson(1).pdf", AttributeError, "has a pmf"),
    ("binomial(10.0, 0.5)", TypeError, "n must be an integer"),
    ("binomial(10, 1.5)", ValueError, "p must"),
    ("bernoulli(-0.5)", ValueError, "p must"),
    ("geometric(0)", ValueError, "p must"),
    ("discrete_uniform(3, 2)", ValueError, "high"),
    ("discrete([])", ValueError, "at least one value"),
    ("discrete({1, 2})", TypeError, "must have an order"),
    ("discrete(count())", ValueError, "endless"),
    ("discrete([1, nan])", ValueError, "values .* nan"),
    ("discrete('ab', ['1', 2])", TypeError, "weights needs numbers"),
    ("discrete('ab', {'a': 1, 'b': 2})", TypeError, "weights must be a sequence"),
    ("discrete('ab').mean", TypeError, "needs numbers"),
    ("discrete('ab').cdf('c')", ValueError, "one of the possible values"),
    ("empirical([1, nan])", ValueError, "data must be finite, got nan at position 1"),
    ("empirical([2, 2], interpolate=True)", ValueError, "two different values"),
    ("truncated(normal(), 2, 1)", ValueError, "high"),
    ("truncated(normal(), 40, 41)", ValueError, "enclose a probability"),
    ("truncated(uniform(), 2, 3)", ValueError, "enclose a probability"),
    ("truncated(poisson(4), 1.2, 1.8)", ValueError, "enclose a probability"),
    ("truncated(discrete([1, 5]), 2, 3)", ValueError, "enclose a probability"),
    ("truncated(discrete('ab'), 0, 1)", TypeError, "distribution of numbers"),
    ("truncated(stats.norm(), 0, 1)", TypeError, "wrap it in from_scipy"),
    ("inverse(3)", TypeError, "quantile must be a function"),
    ("inverse(lambda u: -u)", ValueError, "must not decrease"),
    ("inverse(str)", TypeError, "must give a number"),
    ("from_scipy(stats.gamma)", TypeError, "with its parameters"),
    ("from_scipy(stats.norm(0, -1))", ValueError, "valid parameters"),
    ("from_scipy(stats.norm([0, 1]))", ValueError, "one distribution"),
    ("from_scipy(stats.multivariate_normal([0, 0]))", TypeError, "univariate"),
    ("from_density(ramp, 1, 0)", ValueError, "low must be below high"),
    ("from_density(ramp, -1, 1)", ValueError, "at least 0"),
    ("from_density(lambda x: 0, 0, 1)", ValueError, "above 0 somewhere"),
    ("from_density(lambda x: 1, 0)", ValueError, "finite integral"),
    ("from_density(lambda x: 1 / x, 0, 1)", ValueError, "finite integral"),
    ("accept_reject(ramp, proposal=ramp, bound=2)", TypeError, "proposal must be a distribution"),
    ("accept_reject(ramp, proposal=uniform(), bound=0)", ValueError, "bound"),
    ("multivariate_normal([0, 0], [[1, 0]])", ValueError, "2 by 2"),
    ("multivariate_normal([0, 0], [[1, 0], [1, 1]])", ValueError, "symmetric"),
    ("multivariate_normal([0, 0], [[1, 2], [2, 1]])", ValueError, "semidefinite"),
    ("multivariate_normal([0, 0], [[0, 1], [1, 1]])", ValueError, "semidefinite"),
    ("multivariate_normal([0], [[-1e-12]])", ValueError, "semidefinite"),
    ("poisson_process(tide)", TypeError, "bound must"),
    ("poisson_process(1, bound=2)", TypeError, "bound is only"),
    ("poisson_process(1, start=2, end=1)", ValueError, "end"),
    ("poisson_process(5e-324)", ValueError, "rate"),
    ("poisson_process(tide, bound=5e-324)", ValueError, "bound"),
    ("sample('abc', 4)", ValueError, "k .* from 1 to 3, got 4"),
    ("sample(range(2**64), 1)", ValueError, "items"),
    ("shuffle(range(10**9))", ValueError, "number of items"),
]


@pytest.mark.parametrize(("call", "error", "message"), BAD_CALLS, ids=[row[0] for row in BAD_CALLS])
def test_errors_come_at_the_call(call, error, message):
    names = {"pf": pf, "stats": scipy.stats, "count": itertools.count, "ramp": ramp, "tide": tide}
    with pytest.raises(error, match=message):
        eval(call, {**vars(v), **names, "nan": NAN, "inf": INF})
