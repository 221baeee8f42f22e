"""`variates.r`, `variates.java` and the table of docs/porting.md, against the platforms."""

import hashlib
import json
import math
import pickle
import random
import re
from itertools import groupby, repeat
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import prngfp as pf
from prngfp._jit.kernels import forced
from prngfp._support.arrays import items
from prngfp.variates import _stage, java, r
from prngfp.variates._ported.strict_log import strict_log

RECORDED = json.loads(Path(__file__).with_name("ported.json").read_text())
PAGE = (Path(__file__).parents[2] / "docs" / "porting.md").read_text().partition("## Presets")[0]
NAMES = {"pf": pf, "np": np, "random": random, "r": r, "java": java}


def source_for(code, g):
    return pf.integers(g) if code.startswith("java") else pf.uniforms(g)


@pytest.mark.parametrize("case", RECORDED["positions"], ids=lambda case: case["source"])
def test_recorded_values(case):
    g = eval(f"pf.{case['make']}", NAMES)(case["seed"])
    stream = eval(case["stage"], NAMES)(source_for(case["stage"], g))
    values = list(pf.take(max(map(int, case["at"])))(stream))
    assert {at: np.array(values[int(at) - 1]).tolist() for at in case["at"]} == case["at"]


@pytest.mark.usefixtures("either_path")
@pytest.mark.parametrize("case", RECORDED["runs"], ids=lambda case: case["ours"])
def test_recorded_runs_and_what_they_read(case):
    preset = getattr(pf.presets, case["ours"].split(".")[0])
    source = source_for(case["ours"], preset(case["seed"]))
    values = pf.to_array(eval(case["ours"], NAMES)(source), case["n"]).astype("<f8")
    assert hashlib.sha256(values.tobytes()).hexdigest()[:16] == case["digest"]
    assert next(source) == case["next"]


def test_the_strict_logarithm_at_the_edges_of_its_cases():
    xs, logs = zip(*RECORDED["strict logs"], strict=True)
    assert tuple(strict_log(x, math.frexp) for x in xs) == logs
    assert tuple(strict_log(np.array(xs), np.frexp)) == logs


def run_rows(rows, column):
    scope = dict(NAMES)
    for row in rows:
        if row[0]:
            exec(row[column], scope)
        else:
            yield [row[2], np.array(eval(row[column], scope)).tolist()]


def test_every_row_of_the_table():
    rows = re.findall(r"^\| (\**)([\w+]+)\** \| `(.+?)`[^|]*\| `(.+?)` \|", PAGE, re.MULTILINE)
    assert len(rows) == PAGE.count("\n| ") - 2
    for platform, group in groupby(rows, lambda row: row[1]):
        script = list(group)
        theirs = RECORDED["table"].get(platform) or list(run_rows(script, 2))
        assert list(run_rows(script, 3)) == theirs


STAGES = [
    "r.runif(2, 5)",
    "r.rnorm(1, 2)",
    "r.rexp(3)",
    "r.sample('abcde')",
    "r.sample(range(2**70, 2**70 + 70_000), 3)",
    "r.sample(300, 260)",
    "r.sample(10**8, 120)",
    "r.sample([0.5, None, (1, 2)], 4, True)",
    "r.sample(5, 4, True, [1, 0, 2, 2, 1])",
    "r.sample(5, 4, False, [1, 0, 2, 2, 1])",
    "r.sample(300, 4, True, range(300))",
    *(f"java.{name}()" for name in java.__all__ if name != "shuffle"),
    "java.next_int(2**30 + 1)",
    "java.shuffle('abcde')",
]
each_stage = pytest.mark.parametrize("code", STAGES)


def inputs(code, seed, n):
    """With the ends of the range among them."""
    values = pf.to_array(source_for(code, pf.presets.java(seed)), n)
    values[seed % 7 :: 29], values[seed % 5 :: 31] = 0, 2**32 - 1 if "java" in code else 1
    return values.tolist()


@given(
    st.sampled_from(STAGES),
    st.integers(0, 999),
    st.integers(0, 3000),
    st.lists(st.sampled_from([0, 1, 2, 7, 70, 301]), max_size=4),
)
def test_blocks_and_items_agree_and_read_alike(code, seed, length, reads):
    stage, given = eval(code, NAMES), inputs(code, seed, length)
    plain_rest, mixed_rest = iter(given), iter(given)
    with forced(False):
        plain = list(pf.take(sum(reads) + len(reads))(stage(plain_rest)))
    stream, mixed = stage(mixed_rest), []
    with forced(True):
        for n in reads:
            mixed += [*items(pf.to_array(stream, n)), *pf.take(1)(stream)]
    assert mixed == plain
    assert list(mixed_rest) == list(plain_rest)


@each_stage
def test_a_finite_input_ends_alike_on_both_paths(code):
    stage, given = eval(code, NAMES), inputs(code, 1, 2001)
    with forced(False):
        plain = list(stage(given))
    with forced(True):
        assert items(pf.to_array(stage(np.array(given)))) == plain != []
    assert pickle.loads(pickle.dumps(stage)) == stage


@pytest.mark.parametrize("stage", [r.rnorm(), r.rexp()])
def test_the_ends_of_the_range_give_finite_values(stage):
    assert np.isfinite(list(stage([0.0, 0.0, *[1.0] * 40]))).all()


@pytest.mark.usefixtures("either_path")
@pytest.mark.parametrize(
    ("stage", "stuck"),
    [
        (r.sample(5, 300, True), 1.0),
        (r.sample(10**8, 300), 0.0),
        (r.sample(300, 300, True, [1] * 300), 1.0),
        (java.next_int(2**30 + 1), 2**32 - 1),
        (java.next_gaussian(), 0),
        (java.shuffle(range(300)), 2**32 - 1),
    ],
    ids=lambda x: repr(x)[:20],
)
def test_endless_rejection_is_an_error(stage, stuck, monkeypatch):
    monkeypatch.setattr(_stage, "MAX_REJECTIONS", 2000)
    with pytest.raises(ValueError, match="in a row"):
        next(stage(repeat(stuck)))


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("r.runif(2, 1)", "max must"),
        ("r.runif(-1e308, 1e308)", "max - min"),
        ("r.rnorm(0, -1)", "sd must"),
        ("r.rnorm(0, 1, pf.uniforms(pf.presets.r(1)))", r"write rnorm\(0, 1\)\(uniforms\)"),
        ("r.rexp(0)", "rate must"),
        ("r.sample(2.5)", "items, as a number"),
        ("r.sample({1, 2})", "must have an order"),
        ("r.sample(3, 4)", "replace=True"),
        ("r.sample(10**8)", "size must"),
        ("r.sample(range(10**16), 1)", "number of items"),
        ("r.sample(3, prob=[1, 1])", "each of the 3"),
        ("r.sample(2, prob=[1, -1])", "negative"),
        ("r.sample(2, prob=[1, 0])", "at least 2 above 0"),
        ("r.sample(2, prob=[1e308, 1e308])", "sum of prob"),
        ("r.rnorm()(pf.integers(pf.presets.r(1))).__next__()", r"uniforms in \[0, 1\]"),
        ("java.next_int(0)", "bound must"),
        ("java.next_int(2**31)", "bound must"),
        ("java.next_int()(pf.uniforms(pf.presets.java(1)))", "32-bit integers"),
        ("java.next_int()(pf.integers(pf.presets.minstd(1)))", "32-bit integers"),
        ("next(java.next_int()([0.5]))", "32-bit integers"),
        ("pf.to_array(java.next_int()(np.array([1, -1])))", "got -1"),
    ],
)
def test_bad_arguments_are_named(code, message):
    with pytest.raises((TypeError, ValueError), match=message):
        eval(code, NAMES)
