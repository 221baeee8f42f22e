"""The strong battery: tests on words, judged each time that the amount read has doubled."""

import math
from collections import deque
from collections.abc import Generator, Iterator
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import replace

from prngfp._support import checks
from prngfp._support.parallel import check_executor
from prngfp.stats._batteries.long_runs.run import MAX_SIZE, MIN_SIZE, Run, tested
from prngfp.stats._batteries.proofs import proofs_of, with_proofs
from prngfp.stats._batteries.seeding import with_diagnosis
from prngfp.stats._batteries.stress_report import StressReport, with_limits
from prngfp.stats._batteries.supply import Supply, Words, open_supply


def stress(
    source: Words,
    size: int = 2**30,
    *,
    seconds: float | None = None,
    bits: int | None = None,
    alpha: float = 0.001,
    executor: Executor | None = None,
) -> StressReport:
    """The strong battery, on up to `size` bytes of output. It stops at the first failure.

    `source` is a generator, or an iterable of words with `bits` bits each, or code that
    `prngfp.adopt` takes, or a list of these, which are then interleaved.

    The tests are judged at 1 KiB, 2 KiB, 4 KiB and so on, and `alpha`
    bounds the chance that a sound generator fails at any of them. With `seconds`, it stops reading
    after about that long. A period that is proved to end within a run 1,024 times as long is a
    failure too. An `executor` shares out the work, and does not change the result.

    >>> import prngfp as pf
    >>> stress(pf.mt19937(1)).summary
    'fails at 256 KiB: linear complexity'
    >>> stress(pf.pcg64(1), size=2**18).passed
    True

    See also: `stress_reports`, `quick`, `Report`, `prngfp.read_words`.
    """
    each = stress_reports(source, size, seconds=seconds, bits=bits, alpha=alpha, executor=executor)
    return deque(each, maxlen=1)[0]


def stress_reports(
    source: Words,
    size: int = 2**30,
    *,
    seconds: float | None = None,
    bits: int | None = None,
    alpha: float = 0.001,
    executor: Executor | None = None,
) -> Iterator[StressReport]:
    """The report of `stress` at each doubling, lazily. `stress` gives the last of them.

    >>> import prngfp as pf
    >>> [(report.size, report.passed) for report in stress_reports(pf.xorshift(1))]
    [(1024, True), (2048, False)]

    See also: `stress`.
    """
    size, alpha = checks.integer("size", size, MIN_SIZE, MAX_SIZE), checks.level("alpha", alpha)
    seconds = math.inf if seconds is None else checks.positive("seconds", seconds)
    check_executor(executor)
    return reports(open_supply(source, bits), Run(size, alpha, seconds, executor))


def reports(supply: Supply, run: Run) -> Generator[StressReport, None, None]:
    """What the tests find and what theory adds, up to the first failure."""
    proofs, streams = None, supply.shape.streams
    with closing(tested(supply, run)) as findings:
        for found in findings:
            proofs = proofs or proofs_of(supply.generators)
            report = replace(found, notes=(*found.notes, *supply.notes))
            report = with_limits(with_proofs(report, proofs, streams), streams)
            if report.failures:
                findings.close()  # so that the workers stop before the reader is told
                report = with_diagnosis(report, supply, run)
            yield report
