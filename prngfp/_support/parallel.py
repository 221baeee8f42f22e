"""Jobs on any `concurrent.futures.Executor`, or on none."""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sized
from concurrent.futures import Executor, Future
from functools import partial
from typing import Any, TypeVar
from uuid import uuid4

from prngfp._support.display import brief
from prngfp._support.warn import Line, run_as_if_at, users_line

R = TypeVar("R")

_MOST_AHEAD = 1000


def results(jobs: Iterable[Callable[[], R]], executor: Executor | None) -> Generator[R, None, None]:
    """Each job's result, in order. Jobs not yet started are dropped when the reader stops.

    That includes Ctrl-C or an error while they are still being submitted. A list is submitted at
    once. Other jobs, which may be endless, run ahead by two for each core, or by a quarter of
    those done, so that a cluster fills too.
    """
    if executor is None:
        yield from (job() for job in jobs)
        return
    futures: deque[Future[R]] = deque()
    batch = uuid4().hex
    line = users_line()
    ahead = len(jobs) if isinstance(jobs, Sized) else 2 * (os.cpu_count() or 1)
    try:
        for number, job in enumerate(_or_error(jobs)):
            futures.append(executor.submit(_job, job, line, f"{batch} {number}"))
            if len(futures) > max(ahead, min(number // 5, _MOST_AHEAD)):
                yield futures[0].result()
                futures.popleft()
        yield from (future.result() for future in futures)
    finally:
        for future in futures:
            future.cancel()


def _or_error(jobs: Iterable[Callable[[], R]]) -> Iterator[Callable[[], R]]:
    """An error in making a job becomes the last job, so that the results before it still come."""
    try:
        yield from jobs
    except Exception as error:
        yield partial(_raise, error)


def _raise(error: Exception) -> Any:
    raise error


def _job(job: Callable[[], R], line: Line, _unique_key: str) -> R:
    # Dask answers a call with the result or failure of an equal one. This key makes it unique.
    return run_as_if_at(line, job)


def check_executor(executor: Executor | None) -> None:
    if executor is not None and not isinstance(executor, Executor):
        raise TypeError(
            "executor must be None or a concurrent.futures.Executor (for Dask, "
            f"client.get_executor()), got {brief(executor)}"
        )
