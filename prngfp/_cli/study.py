"""The main job: does the generator change the tours that an ant colony finds?"""

import argparse
import sys
from pathlib import Path

import prngfp as pf
from prngfp._support.display import Figure, Table
from prngfp._support.extras import require
from prngfp.aco._sample import SAMPLE_OPTIMUM

_GENERATORS = {
    "PCG64": pf.pcg64(1),
    "MT19937": pf.mt19937(1),
    "RANDU": pf.presets.randu(1),
    "G1": pf.lcg(a=127, c=52711, m=87803, seed=111),
    "G2": pf.lcg(a=5, c=7, m=128, seed=4),
    "G3": pf.dependent(2**20 - 1),
}
_TEXTBOOK_SAMPLE = 1000


def configure(parser: argparse.ArgumentParser) -> None:
    parser.description = "Feed an ant colony from good and bad generators, and compare its tours."
    add = parser.add_argument
    add("file", nargs="?", metavar="FILE", help="TSPLIB or a table (default: 38 built-in cities)")
    add("--replications", type=int, default=30, metavar="N", help="per generator (default: 30)")
    add("--optimum", type=float, metavar="L", help="the shortest tour's length, to show gaps")
    add("--plot", type=Path, metavar="FILE", help="save the lengths as a PNG, SVG or PDF picture")
    parser.set_defaults(run=_run)


def _run(options: argparse.Namespace) -> None:
    if options.plot is not None:
        _check_picture(options.plot)
    built_in = options.file is None
    cities = pf.aco.sample() if built_in else pf.aco.load(options.file)
    optimum = SAMPLE_OPTIMUM if built_in and options.optimum is None else options.optimum
    study = pf.study.compare(_GENERATORS, cities, options.replications, optimum=optimum)
    text, encoding = f"{_textbook_tests().text()}\n\n{study}", sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding), flush=True)
    if options.plot is not None:
        _save_picture(study, options.plot)


def _textbook_tests() -> Table:
    tests = pf.combine(
        chi_square=pf.stats.chi_square(), ks=pf.stats.kolmogorov_smirnov(), runs=pf.stats.runs()
    )

    def p_values(g: pf.Generator) -> list[Figure]:
        outcomes = tests(pf.take(_TEXTBOOK_SAMPLE)(pf.uniforms(g))).values()
        return [Figure(f"{outcome.p_value:.3f}") for outcome in outcomes]

    return Table(
        ["generator", "built by", "chi-square", "KS", "runs"],
        [[name, repr(g), *p_values(g)] for name, g in _GENERATORS.items()],
        f"Three textbook tests: p-values on the first {_TEXTBOOK_SAMPLE:,} values",
    )


def _check_picture(path: Path) -> None:
    """Refuse now what could only fail once the study has run."""
    require("matplotlib", "plot", "--plot")
    from matplotlib.backend_bases import FigureCanvasBase

    if path.suffix[1:].lower() not in FigureCanvasBase.get_supported_filetypes():
        raise ValueError(f"--plot must name a picture, such as study.png, got {str(path)!r}")
    if not path.parent.is_dir():
        raise ValueError(f"--plot names the folder {str(path.parent)!r}, which does not exist")


def _save_picture(study: "pf.study.Study", path: Path) -> None:
    from matplotlib.figure import Figure as Picture

    picture = Picture(figsize=(8, 4), layout="constrained")
    pf.plot.study(study, ax=picture.add_subplot())
    picture.savefig(path, dpi=150)
