"""Running a study's jobs on an executor, with progress, and with errors that say where."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import closing
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np

from prngfp._core.generator import Generator
from prngfp._support import checks
from prngfp._support.display import brief, html_text
from prngfp._support.parallel import results
from prngfp._support.progress import progress
from prngfp.stats import Estimate
from prngfp.stats._estimates.each import ByOutput, check_outputs
from prngfp.study._usage import Draws, count_draws

Model = Callable[[Generator], Any]  # which gives a number, or a dict of them
S = TypeVar("S")

MAX_REPLICATIONS = 10**5


class Replications(NamedTuple):
    values: tuple[Any, ...]
    draws: tuple[Draws, ...]


def run_all(
    models: Mapping[Any, tuple[Model, Sequence[Generator]]],
    extras: Mapping[str, Callable[[], Any]],
    executor: Executor | None,
    argument: str,
) -> tuple[dict[Any, Replications], list[Any]]:
    """Each model on each of its starts, and then the `extras`, all handed over at once.

    `argument` says what a model receives, for one that seems to expect something else.
    """
    places = [(name, k, g) for name, (_, starts) in models.items() for k, g in enumerate(starts)]
    jobs: list[Callable[[], Any]] = [
        *(partial(_replication, models[name][0], g) for name, _, g in places),
        *extras.values(),
    ]
    runs: dict[Any, list[Any]] = {name: [] for name in models}
    others = []
    with closing(results(jobs, executor)) as done, progress("study", len(jobs)) as report:
        for count, (name, k, g) in enumerate(places):
            report(count, str(name))
            try:
                runs[name].append(next(done))
                _check_alike(runs[name][-1][0], runs[places[0][0]][0][0])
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


def per_output(
    study: Callable[[dict[Any, tuple[float, ...]], Any], S], runs: Mapping[Any, Replications]
) -> "S | Studies":
    """`study(values by name, None)`, or if the models gave dicts, a study for each key."""
    first = next(iter(runs.values())).values[0]
    if not isinstance(first, dict):
        return study({name: run.values for name, run in runs.items()}, None)

    def values_of(key: Any) -> dict[Any, tuple[float, ...]]:
        return {name: tuple(outputs[key] for outputs in run.values) for name, run in runs.items()}

    return Studies({key: study(values_of(key), key) for key in first})


class Studies(ByOutput):
    """A dict from each output's name to its study."""

    @property
    def rows(self) -> list[dict[str, Any]]:
        """A flat dict for each row of each study, as `pandas.DataFrame` accepts."""
        studies = self.to_dict().items()
        return [{"output": key, **row} for key, study in studies for row in study["rows"]]

    def __repr__(self) -> str:
        return "\n\n".join(f"Output: {key}\n{study!r}" for key, study in self.items())

    def _repr_html_(self) -> str:
        return "".join(f"<h4>{html_text(str(k))}</h4>{x._repr_html_()}" for k, x in self.items())


def check_names(name: str, value: Mapping[Any, Any], kind: str, example: str) -> None:
    wanted = f"{name} must map names to {kind}, as in {example}"
    if not isinstance(value, Mapping):
        raise TypeError(f"{wanted}, got {brief(value)}")
    if not value:
        raise ValueError(f"{wanted}, got none")


def _replication(model: Model, start: Generator) -> tuple[Any, Draws]:
    result, draws = count_draws(model, start)
    if isinstance(result, Mapping) and result:
        return {key: _number(f"the output {brief(key)}", x) for key, x in result.items()}, draws
    return _number("the simulation's result", result), draws


def _number(name: str, value: Any) -> float:
    if isinstance(value, Estimate):
        raise ValueError(f"{name} must be a number, got an Estimate: return its .mean")
    return float(value) if isinstance(value, bool | np.bool_) else checks.real(name, value)


def _check_alike(result: Any, first: Any) -> None:
    if isinstance(result, dict) and isinstance(first, dict):
        check_outputs(result, first)
    elif isinstance(result, dict) or isinstance(first, dict):
        raise ValueError(
            f"all results or none must be dicts, got {brief(result)} after {brief(first)}"
        )
