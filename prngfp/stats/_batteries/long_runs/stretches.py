"""Stretches of several rounds, which workers make or read for themselves."""

import hashlib
import math
import pickle
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from importlib import import_module
from itertools import islice, pairwise
from threading import Event
from uuid import uuid4

from prngfp._support.warn import warn
from prngfp.stats._batteries.long_runs.allocator import freed_memory_kept
from prngfp.stats._batteries.long_runs.fingerprint import fingerprint
from prngfp.stats._batteries.long_runs.reading import TIME_RAN_OUT, Part, Watch, read_rounds
from prngfp.stats._batteries.long_runs.threads import threads_for
from prngfp.stats._batteries.long_runs.totals import NOTHING, Rounds, add
from prngfp.stats._batteries.supply import Supply, can_skip
from prngfp.stats._toolkit.merging import compact

_LONGEST = 16  # rounds in a stretch
_AHEAD = 1024  # stretches that are submitted and not yet merged

abandoned = Event()  # set in a worker whose results nobody wants any more


def stretch_length(rounds: int) -> int:
    """The rounds in a stretch. It grows with the run, so less travels, but so does their number.

    >>> [stretch_length(n) for n in (4, 16, 64, 1024, 2**20)]
    [1, 2, 4, 16, 16]
    """
    return min(1 << max((rounds.bit_length() - 3) // 2, 0), _LONGEST)


def stretches(start: int, stops: Sequence[int], length: int) -> Iterator[tuple[int, int]]:
    """The first word of each and the one after its last. None passes one of the `stops`."""
    for first, stop in pairwise([start, *(stop for stop in stops if stop > start)]):
        yield from ((at, min(at + length, stop)) for at in range(first, stop, length))


def source_for_workers(supply: Supply, executor: Executor | None) -> bytes | None:
    """The way to reopen the source, if workers are other processes and can be given it."""
    if executor is None or isinstance(executor, ThreadPoolExecutor) or not can_skip(supply):
        return None
    for pickler in ("cloudpickle", "pickle"):  # the first comes with Dask, and takes lambdas too
        with suppress(Exception):
            return bytes(import_module(pickler).dumps(supply.reopen))
    return None


def identity(supply: Supply, rounds: Rounds) -> str:
    """A hash of the source and the tests, on which a worker must agree with us."""
    return hashlib.sha256(f"{fingerprint(supply)} {rounds.settings()}".encode()).hexdigest()


class _Unreachable(Exception):
    pass


def _test_stretch(
    source: bytes, head: str, rounds: Rounds, start: int, stop: int, _ticket: str
) -> Part:
    """What a worker runs. Dask would answer an equal call from memory, but for the ticket."""
    try:
        reopen = pickle.loads(source)
        found = identity(reopen(0), rounds)
    except Exception as error:
        raise _Unreachable(f"a worker cannot open the source: {error}") from None
    if found != head:
        raise _Unreachable("a worker has another version of prngfp, or another source at that path")
    supply, totals = reopen(start // rounds.words * rounds.integers), NOTHING
    with freed_memory_kept(), threads_for(None) as spread:
        for part in read_rounds(
            supply,
            rounds,
            rounds.entries(stop),
            start,
            [stop],
            Watch(show=_stop_if_abandoned),
            spread,
        ):
            totals = add(totals, part.totals)
    return Part(totals._replace(summaries=compact(totals.summaries)), part.ending)


def _stop_if_abandoned(_words: int) -> None:
    if abandoned.is_set():
        raise CancelledError


def _submit(executor: Executor, job: Callable[..., Part], span: tuple[int, int]) -> Future[Part]:
    try:
        return executor.submit(job, *span, uuid4().hex)
    except Exception as error:  # each executor has its own way to say that it is closed
        refused: Future[Part] = Future()
        refused.set_exception(_Unreachable(error))
        return refused


class Workers:
    """Stretches that are being tested elsewhere."""

    def __init__(
        self,
        executor: Executor,
        source: bytes,
        head: str,
        rounds: Rounds,
        spans: Iterator[tuple[int, int]],
    ) -> None:
        job = partial(_test_stretch, source, head, rounds)
        self._futures = (_submit(executor, job, span) for span in spans)
        self._submitted: deque[Future[Part]] = deque()

    def start(self) -> None:
        self._submitted.extend(islice(self._futures, _AHEAD - len(self._submitted)))

    def parts(self, watch: Watch) -> Iterator[Part]:
        """Each stretch's part, in order. They end early, with a warning, if the workers fail."""
        self.start()
        while self._submitted:
            try:
                left = watch.left()
                part = self._submitted[0].result(None if left == math.inf else max(left, 0))
            except TimeoutError:
                part = Part(NOTHING, TIME_RAN_OUT)
            except (_Unreachable, BrokenExecutor, CancelledError) as error:
                warn(f"The rest was tested in this process: {str(error) or 'the workers are gone'}")
                return
            yield part
            self._submitted.popleft()
            self.start()

    def close(self) -> None:
        for future in self._submitted:
            future.cancel()
