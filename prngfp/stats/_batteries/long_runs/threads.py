"""Jobs that share one process's memory, on threads or on none."""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from importlib import import_module
from pathlib import Path
from threading import Lock
from typing import Any

Jobs = Sequence[Callable[[], Any]]
Spread = Callable[[Jobs], Callable[[], list[Any]]]  # starts them; its result waits for theirs

MOST_USEFUL = 8  # threads, since the longest job of a batch is about that share of its work
_importing = Lock()


@contextmanager
def threads_for(executor: Executor | None, count: int | None = None) -> Iterator[Spread]:
    """An executor's threads, or else `count` of ours. Beside other processes, one a core."""
    with _importing:  # threads that import parts of one package at once can see it half made
        import_module("scipy.special")
        import_module("scipy.fft")
    count = count or (1 if executor is None else available_cores())
    if isinstance(executor, ThreadPoolExecutor):
        yield partial(_at_once, executor)
    elif count == 1:
        yield _in_turn
    else:
        with ThreadPoolExecutor(min(count, 2 * MOST_USEFUL)) as ours:
            yield partial(_at_once, ours)


def _in_turn(jobs: Jobs) -> Callable[[], list[Any]]:
    return [job() for job in jobs].copy


def _at_once(threads: Executor, jobs: Jobs) -> Callable[[], list[Any]]:
    return partial(list, threads.map(lambda job: job(), jobs))


class InOrder:
    """Jobs that must run one after another, on whichever thread is free."""

    def __init__(self) -> None:
        self._jobs: deque[Callable[[], Any]] = deque()  # the first may be running
        self._changing = Lock()

    def add(self, job: Callable[[], Any]) -> Jobs:
        """What must be started for it to run: nothing, if a thread is already at work on these."""
        with self._changing:
            self._jobs.append(job)
            return [self._run] if len(self._jobs) == 1 else []

    def _run(self) -> None:
        more = True
        while more:
            self._jobs[0]()
            with self._changing:
                self._jobs.popleft()
                more = bool(self._jobs)


def available_cores() -> int:
    """Those that this process may run on, and no more than its container's quota."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    with suppress(OSError, ValueError):  # the quota is "max" if there is none
        quota, period = map(int, Path("/sys/fs/cgroup/cpu.max").read_text("ascii").split())
        return min(cores or 1, -(-quota // period))
    return cores or 1
