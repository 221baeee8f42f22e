"""Workings of every kind, and text that means something in some format."""

import warnings

import pytest
import scipy.stats

import prngfp as pf
from prngfp import stats, theory
from tests.core.specimens import SPECIMENS
from tests.stats.catalogue import CASES, good
from tests.variates.catalogue import STAGES

HOSTILE = [
    r"\end{document} \input{x} \newpage \\ % #1 & ~ ^^41 _ $x$ {",
    "} ]] [1cm] *a* **b** `c` [d](e) ![f](g) ~~h~~ | i | <b>j</b> &amp; <!-- k",
    "=1+1",
    "+A1",
    "-2+3",
    "@SUM(A1)",
    " \t=A1",
    'a;=1+1,+2;"=3',
    "# title",
    "1. item",
    "- item",
    "> quote",
    "---",
    "===",
    "```",
    "www.example.org https://example.org a@example.org",
    "a\nb\r\x00\x1b[31m\u202e\ud800",
    "ñandú ¿Çà? Łódź ő ą þ λ ≤ € «a» 漢字 🎲 e\u0301 \"q\" 'r' ?` !` ,, -- <<>>",
    "W" * 300,
]
CLASSROOM = [
    stats.mean_test(method="limits"),
    stats.variance_test(method="chi_square"),
    stats.digit_poker(merge=False),
    stats.gap(0.6, 0.9, between_hits=True, cells=[0, 1, 4]),
    stats.serial(2, 3, overlapping=True),
    stats.autocorrelation(5, start=3),
]
FITS = [
    pf.variates.poisson(4),
    pf.variates.normal(),
    pf.variates.discrete(range(40)),
    scipy.stats.dlaplace(0.8),
]
THEOREMS = [
    *(theory.hull_dobell(a=a, c=3, m=m) for a in (3, 5) for m in (15, 16, 3**200)),
    *(theory.hutchinson_lehmer(a=a, m=m) for a in (0, 1, 3) for m in (2, 7, 8)),
]


def outcomes():
    """Every test, on samples that are ordinary, small, constant, rounded and impossible."""
    samples = [good(1), good(3), good(60), good(60).round(2), [0.95] * 400, good(5000)]
    folds = [*(case.fold for case in CASES), *CLASSROOM, stats.chi_square(300)]
    with warnings.catch_warnings(action="ignore", category=stats.SmallSampleWarning):
        yield from (fold(sample) for fold in folds for sample in samples)
        for law in FITS:
            values = law.ppf(good(90)) if hasattr(law, "ppf") else law.quantile(good(90))
            yield stats.chi_square(against=law, estimated=1)(values)
        yield stats.chi_square(against=FITS[0])([*range(30), -1])
    yield from stats.quick(pf.pcg64(1), 10_000).outcomes


def other_workings():
    yield from (theorem.working() for theorem in THEOREMS)
    yield from (pf.steps(g, 3) for g in SPECIMENS)
    yield pf.steps(pf.middle_square(digits=2, seed=84), 6)
    yield pf.steps(pf.lehmer(a=3, m=7**120, seed=5**130), 1)
    yield pf.steps(pf.jump(pf.pcg64(1), 5), 1)
    yield pf.steps(pf.lehmer(a=4, m=9, seed=8), 3)
    yield from (stage.working(good(12), 100) for stage in STAGES.values())
    yield pf.hand_in(good(25))


def with_text(text):
    """A user's text in each place that it can reach: title, paragraph, cell and hypothesis."""
    choice = pf.variates.discrete([text, "other"])
    fit = stats.chi_square(against=choice)([text, "other"] * 10)
    return pf.hand_in(text, choice.working([0.2]), fit, title=text)


each_text = pytest.mark.parametrize("text", HOSTILE, ids=range(len(HOSTILE)))
