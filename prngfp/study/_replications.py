"""Running a study's jobs on an executor, with progress, and with errors that say where."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import closing
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from prngfp._core.generator import Generator
from prngfp._support import checks
from prngfp._support.display import brief
from prngfp._support.parallel import results
from prngfp._support.progress import progress
from prngfp.study._usage import Draws, count_draws

Model = Callable[[Generator], float]

MAX_REPLICATIONS = 10**5


class Replications(NamedTuple):
    values: tuple[float, ...]
    draws: tuple[Draws, ...]


def run_all(
    models: Mapping[str, tuple[Model, Sequence[Generator]]],
    extras: Mapping[str, Callable[[], Any]],
    executor: Executor | None,
    argument: str,
) -> tuple[dict[str, Replications], list[Any]]:
    """Each model on each of its starts, and then the `extras`, all handed over at once.

    `argument` says what a model receives, for one that seems to expect something else.
    """
    places = [(name, k, g) for name, (_, starts) in models.items() for k, g in enumerate(starts)]
    jobs: list[Callable[[], Any]] = [
        *(partial(_replication, models[name][0], g) for name, _, g in places),
        *extras.values(),
    ]
    runs: dict[str, list[Any]] = {name: [] for name in models}
    others = []
    with closing(results(jobs, executor)) as done, progress("study", len(jobs)) as report:
        for count, (name, k, g) in enumerate(places):
            report(count, name)
            try:
                runs[name].append(next(done))
            except Exception as error:
                hint = f"\n{argument}" if isinstance(error, TypeError | AttributeError) else ""
                raise RuntimeError(
                    f"replication {k} of {name!r}, whose generator is {g!r}, failed: "
                    f"{type(error).__name__}: {error}{hint}"
                ) from error
        for count, label in enumerate(extras, len(places)):
            report(count, label)
            others.append(next(done))
    return {name: Replications(*zip(*run, strict=True)) for name, run in runs.items()}, others


def check_names(name: str, value: Mapping[str, Any], kind: str, example: str) -> None:
    wanted = f"{name} must map names to {kind}, as in {example}"
    if not isinstance(value, Mapping):
        raise TypeError(f"{wanted}, got {brief(value)}")
    for key in value:
        if not isinstance(key, str):
            raise TypeError(f"{wanted}, got the name {brief(key)}, which is not a string")
    if not value:
        raise ValueError(f"{wanted}, got none")


def _replication(model: Model, start: Generator) -> tuple[float, Draws]:
    result, draws = count_draws(model, start)
    is_event = isinstance(result, bool | np.bool_)
    return float(result) if is_event else checks.real("the simulation's result", result), draws
