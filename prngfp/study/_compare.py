"""Running one simulation many times on each of several generators."""

import math
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from more_itertools import last

from prngfp import aco, stats, theory
from prngfp._core.generator import Generator, family_of, offset_of
from prngfp._core.stages import take
from prngfp._core.stream import checkpoint, uniforms
from prngfp._support import checks
from prngfp._support.display import brief
from prngfp._support.parallel import check_executor, results
from prngfp._support.progress import progress
from prngfp.study._p_values import holm, mann_whitney
from prngfp.study._starts import Starts, find_starts
from prngfp.study._study import Row, Study, with_optimum
from prngfp.theory._spectral import MAX_MODULUS

Simulation = Callable[[Iterator[float]], float]
Run = tuple[float, int]  # a replication's value, and how many integers it drew

MAX_REPLICATIONS = 10**5


def compare_simulation(
    generators: Mapping[str, Generator],
    simulation: Simulation,
    replications: int = 30,
    executor: Executor | None = None,
    *,
    confidence: float = 0.95,
    significance: float = 0.05,
    spacing: int | None = None,
) -> Study:
    """Run `simulation(uniforms) -> float` on each generator, and compare each with the first.

    Replications start `spacing` integers apart: by default on `substreams`, or spread over a
    shorter period. A generator `differs` when the Mann-Whitney test, with Holm's correction, has
    a p-value below `significance`. Every executor gives the same study.

    >>> import prngfp as pf
    >>> def longest_step(uniforms):
    ...     return max(abs(next(uniforms) - next(uniforms)) for _ in range(20))
    >>> generators = {"pcg64": pf.pcg64(1), "countdown": pf.dependent(10**6)}
    >>> compare_simulation(generators, longest_step).rows["countdown"].differs
    True

    See also: `compare`, `prngfp.replicate`.
    """
    _check_generators(generators)
    checks.function("simulation", simulation)
    replications = checks.integer("replications", replications, 2, MAX_REPLICATIONS)
    check_executor(executor)
    confidence = checks.level("confidence", confidence)
    significance = checks.level("significance", significance)

    plans = {name: find_starts(g, replications, spacing) for name, g in generators.items()}
    runs, batteries = _run_all(simulation, plans, executor)
    samples = {name: tuple(value for value, _ in done) for name, done in runs.items()}
    baseline, *others = samples.values()
    raw = [mann_whitney(sample, baseline) for sample in others]

    def row(name: str, raw_p_value: float, p_value: float) -> Row:
        g, plan = generators[name], plans[name]
        estimate = stats.estimate(confidence)(samples[name])
        reads = max(drawn for _, drawn in runs[name])
        return Row(
            name=name,
            generator=g,
            period=plan.period,
            merit=_merit(g),
            battery=batteries[name],
            values=samples[name],
            mean=estimate.mean,
            interval=estimate.interval,
            gap=None,
            p_value=p_value,
            raw_p_value=raw_p_value,
            differs=p_value < significance,
            spacing=plan.spacing,
            reads=reads,
            overlaps=plan.overlaps(reads),
        )

    rows = {r.name: r for r in map(row, generators, [1.0, *raw], [1.0, *holm(raw)])}
    subject = getattr(simulation, "__name__", "simulation")
    return Study(subject, "value", rows, replications, confidence, significance, None)


def compare(
    generators: Mapping[str, Generator],
    instance: aco.Instance,
    replications: int = 30,
    executor: Executor | None = None,
    *,
    iterations: int = 100,
    optimum: float | None = None,
    confidence: float = 0.95,
    significance: float = 0.05,
    spacing: int | None = None,
    **colony_options: Any,
) -> Study:
    """`compare_simulation` for the best length that `aco.colony` finds in `iterations`.

    Local search hides the generator's effect, so it stays off unless you pass `local_search=`.
    Given the `optimum`, each row has its `gap`.

    >>> import prngfp as pf
    >>> generators = {"pcg64": pf.pcg64(1), "countdown": pf.dependent(2**20 - 1)}
    >>> compare(generators, pf.aco.sample(), replications=10).rows["countdown"].differs
    True

    See also: `prngfp.plot.study`.
    """
    if callable(instance):
        raise TypeError(f"instance must be cities, got {brief(instance)}: use compare_simulation")
    colony = aco.colony(instance, **colony_options)
    iterations = checks.integer("iterations", iterations, 1)
    optimum = None if optimum is None else checks.positive("optimum", optimum)
    run = partial(compare_simulation, confidence=confidence, significance=significance)
    simulation = partial(_best_length, colony, iterations)
    study = run(generators, simulation, replications, executor, spacing=spacing)
    sizes = f"{len(instance):,} cities, {colony.ants:,} ants, {iterations:,} iterations"
    study = replace(study, subject=f"{instance.name or 'Tours'} ({sizes})", quantity="length")
    return study if optimum is None else with_optimum(study, optimum, instance.metric)


def _replication(simulation: Simulation, start: Generator) -> Run:
    stream = uniforms(start)
    result = simulation(stream)
    is_event = isinstance(result, bool | np.bool_)
    value = float(result) if is_event else checks.real("the simulation's result", result)
    return value, offset_of(checkpoint(stream)) - offset_of(start)


def _best_length(colony: aco.Colony, iterations: int, stream: Iterator[float]) -> float:
    length = last(take(iterations)(colony(stream))).best.length
    if length == math.inf:
        raise ValueError(f"no tour was found in {iterations} iterations: each used a missing edge")
    return length


def _run_all(
    simulation: Simulation, plans: Mapping[str, Starts], executor: Executor | None
) -> tuple[dict[str, list[Run]], dict[str, stats.Report]]:
    """Each generator's replications and battery, all handed to the executor at once."""
    places = [(name, i) for name, plan in plans.items() for i in range(len(plan.generators))]
    jobs: list[Callable[[], Any]] = [
        *(partial(_replication, simulation, plans[name].generators[i]) for name, i in places),
        *(partial(stats.quick, plan.generators[0]) for plan in plans.values()),
    ]
    runs: dict[str, list[Run]] = {name: [] for name in plans}
    batteries = {}
    with closing(results(jobs, executor)) as done, progress("study", len(jobs)) as report:
        for count, (name, i) in enumerate(places):
            report(count, name)
            try:
                runs[name].append(next(done))
            except Exception as error:
                raise RuntimeError(
                    f"replication {i} of {name!r}, whose generator is "
                    f"{plans[name].generators[i]!r}, failed: {type(error).__name__}: {error}"
                ) from error
        for count, name in enumerate(plans, len(places)):
            report(count, f"battery on {name}")
            batteries[name] = next(done)
    return runs, batteries


def _merit(g: Generator) -> float | None:
    known = g.parameters
    applies = known and known["m"] <= MAX_MODULUS
    return theory.spectral(a=known["a"], m=known["m"]).merit if applies else None


def _check_generators(generators: Mapping[str, Generator]) -> None:
    wanted = 'generators must map names to generators, as in {"pcg64": pf.pcg64(1)}'
    if not isinstance(generators, Mapping) or not all(isinstance(n, str) for n in generators):
        raise TypeError(f"{wanted}, got {brief(generators)}")
    if not generators:
        raise ValueError(f"{wanted}, got none")
    for name, g in generators.items():
        family_of(g, f"generators[{name!r}]")
