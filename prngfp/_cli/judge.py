"""`prngfp test`: a verdict on raw words, a text file of numbers or a Python generator."""

import argparse
import math
import os
import sys
import time
from contextlib import ExitStack, redirect_stdout
from operator import attrgetter
from pathlib import Path
from typing import Any, TextIO

import prngfp as pf
from prngfp._cli._batteries import verdict
from prngfp._cli._inputs import files, names, objects
from prngfp._cli._inputs.byte_stream import ReadingTime
from prngfp._cli._inputs.raw import dtype_named
from prngfp._cli._inputs.sample import FEWEST_TO_PASS, Request, Sample
from prngfp._cli._recognition import recognise
from prngfp._cli._terminal import (
    FAILED,
    PASSED,
    add_table_flags,
    cause_of,
    column,
    paragraph,
    remarks,
    show,
    show_json,
    size_in_bytes,
)
from prngfp._support import checks
from prngfp.stats import Report, StressReport
from prngfp.stats._batteries.long_runs.reading import INPUT_ENDED
from prngfp.stats._batteries.long_runs.run import MAX_SIZE, MIN_SIZE
from prngfp.stats._batteries.long_runs.saved import load

MAX_JOBS = 1024

_SHORT_SIZE, _SHORT_SECONDS = 2**20, 30
_NOT_FOR = {
    "quick": ("seconds", "resume", "cluster"),
    "small_crush": ("size", "seconds", "resume", "cluster"),
}
_USUAL_SIZE = 2**30
_READER_FLAGS = ("column", "grid", "header", "decimal")
_EPILOG = f"""\
examples:
  ./my_rng | prngfp test - --bits 64
  prngfp test draws.csv --column u
  prngfp test rolls.txt --range 1 6
  prngfp test my_module:g --seconds 10 --json
  prngfp test my_module:g --size 1T --resume g.run

exit status:
  0  it passed
  1  it failed
  2  no verdict: bad input, fewer than {FEWEST_TO_PASS:,} values, or less than --size"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.description = (
        "Judge a generator by the strongest battery of tests that its output can fill.\n"
        "Archives, text and raw words are told apart by their content."
    )
    parser.epilog = _EPILOG
    add = parser.add_argument
    sources = "a file, - for standard input, module:name, file.py:name, or a name such as pcg64"
    add("source", metavar="SOURCE", help=sources)
    bits = "bits in each value (default: 32 for raw words, which are little-endian)"
    values = parser.add_mutually_exclusive_group().add_argument
    values("--bits", type=int, metavar="N", help=bits)
    values("--range", type=int, nargs=2, metavar=("LOW", "HIGH"), help="of integers, ends included")
    add("--dtype", type=dtype_named, help="NumPy's name for raw values: float64, '>u2'")
    add("--size", type=size_in_bytes, help="bytes that must pass, such as 64M (default: up to 1G)")
    add("--seconds", type=float, metavar="S", help="stop after about this long")
    add("--alpha", type=float, default=0.001, help="chance of a false failure (default: 0.001)")
    add("--seed", type=int, metavar="N", help="for a generator that takes one (default: 1)")
    add("--json", action="store_true", help="print the verdict as JSON")
    batteries = ["stress", "quick", "small_crush"]
    add("--battery", choices=batteries, help="run just this one (default: the strongest that fits)")
    add = parser.add_argument_group("for long runs").add_argument
    add("--jobs", type=int, metavar="N", help="cores to use (default: all that are available)")
    add("--resume", type=Path, metavar="FILE", help="save the run here each GiB, and go on from it")
    add("--cluster", metavar="ADDRESS", help="of a Dask scheduler, whose workers share the run")
    table = parser.add_argument_group("for text that can be read in several ways")
    add = table.add_argument
    add("--column", type=column, metavar="C", help="the one to test, by name or from 0")
    add("--grid", choices=["rows", "columns"], help="test every cell, in this order")
    add_table_flags(table)


def run(options: argparse.Namespace) -> int:
    doublings, sample = _Doublings(sys.stderr if options.json else sys.stdout), None
    try:
        with ExitStack() as stack, remarks() as noticed, redirect_stdout(sys.stderr):
            request = _request(options)
            sample = _sample(options.source, request, stack)
            noticed += [*sample.notes, *recognise(sample)]
            report = verdict(sample, request, options, doublings.add)
            if report.passed and sample.unconfirmed:
                raise ValueError(f"no verdict: {sample.unconfirmed}")
            if report.passed and options.size:
                _check_filled(request, report, sample)
    except KeyboardInterrupt:
        if sample and (so_far := doublings.latest):
            _show_verdict(options, sample, so_far, noticed, doublings, interrupted=True)
        elif options.json:
            show_json(_about(options) | {"passed": False, "interrupted": True})
        raise
    except (Exception, SystemExit) as error:  # a user's module may even exit with status 0
        if options.json:
            show_json(_about(options) | {"passed": False, "error": cause_of(error)})
        raise ValueError(cause_of(error)) from error
    if report.passed and request.reading_time.is_spent:
        noticed.append(f"Reading stopped after {options.seconds:g} seconds.")
    _show_verdict(options, sample, report, noticed, doublings)
    return PASSED if report.passed else FAILED


class _Doublings:
    """A line for each report of `stress`. Those of a short run wait, so its verdict comes first."""

    def __init__(self, file: TextIO) -> None:
        self._file, self._began = file, time.monotonic()
        self.latest: StressReport | None = None
        self.waiting: list[str] = []
        self.shown = False

    def add(self, report: StressReport) -> None:
        self.latest, line = report, report.summary
        if report.passed:
            worst = min(report.outcomes, key=attrgetter("p_value"))
            line += f"; least p-value {worst.p_value:.2g}, in {worst.name}"
        self.waiting.append(line)
        self.shown |= report.size > _SHORT_SIZE or time.monotonic() > self._began + _SHORT_SECONDS
        if self.shown:
            self.flush()

    def flush(self) -> None:
        with redirect_stdout(self._file):
            while self.waiting:
                show(self.waiting.pop(0))


def _show_verdict(
    options: argparse.Namespace,
    sample: Sample,
    report: Report,
    noticed: list[str],
    doublings: _Doublings,
    interrupted: bool = False,
) -> None:
    notes = [*noticed, *(sample.doubts if report.failures else sample.unseen)]
    if interrupted and options.resume:
        notes.append(f"The same command goes on from the last whole GiB, in {options.resume}.")
    if options.json:
        found = _about(options) | {"read_as": sample.read_as} | report.to_dict()
        found |= {"passed": report.passed and not interrupted, "interrupted": interrupted}
        show_json(found | {"notes": [*found["notes"], *notes]})
    else:
        name = "standard input" if options.source == "-" else options.source
        word = "FAIL" if report.failures else "INTERRUPTED" if interrupted else "PASS"
        headline = f"{word}: {name}, read as {sample.read_as}."
        lines = [*map(paragraph, [headline, *notes]), "", str(report)]
        show("\n" * doublings.shown + "\n".join(lines) + "\n" * bool(doublings.waiting))
    doublings.flush()


def _about(options: argparse.Namespace) -> dict[str, Any]:
    """What JSON records of the call."""
    given = {name: x for name, x in vars(options).items() if x is not None and name != "run"}
    arguments = {k: str(x) if k in ("dtype", "resume") else x for k, x in given.items()}
    return {"source": options.source, "version": pf.__version__, "arguments": arguments}


def _request(options: argparse.Namespace) -> Request:
    checks.level("--alpha", options.alpha)
    if options.bits is not None:
        checks.integer("--bits", options.bits, 1, 4096)
    if options.range is not None:
        checks.integer("the HIGH of --range", options.range[1], options.range[0] + 1)
    if options.size is not None:
        checks.integer("--size", options.size, MIN_SIZE, MAX_SIZE)
    if options.jobs is not None:
        checks.integer("--jobs", options.jobs, 1, MAX_JOBS)
    for flag in _NOT_FOR.get(options.battery, ()):
        if getattr(options, flag) is not None:
            raise ValueError(f"--{flag} does not apply to --battery {options.battery}")
    saved = load(options.resume) if options.resume else None
    if saved and saved.size != _USUAL_SIZE:
        options.size = options.size or saved.size
    seconds = math.inf if options.seconds is None else checks.positive("--seconds", options.seconds)
    given = {name: x for name in _READER_FLAGS if (x := getattr(options, name)) is not None}
    return Request(
        bits=options.bits,
        range=options.range and tuple(options.range),
        size=options.size or _USUAL_SIZE,
        reading_time=ReadingTime(seconds),
        seed=options.seed,
        dtype=options.dtype,
        encoding=options.encoding,
        layout=given,
    )


def _sample(source: str, request: Request, stack: ExitStack) -> Sample:
    if source != "-" and not os.path.exists(source) and names.is_name(source):
        return objects.sample(names.find(source, request.seed), source, request)
    if source.endswith(".py") and os.path.isfile(source):
        raise ValueError(f"{source} is Python code: name the generator in it, as in {source}:g")
    return files.sample(source, request, stack)


def _check_filled(request: Request, report: Report, sample: Sample) -> None:
    """A generator that crashed half-way must not pass, though a run that `--seconds` ends may."""
    size, reading = request.size, request.reading_time
    ended = not reading.is_spent and any(note.startswith(INPUT_ENDED) for note in report.notes)
    if reading.left < math.inf and not (reading.input_ended or ended):
        return
    bits = getattr(report, "bits", sample.bits or 32)
    if report.n < 8 * size // bits:
        tested = report.n * bits // 8
        raise ValueError(f"too little input: it gave {tested:,} bytes of the {size:,} in --size")
