"""Timing shared by the benchmarks. Each `bench_*.py` has `run()`, which yields `Ratio`s."""

import os
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial


@dataclass(frozen=True)
class Ratio:
    """How many times faster than `peer` we are, from two times taken in the same run."""

    case: str
    peer: str
    ours_seconds: float
    peer_seconds: float
    target: float | None = None
    mkl_seconds: float | None = None  # Intel's library on the same job, where it is installed

    @property
    def ratio(self):
        return self.peer_seconds / self.ours_seconds

    def __str__(self):
        verdict = "" if self.target is None else f"target {self.target:g}x"
        if self.target is not None and self.ratio < self.target:
            verdict += ", MISSED"
        mkl = f" MKL {self.peer_seconds / self.mkl_seconds:.2f}x |" if self.mkl_seconds else ""
        return (
            f"| {self.case} | {self.ours_seconds * 1e3:,.1f} ms | {self.peer} "
            f"| {self.peer_seconds * 1e3:,.1f} ms | {self.ratio:.2f}x | {verdict} |{mkl}"
        )


def seconds(job):
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


def race(case, ours: Callable, peer_name, peer: Callable, target=None, repeats=7, mkl=None):
    """The best of `repeats` alternating runs of each side, after one run to warm up."""
    sides = [ours, peer, mkl] if mkl else [ours, peer]
    _, *times = ([seconds(side) for side in sides] for _ in range(1 + repeats))
    ours_seconds, peer_seconds, *mkl_seconds = map(min, zip(*times, strict=True))
    return Ratio(case, peer_name, ours_seconds, peer_seconds, target, *mkl_seconds)


def from_mkl(method, *args, **kwargs):
    """A job for that method of MKL's MT19937, its default. None without `mkl_random`."""
    os.environ.setdefault("MKL_THREADING_LAYER", "SEQUENTIAL")
    try:
        from mkl_random import MKLRandomState
    except ImportError:
        return None
    return partial(getattr(MKLRandomState(1, brng="MT19937"), method), *args, **kwargs)
