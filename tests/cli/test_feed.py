import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

COMMAND = [sys.executable, "-m", "prngfp", "bytes"]
EXPECTED = np.random.PCG64(7).random_raw(128).astype("<u8").tobytes()


def test_it_writes_a_file(prngfp):
    assert prngfp("bytes", "pcg64", "--seed", 7, "--size", "1K", "-o", "out").status == 0
    assert Path("out").read_bytes() == EXPECTED


def test_it_feeds_a_pipe_until_the_reader_leaves(tmp_path):
    (tmp_path / "mine.py").write_text("import prngfp as pf\nprint('hello')\ng = pf.pcg64(7)")
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*COMMAND, f"{tmp_path / 'mine.py'}:g"], **pipes) as writer:
        assert writer.stdout.read(1024) == EXPECTED
        writer.stdout.close()
        assert (writer.stderr.read().strip(), writer.wait(60)) == (b"hello", 0)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["pcg64"], "give --size"),
        (["pcg64", "-o", "out"], "give --size"),
        (["pcg", "--size", 8], "pcg64"),
        (["pcg64", "--size", "lots"], "such as 4096"),
        (["math:pi", "--size", 8], "must be a generator"),
    ],
)
def test_bad_input_writes_nothing(prngfp, arguments, cause):
    done = prngfp("bytes", *arguments)
    assert (done.status, done.output, list(Path().iterdir())) == (2, "", [])
    assert cause in done.errors
