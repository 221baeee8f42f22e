import math
from itertools import repeat
from statistics import NormalDist

import pytest

import prngfp as pf
from tests.variates.catalogue import INVERTED, STAGES, UNIFORMS, ramp

v = pf.variates
RAMP = v.accept_reject(ramp, proposal=v.uniform(0, 1), bound=2)
NOTATION = {"ln": math.log, "Phi_inverse": NormalDist().inv_cdf, **vars(math)}


def evaluate(formula, **values):
    python = formula.replace("Phi^(-1)", "Phi_inverse").replace("^", "**")
    return eval(python, NOTATION | values)


@pytest.mark.parametrize("name", STAGES)
def test_a_working_gives_the_stages_values_from_the_same_uniforms(name):
    worked, plain = iter(UNIFORMS), iter(UNIFORMS)
    rows = STAGES[name].working(worked, 8).rows
    values = list(pf.take(8)(STAGES[name](plain)))
    shown = [row["x"] for row in rows if row.get("accepted", "yes") == "yes"]
    for cell, x in zip(shown, values, strict=True):
        assert cell == (x if type(x) in (int, float, str) else repr(x))
    assert next(worked) == next(plain)


@pytest.mark.parametrize(
    "name",
    [
        "uniform",
        "exponential",
        "weibull",
        "pareto",
        "triangular",
        "normal",
        "lognormal",
        "discrete_uniform",
    ],
)
def test_each_formula_gives_its_x(name):
    for row in INVERTED[name].working([0.01, 0.2, 0.25, 0.7, 0.99]).rows:
        formula, _, condition = row["formula"].partition(", for ")
        assert evaluate(formula) == pytest.approx(row["x"])
        assert evaluate(condition or "True")


@pytest.mark.parametrize("dist", [v.poisson(4), v.geometric(0.2), v.discrete([9, 1, 5], [3, 2, 1])])
def test_each_u_lies_between_chances_that_differ_by_that_of_its_x(dist):
    for row in dist.working([0.0, *UNIFORMS[:30]]).rows:
        between = row["cumulative probabilities"]
        below, *_, above = between.split()
        assert evaluate(between)
        assert float(above) - float(below) == pytest.approx(dist.pmf(row["x"]), abs=2e-6)


def test_the_course_example_of_rejection():
    table = RAMP.working(pf.take(18)(pf.uniforms(pf.lcg(a=4, c=7, m=9, seed=8))))
    assert [r["x"] for r in table.rows if r["accepted"] == "yes"] == [1 / 3, 8 / 9, 2 / 3, 5 / 9]
    assert all((r["u2 M g(x)"] <= r["f(x)"]) == (r["accepted"] == "yes") for r in table.rows)
    assert str(table).endswith("Trials accepted: 4 of 9.")


@pytest.mark.parametrize("shape", [0.4, 1.2])
def test_the_rule_shown_for_gamma_is_the_one_used(shape):
    d = shape + (shape < 1) - 1 / 3
    table = v.gamma(shape, 2).working(UNIFORMS)
    assert f"d = {d:.6g}." in str(table)
    for row in table.rows:
        z = NormalDist().inv_cdf(row["u1"])
        w = (1 + z / math.sqrt(9 * d)) ** 3
        kept = w > 0 and math.log(row["u2"]) <= z**2 / 2 + d * (1 - w + math.log(w))
        x = 2 * d * w * row.get("u3", 1) ** (1 / shape)
        assert row["x"] == (pytest.approx(x) if kept else "")


@pytest.mark.parametrize(("a", "b"), [(2, 5), (0.7, 0.4)])
def test_the_rule_shown_for_beta_is_the_one_used(a, b):
    table = v.beta(a, b).working(UNIFORMS[:200])
    k = float(str(table).split("v = ")[1].split()[0])
    for row in table.rows:
        u1, u2 = row["u1"], row["u2"]
        w = a * math.exp(s := k * math.log(u1 / (1 - u1)))
        kept = math.log(4 * u1 * (1 - u1) * u2) <= a * s + (a + b) * math.log((a + b) / (b + w))
        assert row["x"] == (pytest.approx(w / (b + w), rel=1e-4) if kept else "")


def test_uniforms_that_run_out_are_pointed_out():
    assert str(v.normal().working([0.5], 3)).endswith("ran out after 1 of 3 values.")


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda: v.normal().working(pf.uniforms(pf.pcg64(1))), "n must say"),
        (lambda: v.normal().working(pf.pcg64(1), 3), "uniforms"),
        (lambda: v.normal().working([0.5], 0), "n must"),
        (lambda: v.normal().working([1.5]), r"\[0, 1\]"),
        (lambda: v.normal().working([0.5], language="fr"), "language"),
        (lambda: RAMP.working([0.5]), "enough for one row"),
        (lambda: v.uniform().working(repeat(0.5)), "10,000 rows"),
        (lambda: v.accept_reject(ramp, proposal=v.uniform(), bound=1).working([0.9, 0.1]), "low"),
    ],
)
def test_bad_arguments_fail_at_the_call(call, named):
    with pytest.raises((ValueError, TypeError), match=named):
        call()
