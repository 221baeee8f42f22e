"""LaTeX that pdflatex compiles in one pass, with packages that every installation has."""

from collections.abc import Iterator, Sequence
from functools import partial

from prngfp._support.display import Table, cell_text
from prngfp._workings.formats.latex_text import spell, typeset
from prngfp._workings.sections import Heading, Picture, has_headings

_PREAMBLE = r"""\documentclass{article}
\usepackage[a4paper,margin=2cm]{geometry}
\usepackage{array,longtable}
\IfFileExists{lmodern.sty}{\usepackage[T1]{fontenc}\usepackage{lmodern}}{}
"""
_STYLE = r"\begingroup\raggedright\setlength{\parskip}{0.4em}\renewcommand{\arraystretch}{1.2}"
# So that a heading is not left at the foot of a page, without its table. The penalty makes TeX
# finish a page that is already full, before the space left is measured.
_BREAK_IF_LOW = r"\penalty0\ifdim\dimexpr\pagegoal-\pagetotal\relax<%d\baselineskip\newpage\fi"
_PICTURE = r"""\noindent\begin{minipage}{\linewidth}\centering
\includegraphics[width=\linewidth,height=0.33\textheight,keepaspectratio]{%s}\\
{\small %s}
\end{minipage}"""

# Widths are in ems. A part of someone's document must fit LaTeX's default page.
_OUR_PAGE, _DEFAULT_PAGE = 48.0, 34.0
_PADDING = 1.2
_SMALL_PRINT = 0.85
_WIDTHS = {**dict.fromkeys(" .,:;'!()[]|filjt", 0.36), **dict.fromkeys("mw+=-<>@%&#", 0.9)}


def write(title: str, tables: Sequence[Table], document: bool) -> str:
    page = _OUR_PAGE if document else _DEFAULT_PAGE
    title_style = r"{\LARGE\bfseries %s\par}" if has_headings(tables) else r"\section*{%s}"
    blocks = [
        _STYLE,
        *([title_style % typeset(title)] if title else []),
        *(block for table in tables for block in _blocks(table, page)),
        r"\endgroup",
    ]
    body = "\n\n".join(blocks) + "\n"
    graphics = "\\usepackage{graphicx}\n" * any(isinstance(table, Picture) for table in tables)
    return (
        f"{_PREAMBLE}{graphics}\\begin{{document}}\n{body}\\end{{document}}\n" if document else body
    )


def _blocks(table: Table, page: float) -> Iterator[str]:
    if isinstance(table, Picture):
        yield _PICTURE % (table.file, typeset(table.title))
    elif isinstance(table, Heading):  # which needs room for the title and the table below it too
        yield f"{_BREAK_IF_LOW % 18}\n\\section*{{{typeset(table.title)}}}"
    elif table.title:
        lines = 8 + 1.25 * min(len(table.rows), 6)
        yield f"{_BREAK_IF_LOW % lines}\n\\subsection*{{{typeset(table.title)}}}"
    elif not table.columns:
        yield r"\bigskip"
    if table.columns:
        yield _longtable(table, page)
    yield from map(typeset, table.notes)


def _longtable(table: Table, page: float) -> str:
    """Its columns have set widths, so they wrap rather than leave the page."""
    columns = zip(table.columns, *table.rows, strict=True)
    widths = [max(map(_width, column)) + _PADDING for column in columns]
    if fits := sum(widths) <= page:
        font, sizes = "", [f"{width - _PADDING:.1f}em" for width in widths]
    else:
        font, sizes = r"\footnotesize", _shares(widths, page / _SMALL_PRINT)
    sides = ("raggedleft" if numeric else "raggedright" for numeric in table.numeric())
    layout = "%\n".join(
        rf">{{\{side}\arraybackslash}}p{{{size}}}" for side, size in zip(sides, sizes, strict=True)
    )
    cell = partial(typeset, narrow=not fits)
    heading, *rows = (" & ".join(map(cell, row)) for row in (table.columns, *table.rows))
    lines = [
        rf"{{{font}\begin{{longtable}}[l]{{{layout}}}",
        rf"\hline {heading} \\ \hline \endhead",
        r"\hline \endfoot",
        *(rf"{row} \\" for row in rows),
        r"\end{longtable}}",
    ]
    return "\n".join(lines)


def _width(cell: object) -> float:
    shown = "".join(map(spell, cell_text(cell)))
    return 0.5 + sum(_WIDTHS.get(char, 1.0 if char.isupper() else 0.54) for char in shown)


def _shares(widths: Sequence[float], page: float) -> list[str]:
    """The columns as parts of the line. Only the widest are narrowed, and all to one width."""
    free, cap = page - 0.1, max(widths)
    for done, width in enumerate(sorted(widths)):
        if width > free / (len(widths) - done):
            cap = free / (len(widths) - done)
            break
        free -= width
    shares = (min(width, cap) / page for width in widths)
    return [rf"\dimexpr{share:.4f}\linewidth-2\tabcolsep\relax" for share in shares]
