import json
import math
import subprocess
import sys
from pathlib import Path

import pytest

from prngfp import __version__
from prngfp._cli import main


def test_the_main_job(tmp_path):
    picture = tmp_path / "study.png"
    command = [sys.executable, "-m", "prngfp", "--replications", "8", "--plot", picture]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert done.stderr == ""  # no progress away from a terminal
    for figure in ("43901", "2**19937 - 1", "chi-square", "gap", "G3 changes the result"):
        assert figure in done.stdout
    assert picture.read_bytes().startswith(b"\x89PNG")


def test_the_conclusion_follows_the_figures(tmp_path, capsys):
    triangle = tmp_path / "triangle.csv"
    triangle.write_text("x,y\n0,0\n3,0\n0,4\n")
    main([str(triangle), "--replications", "6", "--optimum", "12"])
    output = capsys.readouterr().out
    assert "changes the result" not in output
    assert "RANDU, G1, G2 and G3 fail the battery, yet 6 replications show no change" in output
    assert output.count(" 0.0% ") == 6


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["absent.tsp"], "absent.tsp"),
        (["prose.txt"], "prose.txt"),
        (["."], "'.'"),
        (["tset"], "nor a command"),
        (["--metric", "lonlat"], "FILE"),
        (["--replications", "1"], "replications must be"),
        (["--replications", "many"], "many"),
        (["--optimum", "nan"], "optimum must be"),
        (["--plot", "study.doc"], "study.png"),
        (["--plot", "absent/study.png"], "does not exist"),
    ],
)
def test_bad_input_gets_one_line(arguments, cause, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "prose.txt").write_text("no cities\nin here\n")
    with pytest.raises(SystemExit) as caught:
        main(arguments)
    output, errors = capsys.readouterr()
    assert (caught.value.code, output, errors.count("\n")) == (2, "", 1)
    assert cause in errors


def test_the_conclusion_comes_first_and_every_column_has_a_key(prngfp):
    conclusion, table, key, _ = prngfp("study", "--replications", 8).output.split("\n\n")
    assert "G3 " in conclusion.splitlines()[0]
    assert "Shorter is better" in key
    terms = {line.split()[0] for line in key.splitlines()}
    assert set(table.splitlines()[1].split()) - terms == {"95%", "+/-", "best"}


def test_what_the_reader_assumed_is_said_and_its_advice_works(prngfp):
    Path("towns.csv").write_text("lon,lat\n0,0\n90,0\n0,90\n")
    assert "--metric lonlat" in " ".join(prngfp("towns.csv", "--replications", 2).output.split())
    done = prngfp("study", "towns.csv", "--replications", 2, "--metric", "lonlat", "--json")
    study = json.loads(done.output)
    assert (study["assumptions"], done.errors) == ([], "")
    assert study["rows"][0]["mean"] == pytest.approx(1.5 * math.pi * 6371.0088)


def test_a_file_may_bear_the_name_of_a_command(prngfp):
    Path("test").write_text("x,y\n0,0\n3,0\n0,4\n")
    assert "3 cities" in prngfp("test", "--rep", 2).output
    assert prngfp("test", "randu").status == 1


@pytest.mark.parametrize("command", [[], ["test"], ["study"], ["bytes"]])
def test_help_and_version(prngfp, command):
    assert f"prngfp {''.join(command) or 'test'}" in prngfp(*command, "--help").output
    assert prngfp(*command, "--version")[:2] == (0, f"prngfp {__version__}\n")
