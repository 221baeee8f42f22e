"""Running one simulation many times on each of several generators."""

import math
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from typing import Any, overload

from more_itertools import last

from prngfp import aco, stats, theory
from prngfp._core.generator import Generator, family_of
from prngfp._core.stages import take
from prngfp._core.stream import uniforms
from prngfp._support import checks
from prngfp._support.display import brief
from prngfp._support.parallel import check_executor
from prngfp.study._replications import MAX_REPLICATIONS, Studies, check_names, per_output, run_all
from prngfp.study._starts import find_starts
from prngfp.study._student import interval, mean_of
from prngfp.study._study import Row, Study, with_optimum
from prngfp.study._usage import usage_of
from prngfp.study._verdicts import Sample, Verdict, judge_against_exact, judge_against_first
from prngfp.theory._spectral import MAX_MODULUS

Simulation = Callable[[Any], Any]  # from a stream of uniforms to a number, or a dict of them


@overload
def compare_simulation(
    generators: Mapping[str, Generator],
    simulation: Callable[[Iterator[float]], float],
    replications: int = ...,
    executor: Executor | None = ...,
    *,
    confidence: float = ...,
    significance: float = ...,
    spacing: int | None = ...,
    exact: float | None = ...,
) -> Study: ...
@overload
def compare_simulation(
    generators: Mapping[str, Generator],
    simulation: Callable[[Iterator[float]], Mapping[Any, float]],
    replications: int = ...,
    executor: Executor | None = ...,
    *,
    confidence: float = ...,
    significance: float = ...,
    spacing: int | None = ...,
    exact: Mapping[Any, float] | None = ...,
) -> Studies: ...
def compare_simulation(
    generators: Mapping[str, Generator],
    simulation: Simulation,
    replications: int = 30,
    executor: Executor | None = None,
    *,
    confidence: float = 0.95,
    significance: float = 0.05,
    spacing: int | None = None,
    exact: float | Mapping[Any, float] | None = None,
) -> Any:
    """Run `simulation(uniforms) -> float` on each generator, and compare each with the first.

    Replications start `spacing` integers apart: by default on `substreams`, or spread over a
    shorter period. A generator `differs` when the Mann-Whitney test, with Holm's correction, has
    a p-value below `significance`. Given the `exact` answer, it tests each generator's mean
    against that instead, the first included. Every executor gives the same study.

    The result is a `Study`. If the simulation returns dicts, it is a dict with one for each key,
    and `exact` is a dict of the answers that are known.

    >>> import prngfp as pf
    >>> def longest_step(uniforms):
    ...     return max(abs(next(uniforms) - next(uniforms)) for _ in range(20))
    >>> generators = {"pcg64": pf.pcg64(1), "countdown": pf.dependent(10**6)}
    >>> compare_simulation(generators, longest_step).rows["countdown"].differs
    True

    See also: `compare`, `compare_designs`, `prngfp.replicate`.
    """
    check_names("generators", generators, "generators", '{"pcg64": pf.pcg64(1)}')
    for name, g in generators.items():
        if not isinstance(name, str):
            raise TypeError(f"generators must be named by strings, got the name {brief(name)}")
        family_of(g, f"generators[{name!r}]")
    checks.function("simulation", simulation)
    replications = checks.integer("replications", replications, 2, MAX_REPLICATIONS)
    check_executor(executor)
    confidence = checks.level("confidence", confidence)
    significance = checks.level("significance", significance)
    answers = exact if isinstance(exact, Mapping) else {} if exact is None else {None: exact}
    answers = {key: checks.real("exact", answer) for key, answer in answers.items()}

    plans = {name: find_starts(g, replications, spacing) for name, g in generators.items()}
    model = partial(_on_uniforms, simulation)
    runs, batteries = run_all(
        {name: (model, plan.generators) for name, plan in plans.items()},
        {f"battery on {name}": partial(stats.quick, g) for name, g in generators.items()},
        executor,
        "The model receives a stream of uniforms, u. Use next(u), pf.split(u, ...) or "
        "pf.as_numpy(u), or, where a generator is needed, begin with g = pf.checkpoint(u).",
    )
    usages = {name: usage_of(plans[name], run.draws) for name, run in runs.items()}
    first = next(iter(runs.values())).values[0]
    if not answers.keys() <= (first.keys() if isinstance(first, dict) else {None}):
        raise ValueError(
            f"exact must be laid out as a result, such as {brief(first)}, got {brief(exact)}"
        )

    def row(name: str, values: Sample, battery: stats.Report, verdict: Verdict) -> Row:
        g, plan = generators[name], plans[name]
        mean, usage = mean_of(values), usages[name]
        return Row(
            name=name,
            generator=g,
            period=plan.period,
            merit=_merit(g),
            battery=battery,
            values=values,
            mean=mean.value,
            interval=interval(mean, confidence),
            gap=None,
            p_value=verdict.p_value,
            raw_p_value=verdict.raw_p_value,
            differs=verdict.p_value < significance,
            spacing=plan.spacing,
            reads=usage.reads,
            overlaps=usage.overlaps,
            detectable=verdict.detectable,
            doubt=verdict.doubt,
        )

    def study(values: dict[str, Sample], output: Any) -> Study:
        answer, samples = answers.get(output), list(values.values())
        judge = (
            judge_against_first if answer is None else partial(judge_against_exact, exact=answer)
        )
        verdicts = judge(samples, list(usages.values()), significance)
        rows = {r.name: r for r in map(row, generators, samples, batteries, verdicts)}
        subject = getattr(simulation, "__name__", "simulation")
        settings = replications, confidence, significance, None
        return Study(subject, "value", rows, *settings, exact=answer, _usages=usages)

    return per_output(study, runs)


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
    study: Study = run(generators, simulation, replications, executor, spacing=spacing)
    sizes = f"{len(instance):,} cities, {colony.ants:,} ants, {iterations:,} iterations"
    study = replace(study, subject=f"{instance.name or 'Tours'} ({sizes})", quantity="length")
    return study if optimum is None else with_optimum(study, optimum, instance.metric)


def _on_uniforms(simulation: Simulation, g: Generator) -> Any:
    return simulation(uniforms(g))


def _best_length(colony: aco.Colony, iterations: int, stream: Iterator[float]) -> float:
    length = last(take(iterations)(colony(stream))).best.length
    if length == math.inf:
        raise ValueError(f"no tour was found in {iterations} iterations: each used a missing edge")
    return length


def _merit(g: Generator) -> float | None:
    known = g.parameters
    applies = known and known["m"] <= MAX_MODULUS
    return theory.spectral(a=known["a"], m=known["m"]).merit if applies else None
