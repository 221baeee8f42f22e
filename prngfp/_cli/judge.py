"""`prngfp test`: a verdict on raw words, a text file of numbers or a Python generator."""

import argparse
import math
import os
import sys
from contextlib import ExitStack, redirect_stdout
from typing import TYPE_CHECKING

import prngfp as pf
from prngfp._cli._inputs import files, objects
from prngfp._cli._inputs.byte_stream import ReadingTime
from prngfp._cli._inputs.raw import dtype_named
from prngfp._cli._inputs.sample import FEWEST_TO_FAIL, FEWEST_TO_PASS, Request, Sample, too_little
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

if TYPE_CHECKING:
    from prngfp.stats import Report

_USUAL_SIZE = 2**30
_READER_FLAGS = ("column", "grid", "header", "decimal")
_EPILOG = f"""\
examples:
  ./my_rng | prngfp test - --bits 64
  prngfp test draws.csv --column u
  prngfp test rolls.txt --range 1 6
  prngfp test my_module:g --seconds 10 --json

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
    table = parser.add_argument_group("for text that can be read in several ways")
    add = table.add_argument
    add("--column", type=column, metavar="C", help="the one to test, by name or from 0")
    add("--grid", choices=["rows", "columns"], help="test every cell, in this order")
    add_table_flags(table)


def run(options: argparse.Namespace) -> int:
    try:
        with ExitStack() as stack, remarks() as noticed, redirect_stdout(sys.stderr):
            request = _request(options)
            sample = _sample(options.source, request, stack)
            report = _verdict(sample, options, request.reading_time)
            if report.passed and sample.unconfirmed:
                raise ValueError(f"no verdict: {sample.unconfirmed}")
            must_fill = options.seconds is None or request.reading_time.input_ended
            if report.passed and options.size and must_fill:
                _check_filled(options.size, report, sample)
    except (Exception, SystemExit) as error:  # a user's module may even exit with status 0
        if options.json:
            show_json({"source": options.source, "passed": False, "error": cause_of(error)})
        raise ValueError(cause_of(error)) from error
    notes = [*noticed, *(sample.doubts if report.failures else sample.unseen)]
    if report.passed and request.reading_time.is_spent:
        notes.append(f"Reading stopped after {options.seconds:g} seconds.")
    if options.json:
        found = report.to_dict()
        added = {"source": options.source, "read_as": sample.read_as}
        show_json(added | found | {"notes": [*found["notes"], *notes]})
    else:
        name = "standard input" if options.source == "-" else options.source
        headline = f"{'PASS' if report.passed else 'FAIL'}: {name}, read as {sample.read_as}."
        show("\n".join([*map(paragraph, [headline, *notes]), "", str(report)]))
    return PASSED if report.passed else FAILED


def _request(options: argparse.Namespace) -> Request:
    checks.level("--alpha", options.alpha)
    if options.bits is not None:
        checks.integer("--bits", options.bits, 1, 4096)
    if options.range is not None:
        checks.integer("the HIGH of --range", options.range[1], options.range[0] + 1)
    if options.size is not None:
        checks.integer("--size", options.size, 2**10, 2**40)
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
    if source != "-" and not os.path.exists(source) and objects.is_name(source):
        return objects.sample(source, request)
    if source.endswith(".py") and os.path.isfile(source):
        raise ValueError(f"{source} is Python code: name the generator in it, as in {source}:g")
    return files.sample(source, request, stack)


def _verdict(sample: Sample, options: argparse.Namespace, reading_time: ReadingTime) -> "Report":
    """The first report with a failure, or else the strongest that passed.

    `stress` sees every bit but needs much data, and `quick` sees whole values and needs little.
    """
    if sample.count is not None and sample.count < FEWEST_TO_FAIL:
        raise too_little(sample.count)
    alpha = options.alpha / ((sample.words is not None) + (sample.uniforms is not None))
    reports: list[Report] = []
    if sample.words is not None:
        # What a slow source has already given deserves a moment of testing.
        seconds = options.seconds and max(reading_time.left, min(options.seconds, 1))
        limits = {"seconds": seconds, "bits": sample.bits, "alpha": alpha}
        reports.append(pf.stats.stress(sample.words, options.size or _USUAL_SIZE, **limits))
    if sample.uniforms is not None and not any(report.failures for report in reports):
        reports.append(pf.stats.quick(sample.uniforms, alpha=alpha))
    if failed := [report for report in reports if report.failures]:
        return failed[0]
    if sample.count is not None and sample.count < FEWEST_TO_PASS:
        raise too_little(sample.count)
    if not any(report.passed for report in reports):
        raise ValueError(f"too little was tested for a verdict: {reports[0].summary}")
    return next(report for report in reports if report.passed)


def _check_filled(size: int, report: "Report", sample: Sample) -> None:
    """A generator that crashed half-way must not pass."""
    bits = getattr(report, "bits", sample.bits or 32)
    if report.n < 8 * size // bits:
        tested = report.n * bits // 8
        raise ValueError(f"too little input: it gave {tested:,} bytes of the {size:,} in --size")
