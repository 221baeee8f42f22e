import subprocess
import sys

import pytest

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
