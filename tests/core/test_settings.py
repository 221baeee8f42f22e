"""Data given along with the settings is told what to type, and typing that works."""

import inspect
import re
import warnings
from collections.abc import Iterator
from itertools import islice

import numpy as np
import pandas as pd
import pytest
import scipy.stats

import prngfp as pf

G = pf.pcg64(1)
XS = pf.to_array(pf.uniforms(G), 2000)
v = pf.variates
BUILDERS = {
    name: function
    for module in (pf, pf.stats, v, pf.aco)
    for name in module.__all__
    if inspect.isfunction(function := getattr(module, name)) and name != "combine"
    if re.search(
        "Fold|Stage|Distribution|AcceptReject|multivar|Colony|_Take|_Every|_Low",
        str(inspect.signature(function).return_annotation),
    )
}
NAMES = {
    **vars(v.r),
    **vars(v.java),
    **BUILDERS,
    "pf": pf,
    "g": G,
    "xs": XS,
    "scipy": scipy,
    "pd": pd,
    "np": np,
}


def advice(mistake):
    with pytest.raises((TypeError, ValueError), match="takes its settings first") as caught:
        eval(mistake, NAMES | {"stream": pf.uniforms(G)})
    return str(caught.value).rpartition(": write ")[2]


def follow(typed, **settings):
    data = {"sample": XS, "values": XS, "uniforms": XS, "stream": pf.uniforms(G)}
    data |= dict.fromkeys(["words", "integers"], (XS[:200] * 2**32).astype(np.uint32))
    with warnings.catch_warnings(action="ignore", category=pf.stats.SmallSampleWarning):
        result = eval(typed, NAMES | data | settings)
    return list(islice(result, 3)) if isinstance(result, Iterator) else result


@pytest.mark.parametrize("name", BUILDERS)
def test_every_builder_of_a_fold_or_a_stage_gives_the_advice(name):
    assert hasattr(BUILDERS[name], "__wrapped__"), "decorate it with @settings_first"
    required = [
        x
        for x in inspect.signature(BUILDERS[name]).parameters.values()
        if x.default is x.empty and x.kind != x.VAR_POSITIONAL
    ]
    if name != "estimate_until":  # one of its optional settings is needed
        typed = advice(f"{name}(stream)")
        assert typed.startswith(f"{name}(")
        assert all(x.name in typed for x in required)
        reads_other_values = name in ("proportion", "time_average")
        assert required or reads_other_values or follow(typed) is not None


@pytest.mark.parametrize(
    ("mistake", "typed"),
    [
        ("chi_square(xs)", "chi_square()(sample)"),
        ("chi_square(list(xs), 5)", "chi_square(5)(sample)"),
        ("chi_square(pd.Series(xs), bins=5)", "chi_square(bins=5)(sample)"),
        ("chi_square(5, xs)", "chi_square(5)(sample)"),
        ("chi_square(data=xs)", "chi_square()(sample)"),
        ("runs(xs, 'median')", "runs('median')(sample)"),
        ("runs(g)", "runs()(pf.take(10_000)(pf.uniforms(g)))"),
        ("moments(stream)", "moments()(pf.take(10_000)(stream))"),
        ("estimate_until(xs, half_width=0.1)", "estimate_until(half_width=0.1)(sample)"),
        ("kolmogorov_smirnov(xs, scipy.stats.norm())", "kolmogorov_smirnov(against)(sample)"),
        ("take(5, xs)", "take(5)(values)"),
        ("take(stream, 5)", "take(5)(values)"),
        ("take(5, g)", "take(5)(pf.uniforms(g))"),
        ("pf.variates.r.rnorm(xs, sd=2)", "rnorm(sd=2)(uniforms)"),
        ("pf.variates.java.next_int(6, [5, 7])", "next_int(6)(integers)"),
        ("every(2, xs)", "every(2)(values)"),
        ("normal(0, 1, stream)", "normal(0, 1)(uniforms)"),
        ("exponential(g, rate=2)", "exponential(rate=2)(pf.uniforms(g))"),
        ("poisson([0.1, 0.7])", "poisson(mean=mean)(uniforms)"),
        ("gamma(xs, 2, 3)", "gamma(2, 3)(uniforms)"),
        ("shuffle('abc', xs)", "shuffle('abc')(uniforms)"),
        ("discrete('abc', stream)", "discrete('abc')(uniforms)"),
        ("colony(pf.aco.sample(), stream, alpha=2)", "colony(instance, alpha=2)(uniforms)"),
    ],
)
def test_following_the_advice_succeeds(mistake, typed):
    assert advice(mistake) == typed
    settings = {"against": scipy.stats.norm(), "mean": 2, "instance": pf.aco.sample()}
    assert isinstance(
        follow(typed, **settings), list | pf.stats.Outcome | pf.stats.Moments | pf.stats.Estimate
    )


@pytest.mark.parametrize(
    "mistake",
    [
        "chi_square(2.5)",
        "chi_square(xs, bins=1)",
        "normal([10, 20], 1)",
        "discrete([0.1, 0.2], [1, 'x'])",
        "discrete('abc', [0.5, 0.5])",
        "from_scipy(3)",
    ],
)
def test_another_mistake_gets_no_such_advice(mistake):
    with pytest.raises((TypeError, ValueError)) as caught:
        eval(mistake, dict(NAMES))
    assert "settings first" not in str(caught.value)
