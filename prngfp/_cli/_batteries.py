"""Which batteries `prngfp test` runs on its sample, and which report is its verdict."""

from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing
from dataclasses import replace
from math import inf
from typing import Any

import numpy as np

import prngfp as pf
from prngfp._cli import _workers
from prngfp._cli._inputs.sample import (
    FEWEST_TO_FAIL,
    FEWEST_TO_PASS,
    Request,
    Sample,
    stream_from,
    too_little,
)
from prngfp._core.blocks import BLOCK
from prngfp._support import checks
from prngfp._support.arrays import Floats
from prngfp._support.warn import warn
from prngfp.stats import Report, StressReport
from prngfp.stats._batteries.long_runs.run import Run
from prngfp.stats._batteries.long_runs.stretches import source_for_workers
from prngfp.stats._batteries.long_runs.threads import available_cores
from prngfp.stats._batteries.long_runs.totals import ROUND
from prngfp.stats._batteries.quick import MAX_QUICK
from prngfp.stats._batteries.stress import reports
from prngfp.stats._batteries.supply import Supply, draw_words, open_supply
from prngfp.stats._toolkit.words import field, pack

_GOOD_BITS = 30  # that the batteries on uniforms need in each

Tell = Callable[[StressReport], None]


def verdict(sample: Sample, request: Request, options: Namespace, tell: Tell) -> Report:
    """The first report with a failure, or else the strongest that passed.

    `stress` sees every bit but needs much data, and `quick` sees whole values and needs little.
    """
    if sample.count is not None and sample.count < FEWEST_TO_FAIL:
        raise too_little(sample.count)
    found: list[Report] = []
    if options.battery in ("quick", "small_crush"):
        found.append(_on_uniforms(sample, options))
    else:
        if options.battery:
            sample = replace(sample, uniforms=None)
        if sample.words is None and (options.battery or options.resume):
            raise ValueError("the values have too few digits for stress: use --battery quick")
        alpha = options.alpha / ((sample.words is not None) + (sample.uniforms is not None))
        if sample.words is not None:
            found.append(_stress(sample, request, options, alpha, tell))
        if sample.uniforms is not None and not any(report.failures for report in found):
            found.append(pf.stats.quick(sample.uniforms, alpha=alpha))
    if failed := [report for report in found if report.failures]:
        return failed[0]
    if sample.count is not None and sample.count < FEWEST_TO_PASS:
        raise too_little(sample.count)
    if not any(report.passed for report in found):
        raise ValueError(f"too little was tested for a verdict: {found[0].summary}")
    return next(report for report in found if report.passed)


def _stress(
    sample: Sample, request: Request, options: Namespace, alpha: float, tell: Tell
) -> StressReport:
    supply, jobs = open_supply(sample.words, sample.bits), options.jobs or available_cores()
    # What a slow source has already given deserves a moment of testing.
    seconds = options.seconds and max(request.reading_time.left, min(options.seconds, 1))
    with ExitStack() as stack:
        if options.cluster is None:
            executor = stack.enter_context(_workers.processes(jobs, request.size // ROUND))
        else:
            executor = stack.enter_context(_workers.cluster(options.cluster))
            if not source_for_workers(supply, executor):
                warn("The cluster was idle: it needs a raw file, or a generator that jumps.")
        run = Run(request.size, alpha, seconds or inf, executor, jobs, options.resume)
        for report in stack.enter_context(closing(reports(supply, run))):
            tell(report)
    return report


def _on_uniforms(sample: Sample, options: Namespace) -> Report:
    source: Any = sample.words
    n = options.size and 8 * options.size // (sample.bits or 32)
    head = sample.uniforms
    if head is not None and (
        source is None or (options.battery == "quick" and (n or 0) <= len(head))
    ):
        source = head
    elif not isinstance(source, pf.Generator):
        source = stream_from(_uniforms(open_supply(source, sample.bits)))
    if options.battery == "small_crush":
        return pf.stats.small_crush(source, options.alpha)
    if n:
        checks.integer("the number of values in --size, for quick,", n, 1, MAX_QUICK)
    return pf.stats.quick(source, n, options.alpha)


def _uniforms(supply: Supply) -> Iterator[Floats]:
    """A uniform from the top of each word, or from each 32 bits of words that are too narrow."""
    bits = supply.shape.bits
    while len(words := draw_words(supply, BLOCK)[1]):
        if bits < _GOOD_BITS:
            yield pack(words, 0, bits).view(np.uint32) / 2**32
        else:
            width = min(bits, 53)
            yield field(words, bits - width, width) / 2**width
