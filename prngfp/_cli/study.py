"""`prngfp study`, the main job: does the generator change the tours that an ant colony finds?"""

import argparse
from dataclasses import replace
from functools import partial
from pathlib import Path

import prngfp as pf
from prngfp._cli._pictures import check_picture, save_picture
from prngfp._cli._terminal import (
    PASSED,
    add_table_flags,
    column,
    paragraph,
    remarks,
    show,
    show_json,
    with_flags,
)
from prngfp._support.display import Figure, Table, table_of
from prngfp.aco._engine.metrics import METRICS
from prngfp.aco._sample import SAMPLE_OPTIMUM

_GENERATORS = {
    "PCG64": (pf.pcg64(1), "sound, and the baseline"),
    "MT19937": (pf.mt19937(1), "the Mersenne Twister"),
    "RANDU": (pf.presets.randu(1), "famously flawed"),
    "G1": (pf.lcg(a=127, c=52711, m=87803, seed=111), "a mediocre LCG"),
    "G2": (pf.lcg(a=5, c=7, m=128, seed=4), "a tiny LCG"),
    "G3": (pf.dependent(2**20 - 1), "a countdown"),
}
_TEXTBOOK_SAMPLE = 1000
_READER_FLAGS = ("metric", "columns", "layout", "header", "decimal", "encoding")
_KEY = {
    "generator": "PCG64 is the baseline. G1 to G3 are bad on purpose: see the last table.",
    "period": "How many numbers the generator gives before it repeats.",
    "merit": "How evenly an LCG (linear congruential generator) fills space: 0 is worst, 1 best.",
    "battery": "How many of 23 quick statistical tests it fails. `prngfp test` is much stricter.",
    "mean": "The mean tour length, then its margin of error and the best tour. Shorter is better.",
    "gap": "How far the mean lies above the optimum, the shortest possible tour.",
    "p-value": "The chance of so large a difference from PCG64 by luck, allowing for five tries.",
    "differs": "Whether that chance is below 0.05. It is in doubt if replications reuse numbers.",
}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.description = "Feed an ant colony from good and bad generators, and compare its tours."
    parser.epilog = (
        "examples:\n  prngfp study --plot study.png\n  prngfp study towns.csv --metric lonlat"
    )
    add = parser.add_argument
    add("file", nargs="?", metavar="FILE", help="TSPLIB or a table (default: 38 built-in cities)")
    add("--replications", type=int, default=30, metavar="N", help="per generator (default: 30)")
    add("--optimum", type=float, metavar="L", help="the shortest tour's length, to show gaps")
    add("--plot", type=Path, metavar="FILE", help="save the lengths as a PNG, SVG or PDF picture")
    add("--json", action="store_true", help="print the study as JSON")
    table = parser.add_argument_group("for a table that can be read in several ways")
    add = table.add_argument
    metrics = "euclidean (default), lonlat for degrees, or one of TSPLIB's, such as EUC_2D"
    add("--metric", choices=list(METRICS), metavar="NAME", help=metrics)
    add("--columns", nargs="+", type=column, metavar="C", help="the coordinates, by name or from 0")
    add("--layout", choices=["coordinates", "matrix", "triangle"], help="what the numbers are")
    add_table_flags(table)


def run(options: argparse.Namespace) -> int:
    if options.plot is not None:
        check_picture(options.plot)
    cities = _cities(options)
    built_in = options.file is None
    optimum = SAMPLE_OPTIMUM if built_in and options.optimum is None else options.optimum
    generators = {name: g for name, (g, _) in _GENERATORS.items()}
    study = pf.study.compare(generators, cities, options.replications, optimum=optimum)
    assumed = list(map(with_flags, cities.assumptions))
    if options.json:
        more = {"metric": cities.metric, "assumptions": assumed, "textbook": _textbook_p_values()}
        show_json(study.to_dict() | more)
    else:
        show(_explanation(study, assumed))
    if options.plot is not None:
        save_picture(partial(pf.plot.study, study), options.plot)
    return PASSED


def _cities(options: argparse.Namespace) -> "pf.aco.Instance":
    given = {name: x for name in _READER_FLAGS if (x := getattr(options, name)) is not None}
    if options.file is None:
        if given:
            raise ValueError(f"--{next(iter(given))} says how to read a FILE, and none was given")
        return pf.aco.sample()
    if len(given.get("columns", "xy")) not in (2, 3):
        raise ValueError("--columns takes two or three names or numbers, after the FILE")
    with remarks():  # its warnings repeat the instance's assumptions
        return pf.aco.load(options.file, **given)


def _explanation(study: "pf.study.Study", assumed: list[str]) -> str:
    findings = [*study.conclusion.splitlines(), *study.notes, *(f"Assumed: {x}" for x in assumed)]
    table = replace(table_of(study), notes=())
    key = [f"{term:11}{meaning}" for term, meaning in _KEY.items() if term in table.columns]
    if study.optimum is None:
        key.append("Give --optimum LENGTH to see how far each mean lies above the shortest tour.")
    parts = ["\n".join(paragraph(line, "  ") for line in findings), table.text(), "\n".join(key)]
    return "\n\n".join([*parts, _textbook_table().text()])


def _textbook_p_values() -> dict[str, dict[str, float]]:
    tests = pf.combine(
        chi_square=pf.stats.chi_square(), ks=pf.stats.kolmogorov_smirnov(), runs=pf.stats.runs()
    )

    def p_values(g: pf.Generator) -> dict[str, float]:
        outcomes = tests(pf.take(_TEXTBOOK_SAMPLE)(pf.uniforms(g)))
        return {test: outcome.p_value for test, outcome in outcomes.items()}

    return {name: p_values(g) for name, (g, _) in _GENERATORS.items()}


def _textbook_table() -> Table:
    found = _textbook_p_values()
    return Table(
        ["generator", "what it is", "built by", "chi-square", "KS", "runs"],
        [
            [name, kind, repr(g), *(Figure(f"{p:.3f}") for p in found[name].values())]
            for name, (g, kind) in _GENERATORS.items()
        ],
        f"Three textbook tests: p-values on the first {_TEXTBOOK_SAMPLE:,} values",
    )
