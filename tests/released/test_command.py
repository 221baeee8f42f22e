"""The command keeps its flags, its bytes, its verdicts and the keys of its JSON."""

import io
import json
import re
import runpy
import sys
from contextlib import chdir, redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import prngfp as pf
from tests.released import pins

UNIFORMS = pf.to_array(pins.source(), 5000).tolist()
FILES = {
    "draws.txt": "".join(f"{u}\n" for u in UNIFORMS),
    "draws.csv": "i;u\n" + "".join(f"{i};{u}\n" for i, u in enumerate(UNIFORMS)).replace(".", ","),
    "rolls.txt": " ".join(str(int(6 * u) + 1) for u in UNIFORMS),
    "words.txt": "".join(f"{int(u * 2**32):08x}\n" for u in UNIFORMS),
    "towns.csv": "x,y\n" + "".join(f"{UNIFORMS[i]},{UNIFORMS[-i]}\n" for i in range(1, 9)),
    "mine.py": "import prngfp\ng = prngfp.pcg32(5)\ndef seeded(seed): return prngfp.pcg32(seed)",
}


def run(line):
    """The exit status and the output."""
    out = io.TextIOWrapper(io.BytesIO(), "utf-8")
    with patch.object(sys, "argv", ["prngfp", *line.split()]), redirect_stdout(out):
        try:
            runpy.run_module("prngfp", run_name="__main__")
        except SystemExit as stop:
            out.flush()
            return stop.code, out.buffer.getvalue()


def among_files(*lines):
    """The last line's status and output, and the file out.bin."""
    with TemporaryDirectory() as folder, chdir(folder), patch.object(sys, "path", [*sys.path]):
        for name, text in {**FILES, "out.bin": ""}.items():
            Path(name).write_text(text, encoding="utf-8")
        return *[run(line) for line in lines][-1], Path("out.bin").read_bytes()


def flags(command):
    return dict.fromkeys(re.findall(r"(?<![\w-])--?[a-z][\w-]*", run(f"{command} -h")[1].decode()))


def written(arguments):
    status, _, data = among_files(f"bytes {arguments} -o out.bin")
    return [status, len(data), pins.digest(data)]


def verdict(arguments, of="pcg64"):
    status, out, _ = among_files(f"bytes {of} --size 128K -o out.bin", f"test {arguments} --json")
    found = json.loads(out)
    return {"status": status, "passed": found["passed"], "keys": dict.fromkeys(found)}


def studied(arguments):
    status, out, _ = among_files(f"{arguments} --json")
    found = json.loads(out)
    means = [row["mean"] for row in found["rows"]]
    return [status, means, found["textbook"], dict.fromkeys(found)]


CASES = [
    *(f"flags({command!r})" for command in ["", "test", "study", "bytes"]),
    "written('pcg64 --size 1000')",
    "written('minstd --seed 7 --size 1K')",
    "written('mine.py:g --size 2**10')",
    "written('mine.py:seeded --seed 3 --size 1e3')",
    "verdict('pcg64 --size 64K --seed 2 --alpha 0.01')",
    "verdict('randu --size 1M --seconds 600')",
    "verdict('mine.py:g --size 64K')",
    "verdict('out.bin')",
    "verdict('out.bin --bits 64')",
    "verdict('out.bin --size 1M')",
    "verdict('out.bin', of='randu')",
    "verdict('draws.txt')",
    "verdict('draws.csv --column u --decimal , --header --encoding utf-8')",
    "verdict('rolls.txt --range 1 6')",
    "verdict('words.txt')",
    "verdict('missing.txt')",
    "studied('study towns.csv --replications 2 --columns x y --layout coordinates')",
    "studied('towns.csv --replications 2 --metric lonlat --optimum 1')",
]


@pins.each(CASES)
def test_command(case):
    pins.check("command", case, globals(), tolerance=1e-9)
