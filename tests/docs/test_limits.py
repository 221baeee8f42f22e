"""docs/limits.md quotes the limits that the code's shared constants set."""

import re
from pathlib import Path
from pkgutil import resolve_name

import pytest

PAGE = (Path(__file__).parents[2] / "docs" / "limits.md").read_text(encoding="utf-8")
UNITS = {"": 1, "KiB": 2**10, "MiB": 2**20}
# How a row starts, and the constants that it must quote.
ROWS = {
    "`jump` and": "_proofs.shortcuts:MAX_PLAIN_STEPS,MAX_COMPILED_STEPS",
    "`to_array`": "_core.stages:MAX_ARRAY,MAX_ARRAY_OF_UNKNOWN_LENGTH",
    "`write_bytes`": "_interop.bits:MAX_WASTED",
    "One call": "_interop.callbacks.stuck_loops:MAX_DRAWN,SLOW_DRAWN,SLOW_SECONDS",
    "Tracing": "_trace.program:MAX_WORDS _trace.interpreter:MAX_INSTRUCTIONS",
    "A `while`": "_trace.interpreter:MAX_TURNS",
    "`adopt`": "_adopt.machinery.extract:MAX_LEAD _trace.objects:MAX_LAG",
    "Compiling": "_jit.llvm.machine:MAX_MODULUS",
    "The state of": "_proofs.parts:MAX_BINARY_BITS",
    "A step that multiplies": "_proofs.parts:MAX_MATRIX",
    "A recurrence with": "_proofs.parts:MAX_CARRY_LAG",
    "Factoring": "_arithmetic.factoring:MAX_BITS",
    "`law`": "theory._law:MAX_LIMIT theory._paths.tree:MAX_STEPS,MAX_VALUES "
    "theory._paths.watchdog:MAX_SECONDS testing._law:MAX_EXPECTED",
    "`spectral`": "theory._spectral:MAX_MODULUS",
    "An input that ends": "stats._batteries.stress_report:ENOUGH",
    "The source of": "stats._batteries.supply:MAX_BITS,MAX_STREAMS",
    "A test that keeps": "stats._toolkit.sample:MAX_KEPT",
    "Cells of `chi_square`": "stats._toolkit.counting:MAX_CELLS",
    "`hand`": "stats._toolkit.counting:MAX_GROUP",
    "`lag` and": "stats._samples.autocorrelation:MAX_LAG,MAX_START",
    "`levels`": "stats._toolkit.patterns:MAX_LEVELS",
    "Rejections": "variates._stage:MAX_REJECTIONS",
    "`mean`": "variates._numerics.counts:MAX_COUNT",
    "Shapes": "variates._numerics.arguments:MIN_SHAPE,MAX_SHAPE",
    "Values of": "variates._numerics.arguments:MAX_TABLE",
    "Coordinates": "variates._multivariate_normal:MAX_DIMENSION",
    "`from_density`": "variates._numerics.densities:FARTHEST",
    "`batch_means`": "stats._estimates.batch_means:MAX_BATCHES",
    "`replicate`": "_substreams.substreams:MAX_REPLICATIONS",
    "A study |": "study._replications:MAX_REPLICATIONS",
    "Streams whose": "study._usage:MAX_STREAMS",
    "Cities given": "aco._instance:MAX_CITIES",
    "Cities in a matrix": "aco._instance:MAX_MATRIX_CITIES",
    "`ants`": "aco._colony:MAX_CELLS",
    "The size of": "aco._instance:LARGEST",
    "A file for": "_io.text:MAX_BYTES,MAX_LINES",
    "JSON": "_io.notations:MAX_NOTATION",
    "A table in": "_io.delimited:MAX_LINE,MAX_PREAMBLE",
    "Values for": "_cli._inputs.sample:FEWEST_TO_FAIL,FEWEST_TO_PASS",
    "Text that": "_cli._inputs.written.decimals:MAX_TABLE",
    "Rows of": "_workings.working:MAX_ROWS",
    "A plot": "plot._canvas:MAX_POINTS",
}


def figures(row):
    plain = row.replace(r"\*", "*").replace(",", "")
    for figure, unit in re.findall(r"([1-9]\d*(?:(?:\*\*|e)-?\d+)?) ?(KiB|MiB)?", plain):
        yield eval(figure) * UNITS[unit]


@pytest.mark.parametrize("start", ROWS)
def test_a_row_quotes_its_constants(start):
    (row,) = (line for line in PAGE.splitlines() if line.startswith(f"| {start}"))
    for module, names in (group.split(":") for group in ROWS[start].split()):
        for name in names.split(","):
            assert resolve_name(f"prngfp.{module}:{name}") in set(figures(row)), name
