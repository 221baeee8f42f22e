"""LaTeX that pdflatex compiles in one pass, with packages that every installation has."""

from collections.abc import Iterator, Sequence

from prngfp._support.display import Table, cell_text
from prngfp._workings.formats.latex_text import spell, typeset

_PREAMBLE = r"""\documentclass{article}
\usepackage[a4paper,margin=2cm]{geometry}
\usepackage{array,longtable}
\IfFileExists{lmodern.sty}{\usepackage[T1]{fontenc}\usepackage{lmodern}}{}
"""
# Widths are in ems.
_PADDING = 1.2
_NARROW_PAGE, _OUR_PAGE, _SMALL_PRINT = 34.0, 48.0, 56.0
_WIDTHS = {**dict.fromkeys(" .,:;'!()[]|filjt", 0.36), **dict.fromkeys("mw+=-<>@%&#", 0.9)}


def as_document(body: str) -> str:
    return f"{_PREAMBLE}\\begin{{document}}\n{body}\\end{{document}}\n"


def write(title: str, tables: Sequence[Table]) -> str:
    blocks = [
        r"\begingroup\raggedright\setlength{\parskip}{0.4em}\renewcommand{\arraystretch}{1.2}",
        *([rf"\section*{{{typeset(title)}}}"] if title else []),
        *(block for table in tables for block in _blocks(table)),
        r"\par\endgroup",
    ]
    return "\n\n".join(blocks) + "\n"


def _blocks(table: Table) -> Iterator[str]:
    if table.title:
        # It starts a new page if little room is left, so as not to part from its table.
        yield r"\par\vskip0pt plus 8\baselineskip\penalty-100\vskip0pt plus -8\baselineskip"
        yield rf"\subsection*{{{typeset(table.title)}}}"
    elif not table.columns:
        yield r"\bigskip"
    if table.columns:
        yield _longtable(table)
    yield from map(typeset, table.notes)


def _longtable(table: Table) -> str:
    columns = zip(table.columns, *table.rows, strict=True)
    widths = [max(map(_width, column)) + _PADDING for column in columns]
    size, page = ("", _OUR_PAGE) if sum(widths) <= _OUR_PAGE else (r"\footnotesize", _SMALL_PRINT)
    heading, *rows = (" & ".join(map(typeset, row)) for row in (table.columns, *table.rows))
    lines = [
        rf"{{{size}\begin{{longtable}}[l]{{{_layout(table, widths, page)}}}",
        rf"\hline {heading} \\ \hline \endhead",
        r"\hline \endfoot",
        *(rf"{row} \\" for row in rows),
        r"\end{longtable}}",
    ]
    return "\n".join(lines)


def _layout(table: Table, widths: Sequence[float], page: float) -> str:
    """Columns of set widths, which wrap rather than leave the page, and need no second pass."""
    if sum(widths) <= _NARROW_PAGE:
        sizes = [f"{width - _PADDING:.1f}em" for width in widths]
    else:
        shares = (min(width, _widest(widths, page - 0.1)) / page for width in widths)
        sizes = [rf"\dimexpr{share:.4f}\linewidth-2\tabcolsep\relax" for share in shares]
    sides = ("raggedleft" if numeric else "raggedright" for numeric in table.numeric())
    specs = (
        rf">{{\{side}\arraybackslash}}p{{{size}}}" for side, size in zip(sides, sizes, strict=True)
    )
    return "%\n".join(specs)


def _width(cell: object) -> float:
    shown = "".join(map(spell, cell_text(cell)))
    return 0.5 + sum(_WIDTHS.get(char, 1.0 if char.isupper() else 0.54) for char in shown)


def _widest(widths: Sequence[float], room: float) -> float:
    """The cap on a column's width under which the table fits, narrowing only the widest."""
    for done, width in enumerate(sorted(widths)):
        if width > (share := room / (len(widths) - done)):
            return share
        room -= width
    return max(widths)
