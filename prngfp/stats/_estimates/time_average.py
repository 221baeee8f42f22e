"""The mean of a level over time, such as the length of a queue."""

from dataclasses import replace
from functools import partial

import numpy as np

from prngfp._core.fold import Fold, block_fold
from prngfp._core.settings import settings_first
from prngfp._support import checks
from prngfp._support.arrays import Block, Floats, items, objects
from prngfp._support.call import call
from prngfp._support.display import brief
from prngfp.stats._estimates.batch_means import (
    MAX_BATCHES,
    batch_estimate,
    parts_checked,
    run_caution,
)
from prngfp.stats._estimates.estimate import Estimate, cautioned
from prngfp.stats._toolkit.batches import run_of
from prngfp.stats._toolkit.folds import finite, with_checks
from prngfp.stats._toolkit.sample import Sample


def _averages(times: Floats, levels: Floats, slices: int) -> Floats:
    """The mean level in each of so many equal slices of time."""
    areas = np.append(0, np.cumsum((levels[:-1] - levels[0]) * np.diff(times)))
    edges = np.linspace(0, times[-1], slices + 1)
    return np.asarray(levels[0] + np.diff(np.interp(edges, times, areas)) / np.diff(edges))


def _finish(confidence: float, batches: int, sample: Sample) -> Estimate:
    times, levels = np.concatenate(sample.blocks).T
    if len(back := np.flatnonzero(np.diff(times) < 0)):
        raise ValueError(
            f"time_average needs (time, level) pairs in order of time, got the time "
            f"{times[back[0] + 1]} after {times[back[0]]}, at position {back[0] + 1}"
        )
    if times[0] == times[-1]:
        raise ValueError(
            f"time_average needs time to pass, got only the time {times[0]}: "
            "end with a pair at the time when the run stops"
        )
    slices = batches * -(-parts_checked(batches) // batches)
    run = run_of(_averages(times - times[0], levels, slices))
    found = replace(batch_estimate(confidence, batches, run), n=len(times), measure="time average")
    caution = run_caution(run, batches, len(times)) if batches > 1 else ""
    mean = levels[0] + (levels[:-1] - levels[0]) @ np.diff(times) / (times[-1] - times[0])
    return cautioned("time_average", replace(found, mean=float(mean)), caution)


@settings_first("sample")
def time_average(
    confidence: float = 0.95, *, batches: int = 20
) -> Fold[tuple[float, float], Estimate]:
    """The mean of (time, level) pairs, each level weighted by how long it holds: to the next time.

    The last pair only ends the run. The interval is that of `batch_means`, on equal stretches of
    time. `batches=1` asks for none, as within a replication. It keeps the pairs.

    >>> time_average(batches=1)([(0, 0), (6, 5), (8, 1), (10, 0)]).mean
    1.2
    """
    confidence = checks.level("confidence", confidence)
    batches = checks.integer("batches", batches, 1, MAX_BATCHES)
    fold = block_fold(Sample.add, Sample, partial(_finish, confidence, batches))
    return with_checks(call(time_average, confidence=confidence, batches=batches), fold, _pairs)


def _pairs(block: Block, name: str, start: int) -> Floats:
    rows = items(block)
    for at, row in enumerate(rows, start):
        if not (isinstance(row, tuple | list | np.ndarray) and len(row) == 2):
            raise TypeError(
                f"{name} needs (time, level) pairs, got {brief(row)} at position {at}: "
                "pass zip(times, levels)"
            )
    columns = (objects(row[side] for row in rows) for side in (0, 1))
    return np.column_stack([finite(column, name, start) for column in columns])
