import json
from pathlib import Path

import pytest

import prngfp as pf

LOG = Path(__file__).parents[2] / "examples" / "clinic_visits.csv"


def test_it_prints_the_librarys_fit_and_draws_it(prngfp, tmp_path):
    flags = "--column", "visit", "--family", "gamma,normal", "--family", "Weibull"
    done = prngfp("fit", LOG, *flags, "--json", "--plot", "fit.png")
    families = pf.variates.gamma, pf.variates.normal, pf.variates.weibull
    expected = pf.stats.fit(*families)(pf.read_numbers(LOG, "visit")).to_dict()
    assert (done.status, json.loads(done.output)) == (0, expected | {"assumptions": []})
    assert (tmp_path / "fit.png").read_bytes().startswith(b"\x89PNG")


def test_the_status_is_1_when_no_family_fits(prngfp):
    done = prngfp("fit", LOG, "--column", "gap", "--family", "normal")
    assert (done.status, done.errors) == (1, "")
    assert "No family fits" in done.output


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ((), "--column"),
        (("--family", "cauchy"), "one of exponential"),
        (("--plot", "a.x"), "picture"),
    ],
)
def test_bad_input_gets_one_line(prngfp, flags, words):
    done = prngfp("fit", LOG, *flags)
    assert (done.status, done.output, done.errors.count("\n")) == (2, "", 1)
    assert words in done.errors
