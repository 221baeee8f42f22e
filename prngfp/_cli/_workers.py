"""The other processes that `prngfp test` gives stretches of its source to."""

import os
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from multiprocessing import get_context, parent_process
from typing import Any

from prngfp.stats._batteries.long_runs.stretches import abandoned, stretch_length
from prngfp.stats._batteries.long_runs.threads import MOST_USEFUL

_CONNECTING_SECONDS = 10
_MOST_ON_WINDOWS = 61  # processes in a pool


@contextmanager
def processes(jobs: int, rounds: int) -> Iterator[Executor | None]:
    """A pool, if it would finish before threads. It starts nothing until it is given work."""
    # In rounds' time. Threads wait for one another a little, and processes for the last stretch.
    by_threads = rounds / min(jobs, MOST_USEFUL) * 1.1
    by_processes = rounds / jobs + stretch_length(rounds) / 2 + 1
    if jobs == 1 or by_threads <= by_processes:
        yield None
        return
    context = get_context("spawn")
    watched, held = context.Pipe(duplex=False)
    count = min(jobs, _MOST_ON_WINDOWS) if sys.platform == "win32" else jobs
    with ProcessPoolExecutor(count, context, _become_worker, (watched,)) as pool, watched, held:
        yield pool


def _become_worker(watched: Any) -> None:
    """A worker drops its work when the command's end of the pipe closes."""

    def end_with_the_command() -> None:
        with suppress(EOFError, OSError):
            watched.recv()
        # Exiting now could cut a result short, and the pool would wait for the rest for ever.
        abandoned.set()
        if command := parent_process():
            command.join()  # if it was killed, nothing else tells the worker to end
        os.kill(os.getpid(), signal.SIGTERM)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.stdout = sys.stderr
    threading.Thread(target=end_with_the_command, daemon=True).start()


@contextmanager
def cluster(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ModuleNotFoundError:
        raise ValueError('--cluster needs Dask: pip install "dask[distributed]"') from None
    if not address.strip():  # Dask would start a cluster of its own
        raise ValueError("--cluster must be a scheduler's address, such as tcp://10.0.0.5:8786")
    connect: Any = Client
    try:
        client = connect(address, timeout=_CONNECTING_SECONDS, set_as_default=False)
    except Exception as error:
        raise ValueError(f"--cluster {address} reaches no Dask scheduler: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=3 * _CONNECTING_SECONDS)
        except TimeoutError:
            raise ValueError(f"the Dask scheduler at {address} has no workers") from None
        yield client.get_executor()
