"""Jobs on any `concurrent.futures.Executor`, or on none."""

from collections.abc import Callable, Generator, Sequence
from concurrent.futures import Executor
from typing import TypeVar

from prngfp._support.display import brief

R = TypeVar("R")


def results(jobs: Sequence[Callable[[], R]], executor: Executor | None) -> Generator[R, None, None]:
    """Each job's result, in order. Jobs not yet started are dropped when the reader stops."""
    if executor is None:
        yield from (job() for job in jobs)
        return
    futures = [executor.submit(job) for job in jobs]
    try:
        yield from (future.result() for future in futures)
    finally:
        for future in futures:
            future.cancel()


def check_executor(executor: Executor | None) -> None:
    if executor is not None and not isinstance(executor, Executor):
        raise TypeError(
            "executor must be None or a concurrent.futures.Executor (for Dask, "
            f"client.get_executor()), got {brief(executor)}"
        )
