"""`stress`, at its defaults and through a pipe, on the generators that come with SmokeRand.

    python -m tests.benchmarks.collection held|tuning [brief] [default] [longer] [sound]

`PRNGFP_SMOKERAND` names `bin/smokerand` in a built checkout. Its docs/results.md publishes the
verdicts that sort the generators: failed by its brief battery, by its default one, only by longer
runs (its full battery, TestU01, or PractRand within 1 TiB), or by nothing. A generator is held out
if the first byte of the SHA-256 of its file's name is a multiple of 3.
"""

import hashlib
import os
import re
import subprocess
import sys
from pathlib import Path

import prngfp as pf

# The rows that are a variant of a file. Four stand for the two dozen lagged Fibonacci generators.
VARIANTS = {
    "hicg64_u32": ("hicg64", ""),
    "lcg128_full": ("lcg128", "x128u64"),
    "lcg128_u32_full": ("lcg128", "x128u32"),
    "stormdrop_old": ("stormdrop", "old"),
    "swblux[luxury=1]": ("swblux", "1"),
    **{f"thurst:v{k}": ("thurst", f"v{k}") for k in "12"},
    **{f"ranlux[{k}]": ("ranlux48", k) for k in "01"},
    **{f"swblux64[luxury={k}]": ("swblux64", k) for k in "012"},
    **{f"ranrot32[{k}]": ("ranrot32", k.replace("/", "_")) for k in ("7/3", "17/9", "57/13")},
    **{f"lfib_par[{k}]": ("lfib_par", k) for k in ("55+", "1279-", "9689+", "44497+")},
}


def level_of(brief, default, full, collisions, testu01, practrand):
    for level, failures in (("brief", brief), ("default", default), ("longer", full)):
        if re.match("[1-9]", failures):
            return level
    if re.match("-|Small|Crush", testu01) or re.match(r"[\d-]+ [KMG]iB", practrand):
        return "longer"
    passes = collisions == "+" and testu01.startswith("+") and practrand.startswith(">=")
    return "sound" if passes else ""


def generators(program):
    """The name, level, bits and command of each, and whether it is held out."""
    for line in (program.parents[1] / "docs" / "results.md").read_text("utf-8").splitlines():
        name, *cells = (cell.strip() for cell in line.split("|"))
        if len(cells) != 10 or not re.fullmatch(r"u\d+", cells[0]):
            continue
        file, variant = VARIANTS.get(name, (name, ""))
        if (library := program.parent / "generators" / f"{file}.so").exists():
            bits = int(cells[0][1:])
            command = [program, "stdout", library, "--seed=prngfp"]
            command += [f"--param={variant}"] * bool(variant) + [f"--filter=uint{bits}"] * (
                bits % 2
            )
            level = level_of(*cells[2:5], cells[6], *cells[8:])
            held = hashlib.sha256(file.encode()).digest()[0] % 3 == 0
            yield name, level, bits + bits % 2, command, held


def main(part, *levels):
    failed = []
    for name, level, bits, command, held in generators(Path(os.environ["PRNGFP_SMOKERAND"])):
        if held == (part == "held") and level in (levels or ("brief", "default")):
            with subprocess.Popen(
                command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
            ) as run:
                report = pf.stats.stress(pf.read_words(run.stdout, bits))
                run.kill()
            failed.append(bool(report.failures))
            print(f"| {name} | {level} | {report.summary} |", flush=True)
    print(f"{sum(failed)} of {len(failed)} fail")


if __name__ == "__main__":
    main(*sys.argv[1:])
