"""`stress` beside PractRand and SmokeRand, on the same bytes of each generator in the zoo.

    python -m tests.benchmarks.verdicts [NAME ...]

`PRNGFP_PRACTRAND` names PractRand's `RNG_test`, and `PRNGFP_SMOKERAND` names `smokerand`. A peer
that is not named is left out. It exits with 1 if `stress` misses what a peer catches, or fails a
sound generator.
"""

import os
import re
import subprocess
import sys
import tempfile
from typing import NamedTuple

import prngfp as pf
from tests import zoo

SIZE = 2**30


class Verdict(NamedTuple):
    failed: bool
    text: str


def report_of(program, *arguments, g):
    """What `program` prints when it reads the bytes of `g`."""
    with tempfile.TemporaryFile("w+") as report:
        with subprocess.Popen([program, *arguments], stdin=subprocess.PIPE, stdout=report) as peer:
            pf.write_bytes(g, peer.stdin)
        report.seek(0)
        return report.read()


def word_size(g):
    return "stdin64" if g.modulus == 2**64 else "stdin32"


def in_units(size):
    power = (size.bit_length() - 1) // 10
    return f"{size / 1024**power:g} {['B', 'KiB', 'MiB', 'GiB'][power]}"


def practrand(program, g):
    """It stops at the first size with a FAIL. Its "suspicious" counts as a pass."""
    report = report_of(program, word_size(g), "-tlmin", "256KB", "-tlmax", "1GB", g=g)
    size = 2 ** int(re.findall(r"\(2\^(\d+) bytes\)", report)[-1])
    if "FAIL" in report:
        return Verdict(True, in_units(size))
    assert size == SIZE, report
    return Verdict(False, "passes")


def smokerand(program, g):
    report = report_of(program, "express", word_size(g), g=g)
    failures = int(re.findall(r"Failed: +(\d+)", report)[-1])
    return Verdict(failures > 0, "fails" if failures else "passes")


def stress(g):
    report = pf.stats.stress(g, SIZE)
    return Verdict(not report.passed, "passes" if report.passed else in_units(report.size))


def main(names):
    peers = {
        peer: program
        for peer in (practrand, smokerand)
        if (program := os.environ.get(f"PRNGFP_{peer.__name__.upper()}"))
    }
    print("| Generator | Kind | stress |", *(f"{peer.__name__} |" for peer in peers))
    wrong = []
    for name in names or zoo.FLAWED | zoo.SOUND:
        g, kind = zoo.generator(name), (zoo.FLAWED | zoo.SOUND)[name].kind
        ours, *theirs = verdicts = [stress(g), *(peer(path, g) for peer, path in peers.items())]
        print(f"| {name} | {kind} |", *(f"{verdict.text} |" for verdict in verdicts), flush=True)
        missed = not ours.failed and any(verdict.failed for verdict in theirs)
        wrong += [name] * (ours.failed if name in zoo.SOUND else missed)
    sys.exit(f"stress is wrong about {', '.join(wrong)}" if wrong else 0)


if __name__ == "__main__":
    main(sys.argv[1:])
