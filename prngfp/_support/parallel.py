"""Jobs on any `concurrent.futures.Executor`, or on none."""

from collections.abc import Callable, Generator, Sequence
from concurrent.futures import Executor, Future
from typing import TypeVar
from uuid import uuid4

from prngfp._support.display import brief
from prngfp._support.warn import Line, run_as_if_at, users_line

R = TypeVar("R")


def results(jobs: Sequence[Callable[[], R]], executor: Executor | None) -> Generator[R, None, None]:
    """Each job's result, in order. Jobs not yet started are dropped when the reader stops.

    That includes Ctrl-C or an error while they are still being submitted.
    """
    if executor is None:
        yield from (job() for job in jobs)
        return
    futures: list[Future[R]] = []
    batch = uuid4().hex
    line = users_line()
    try:
        for number, job in enumerate(jobs):
            futures.append(executor.submit(_job, job, line, f"{batch} {number}"))
        yield from (future.result() for future in futures)
    finally:
        for future in futures:
            future.cancel()


def _job(job: Callable[[], R], line: Line, _unique_key: str) -> R:
    # Dask answers a call with the result or failure of an equal one. This key makes it unique.
    return run_as_if_at(line, job)


def check_executor(executor: Executor | None) -> None:
    if executor is not None and not isinstance(executor, Executor):
        raise TypeError(
            "executor must be None or a concurrent.futures.Executor (for Dask, "
            f"client.get_executor()), got {brief(executor)}"
        )
