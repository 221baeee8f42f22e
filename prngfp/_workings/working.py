"""A piece of work to hand in: tables and notes, in one language, in any format."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path
from typing import Any, Literal, get_args

from prngfp._support import checks
from prngfp._support.display import Figure, Table, brief
from prngfp._support.names import exported_by
from prngfp._workings.formats import screen
from prngfp._workings.sections import Heading, Picture
from prngfp._workings.text import Text, phrases_of, translate

Language = Literal["en", "es"]

MAX_ROWS = 10_000


@dataclass(frozen=True, repr=False)
class Working:
    """Work shown step by step. It prints as text in a terminal, and as HTML in a notebook.

    >>> import prngfp as pf
    >>> table = pf.steps(pf.lehmer(a=4, m=9, seed=8), 1, language="es")
    >>> table.rows
    [{'i': 1, 'x': 8, 'a*x': 32, 'resto': 5, 'u': 0.5555555555555556}]
    >>> print(table.to_csv(notes=False))
    i,x,a*x,resto,u
    1,8,32,5,0.5555555555555556

    See also: `hand_in`, which joins several.
    """

    _sections: tuple[Table, ...]  # in English; one with no columns is only its notes
    language: Language = "en"
    _title: str = ""

    def __post_init__(self) -> None:
        check_language(self.language)

    def _translated(self) -> list[Table]:
        numbers = count(1)
        numbered = (
            replace(x, title=Text("Figure {n}", n=next(numbers))) if isinstance(x, Picture) else x
            for x in self._sections
        )
        return [_translate_table(table, phrases_of(self.language)) for table in numbered]

    def _with_files(self, stem: str) -> "Working":
        """Itself, with a file's name for each picture. LaTeX and Markdown both take these."""
        names = (f"{re.sub('[^A-Za-z0-9]+', '-', stem)}-figure-{n}.png" for n in count(1))
        named = (
            replace(x, file=x.file or next(names)) if isinstance(x, Picture) else x
            for x in self._sections
        )
        return replace(self, _sections=tuple(named))

    @property
    def rows(self) -> list[dict[str, Any]]:
        """The last table as plain data, at full precision. `pandas.DataFrame` accepts it."""
        table = next((t for t in reversed(self._translated()) if t.columns), Table((), ()))
        headings = list(map(str, table.columns))
        return [dict(zip(headings, map(_plain, row), strict=True)) for row in table.rows]

    def __repr__(self) -> str:
        return screen.text(self._title, self._translated())

    def _repr_html_(self) -> str:
        return screen.html(self._title, self._translated())

    def to_markdown(self) -> str:
        """Markdown with pipe tables, as GitHub, Jupyter and Pandoc read it."""
        from prngfp._workings.formats import markdown

        return markdown.write(self._title, self._translated())

    def to_latex(self, *, document: bool = True) -> str:
        """A whole LaTeX `document`, or a part for one that loads `array` and `longtable`.

        Pictures also need `graphicx`, and their files, which only `save` writes.
        """
        from prngfp._workings.formats import latex

        sections = self._with_files("working")._translated()
        return latex.write(self._title, sections, checks.flag("document", document))

    def to_csv(self, *, decimal: Literal[".", ","] = ".", notes: bool = True) -> str:
        """CSV at full precision. `decimal=","` also separates cells by ";", for a Spanish Excel.

        Without `notes` it has only the tables. No text in it is a formula to a spreadsheet.
        """
        from prngfp._workings.formats import csv

        checks.one_of("decimal", decimal, (".", ","))
        return csv.write(self._title, self._translated(), decimal, checks.flag("notes", notes))

    def save(self, path: str | os.PathLike[str], **options: Any) -> None:
        """Write a file in the format that its name ends in: .md, .tex, .csv or .txt.

        `options` are those of `to_latex` or `to_csv`. Beside work.tex or work.md, each picture goes
        into work-figure-1.png and so on.
        """
        if not isinstance(path, str | os.PathLike):
            raise TypeError(f"path must be a file's name, such as 'work.tex', got {brief(path)}")
        with_files = self._with_files(Path(path).stem)
        formats: dict[str, Any] = {
            ".md": with_files.to_markdown,
            ".tex": with_files.to_latex,
            ".csv": self.to_csv,
            ".txt": lambda: f"{self}\n",
        }
        if Path(path).suffix.lower() == ".pdf":
            raise ValueError("path cannot end in .pdf: save a .tex file, and run pdflatex on it")
        suffix = checks.one_of("the end of path", Path(path).suffix.lower(), formats)
        # Excel reads accents as UTF-8 only after a byte-order mark.
        encoding = "utf-8-sig" if suffix == ".csv" else "utf-8"
        Path(path).write_bytes(formats[suffix](**options).encode(encoding))
        for section in with_files._sections if suffix in (".md", ".tex") else ():
            if isinstance(section, Picture):
                Path(path).with_name(section.file).write_bytes(section.png)


exported_by("prngfp", Working)  # a test builds one even if nobody has asked for `prngfp.Working`


def check_language(language: Language) -> Language:
    checks.one_of("language", language, get_args(Language))
    return language


def sections_of(working: Working) -> Sequence[Table]:
    title = [Heading((), (), working._title)] if working._title else []
    return [*title, *working._sections]


def _translate_table(table: Table, phrases: Mapping[str, str]) -> Table:
    def translated(cell: object) -> Any:
        if isinstance(cell, bool):
            cell = Text("yes") if cell else Text("no")
        return translate(cell, phrases) if phrases else cell

    return replace(
        table,
        columns=list(map(translated, table.columns)),
        rows=[list(map(translated, row)) for row in table.rows],
        title=translated(table.title),
        notes=list(map(translated, table.notes)),
    )


def _plain(cell: object) -> object:
    if isinstance(cell, Figure):
        return cell.value
    return str(cell) if isinstance(cell, str) else cell
