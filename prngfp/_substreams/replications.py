"""Replications: a model, mapped over the substreams of a generator."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from contextlib import closing
from functools import partial
from itertools import count, islice
from typing import Any, TypeVar

from prngfp._core.blocks import endless, with_label
from prngfp._core.generator import Generator, provenance_of, with_observer
from prngfp._substreams.substreams import MAX_REPLICATIONS, substreams
from prngfp._support import checks
from prngfp._support.display import brief
from prngfp._support.parallel import check_executor, results
from prngfp._support.warn import warn

R = TypeVar("R")

SAME_START = (
    "Two streams of the model began at one place, so they hold the same numbers. Unless that is "
    'meant, give each its own generator, as in a, b = pf.split(g, "arrivals", "service").'
)


def replications(
    f: Callable[[Generator], R],
    g: Generator | Iterator[Any],
    executor: Executor | None = None,
    *,
    start: int = 0,
    spacing: int | None = None,
) -> Iterator[R]:
    """`map(f, substreams(g))`: an endless stream, in the same order on any executor.

    It begins at the replication `start`, so a study can resume. An executor works a few
    replications ahead of the reader. An error in `f` comes when its turn does.

    >>> import prngfp as pf
    >>> runs = replications(lambda g: max(pf.take(3)(pf.uniforms(g))), pf.pcg64(1))
    >>> found = pf.stats.estimate_until(0.02)(runs)
    >>> found.converged, abs(found.mean - 0.75) < 0.02
    (True, True)

    See also: `replicate`, `prngfp.stats.each`.
    """
    checks.function("f", f)
    check_executor(executor)
    start = checks.integer("start", start, 0, MAX_REPLICATIONS)
    starts = islice(substreams(g, spacing=spacing), start, None)
    runs = _run(f, starts, executor, start)
    return with_label(runs, f"replications({brief(f)}, {g!r})", endless)


def replicate(
    f: Callable[[Generator], R],
    g: Generator | Iterator[Any],
    n: int,
    executor: Executor | None = None,
    *,
    spacing: int | None = None,
) -> list[R]:
    """The first `n` of `replications`, as a list: `f(s)` for each substream `s` of `g`.

    An error in `f` comes through with a note naming the replication and its generator.

    >>> import prngfp as pf
    >>> replicate(lambda s: next(pf.integers(s)), pf.lcg(a=5, c=1, m=16, seed=5), 3, spacing=4)
    [10, 6, 2]

    See also: `substreams`, `prngfp.study.compare`.
    """
    checks.function("f", f)
    check_executor(executor)
    stream = substreams(g, spacing=spacing)
    starts = list(islice(stream, checks.integer("n", n, 0, MAX_REPLICATIONS)))
    return list(_run(f, starts, executor, 0))


def _run(
    f: Callable[[Generator], R],
    starts: Iterable[Generator],
    executor: Executor | None,
    first: int,
) -> Iterator[R]:
    """`starts` is a list, or else the endless stream that begins with the replication `first`."""
    waiting: deque[tuple[int, Generator]] = deque()

    def job(number: int, g: Generator) -> Callable[[], tuple[R, bool]]:
        waiting.append((number, g))
        return partial(_replication, f, g, number == first)

    jobs, is_list = map(job, count(first), starts), isinstance(starts, list)
    try:
        with closing(results(list(jobs) if is_list else jobs, executor)) as done:
            for result, began_twice in done:
                waiting.popleft()
                if began_twice:
                    warn(SAME_START)
                yield result
    except Exception as error:
        for number, g in islice(waiting, 1):
            resume = "" if is_list else f": pass start={number} to resume from it"
            error.add_note(f"in replication {number}, whose generator is {g!r}{resume}")
        raise


def _replication(f: Callable[[Generator], R], g: Generator, watched: bool) -> tuple[R, bool]:
    """`f(g)`, and whether it drew two streams from one generator, if it is `watched` for that."""
    uses: list[tuple[Generator, Any]] = []

    def observe(source: Generator, position: Any) -> None:
        if len(uses) < 256:
            uses.append((source, position))

    result = f(with_observer(g, observe) if watched and not provenance_of(g).observer else g)
    drawn = [id(source) for source, position in uses if not position or position() != source]
    return result, len(set(drawn)) < len(drawn)
