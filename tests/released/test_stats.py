"""Every test, estimate and battery gives the figures that it gave in the release."""

import pytest

import prngfp as pf
from tests.released import pins

s, v = pf.stats, pf.variates

TESTS = [
    "s.chi_square()",
    "s.chi_square(bins=100, estimated=1)",
    "s.kolmogorov_smirnov()",
    "s.anderson_darling()",
    "s.mean_test()",
    "s.variance_test()",
    "s.runs()",
    "s.runs('median', 'continuity')",
    "s.runs(0.5, 'banks')",
    "s.runs_up_down()",
    "s.autocorrelation()",
    "s.autocorrelation(7)",
    "s.serial()",
    "s.serial(3, 5)",
    "s.permutation()",
    "s.gap()",
    "s.gap(0.25, 0.5, gaps=1000)",
    "s.poker()",
    "s.coupon_collector()",
    "s.coupon_collector(4, collections=1000, longest=20)",
    "s.maximum_of_t()",
    "s.maximum_of_t(method='anderson_darling')",
    "s.weight_distribution()",
    "s.collision()",
    "s.birthday_spacings()",
    "s.birthday_spacings(3, 2**12)",
    "s.matrix_rank()",
    "s.hamming_independence()",
    *(
        f"s.random_walk(statistic={name!r})"
        for name in ["right_steps", "maximum", "time_positive", "returns", "crossings"]
    ),
    "s.low_bits(24).then(s.serial())",
    "s.every(3).then(s.autocorrelation())",
    "s.autocorrelation(5, start=3)",
    "s.digit_poker()",
    "s.digit_poker(3, merge=False)",
    "s.gap(0.3, 0.7, between_hits=True, cells=6)",
    "s.mean_test(method='limits')",
    "s.serial(2, 5, overlapping=True)",
]
WORD_TESTS = [
    *(f"s.{name}()" for name in ["binary_rank", "bit_correlations", "byte_frequencies"]),
    *(f"s.{name}()" for name in ["differences", "float_patterns", "lagged_sums"]),
    *(f"s.{name}()" for name in ["linear_complexity", "residue_patterns", "word_gaps"]),
    *(f"s.{name}()" for name in ["weight_autocorrelation", "weight_patterns"]),
    *(f"s.{name}()" for name in ["word_repeats", "word_spacings"]),
    "s.binary_rank(32, 64)",
    "s.bit_correlations(32, 2)",
    "s.differences(32, 16)",
    "s.lagged_sums(32, 100, modulus=2**32)",
    "s.linear_complexity(32, 4096, [0, 31])",
    "s.residue_patterns(32, 4)",
    "s.weight_autocorrelation(32, 64)",
    "s.weight_patterns(32, 2, 8, 1)",
    "s.word_spacings(32, 2, 16, 2048, lowest=True, stride=2)",
]
FITS = [
    *(f"s.{name}, v.exponential(2)" for name in ["kolmogorov_smirnov", "anderson_darling"]),
    *(f"s.{name}, v.normal(1, 2)" for name in ["chi_square", "mean_test"]),
    "s.chi_square, v.poisson(4)",
    "s.chi_square, v.discrete(['a', 'b', 'c'], [40, 10, 5])",
]


def figures(outcome):
    return pins.fields(outcome, "name statistic p_value n conclusive") | {"ok": outcome.passed()}


def outcome(test, n=30_000):
    return figures(test(pf.take(n)(pins.source())))


def on_words(test):
    return figures(test(pf.take(2**19)(pf.integers(pf.mt19937(1)))))


def stressed(source, **options):
    """`stress` may gain tests, and so a lower threshold. Each test keeps its statistic."""
    report = s.stress(source, 2**17, **options)
    statistics = {o.name: o.statistic for o in report.outcomes}
    return pins.fields(report, "n size bits passed") | {"statistics": statistics}


def fit(test, dist):
    return figures(test(against=dist)(pf.take(1000)(dist(pins.source()))))


def battery(report):
    outcomes = [[o.name, o.statistic, o.p_value, o.n] for o in report.outcomes]
    return pins.fields(report, "n passed threshold") | {"outcomes": outcomes}


OUTCOMES = [f"outcome({test})" for test in TESTS]
OTHERS = [
    *(f"fit({arguments})" for arguments in FITS),
    "outcome(s.kolmogorov_smirnov(), 5)",
    "s.chi_square()(first(200, source())).critical_value(0.05)",
    "s.chi_square()(first(200, source())).details",
    "[o.p_value for o in s.chi_square().scan(first(1000, source()), every=250)]",
    "first(3, s.low_bits(24)(source()))",
    "first(3, s.every(5)(source()))",
    "s.moments()(pf.take(1000)(source())).to_dict()",
    "s.estimate(0.9)(pf.take(1000)(source())).to_dict()",
    "s.estimate_until(0.01)(source()).to_dict()",
    "s.estimate_until(relative=0.01)(source()).to_dict()",
    "fields(s.batch_means()(pf.take(50_000)(source())), 'n mean half_width confidence')",
    "s.batch_means(0.9, batches=10)(pf.take(5000)(source())).interval",
    "s.warm_up()(u + 0.9**i * 20 for i, u in enumerate(first(1000, source()))).to_dict()",
    *(f"on_words({test})" for test in WORD_TESTS),
]
BATTERIES = [
    "battery(s.quick(pf.pcg64(1)))",
    "battery(s.quick(pf.presets.randu(1)))",
    "battery(s.quick(first(1000, source())))",
    "battery(s.small_crush(pf.pcg64(1)))",
    "stressed(pf.pcg64(1))",
    "stressed(pf.integers(pf.pcg32(1)), bits=32, alpha=0.01)",
    "s.stress([pf.pcg64(1), pf.pcg64(2)], 2**16).passed",
    "[s.stress(g, 2**20).passed for g in (pf.presets.randu(1), pf.mt19937(1), pf.xorshift(1))]",
]
CASES = OUTCOMES + OTHERS + BATTERIES
# A p-value magnifies the 1e-12 that is allowed in its statistic.
TOLERANCE = 1e-9


@pins.each(OUTCOMES)
@pytest.mark.usefixtures("either_path")
def test_tests(case):
    pins.check("stats", case, globals(), TOLERANCE)


@pins.each(OTHERS)
def test_fits_and_estimates(case):
    pins.check("stats", case, globals(), TOLERANCE)


@pins.each(BATTERIES)
def test_batteries(case):
    pins.check("stats", case, globals(), TOLERANCE)
