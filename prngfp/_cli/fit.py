"""`prngfp fit`: which distribution describes a file of observations?"""

import argparse
from dataclasses import replace
from functools import partial
from pathlib import Path

import prngfp as pf
from prngfp._cli._pictures import check_picture, save_picture
from prngfp._cli._terminal import (
    FAILED,
    PASSED,
    add_table_flags,
    column,
    paragraph,
    remarks,
    show,
    show_json,
)
from prngfp._support.display import table_of

_READER_FLAGS = ("column", "grid", "header", "decimal", "encoding")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.description = "Fit distributions to observations. Status 1 says the best is rejected."
    parser.epilog = "example:\n  prngfp fit visits.csv --column minutes --plot visits.png"
    add = parser.add_argument
    add("file", metavar="FILE", help="a text file of numbers, such as a spreadsheet's CSV")
    add("--family", action="append", metavar="NAME", help="such as gamma (default: all that suit)")
    add("--plot", type=Path, metavar="FILE", help="save the histogram as a PNG, SVG or PDF picture")
    add("--json", action="store_true", help="print the fit as JSON")
    table = parser.add_argument_group("for a table")
    table.add_argument("--column", type=column, metavar="C", help="by name or from 0")
    table.add_argument("--grid", choices=["rows", "columns"], help="read every cell, in this order")
    add_table_flags(table)


def run(options: argparse.Namespace) -> int:
    from prngfp.stats._estimates.fitting.families import FAMILIES

    names = [name for given in options.family or () for name in given.lower().split(",")]
    if unknown := [name for name in names if name not in FAMILIES]:
        raise ValueError(f"--family must be one of {', '.join(FAMILIES)}, got {unknown[0]!r}")
    if options.plot is not None:
        check_picture(options.plot)
    given = {name: x for name in _READER_FLAGS if (x := getattr(options, name)) is not None}
    with remarks() as assumed:
        values = pf.read_numbers(options.file, **given)
    with remarks():  # the result repeats its warnings
        found = pf.stats.fit(*(FAMILIES[name].function for name in names))(values)
    if options.json:
        show_json(found.to_dict() | {"assumptions": assumed})
    else:
        table = table_of(found)
        notes = (paragraph(note, "  ") for note in [*table.notes, *assumed])
        show("\n".join([replace(table, notes=()).text(), "", *notes]))
    if options.plot is not None:
        save_picture(partial(pf.plot.fit, found), options.plot)
    return PASSED if found else FAILED
