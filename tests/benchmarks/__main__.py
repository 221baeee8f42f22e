"""Run the benchmarks. A machine with AVX-512 runs them a second time, held to AVX2."""

import argparse
import subprocess
import sys
from importlib import import_module
from pathlib import Path

from tests.benchmarks import instructions

NAMES = [
    path.stem.removeprefix("bench_") for path in sorted(Path(__file__).parent.glob("bench_*.py"))
]


def report(names):
    print(f"\n# Numba uses {instructions.of_numba()}, and NumPy uses {instructions.of_numpy()}")
    for name in names:
        print(f"\n## {name}\n", flush=True)
        for line in import_module(f"tests.benchmarks.bench_{name}").run():
            print(line, flush=True)


def report_held(names, level):
    """In a new process, since the libraries read their settings as they load."""
    command = [sys.executable, "-m", "tests.benchmarks", "--instructions", "all", *names]
    sys.exit(subprocess.run(command, env=instructions.held_to(level), check=False).returncode)


parser = argparse.ArgumentParser("python -m tests.benchmarks", description=__doc__)
parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(NAMES)}")
parser.add_argument(
    "--instructions",
    choices=["all", *instructions.NARROWER],
    help="run once, with all that the processor has or held to this set",
)
options = parser.parse_args()
if unknown := set(options.names) - set(NAMES):
    parser.error(f"no benchmark named {min(unknown)!r}; there are {', '.join(NAMES)}")
if options.instructions in instructions.NARROWER:
    report_held(options.names, options.instructions)
report(options.names or NAMES)
if options.instructions is None and instructions.of_numba() == "AVX-512":
    report_held(options.names, "AVX2")
