"""Markdown with pipe tables."""

import re
from collections.abc import Iterator, Sequence

from prngfp._support.display import Table, cell_text
from prngfp._workings.sections import Heading, Picture, has_headings

_MARKUP = re.compile(
    r"""[\\`*_\[\]|$~#@{]
    | :(?=\S) | (?<=www)\.      # bare links and emoji
    | \^(?=\S*\^)               # superscripts
    | ^[-+=:%](?![\d.]+(?:e|$)) | (?<=\d)[.)](?=\s|$)(?<!.{11})  # lists and rules""",
    re.VERBOSE | re.IGNORECASE,
)
_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;"}
_HTML = re.compile(r"&(?=\S)|<(?![= ])|^>")


def write(title: str, tables: Sequence[Table]) -> str:
    blocks = [f"# {_escape(title)}"] if title else []
    level = "###" if has_headings(tables) else "##"
    blocks += [block for table in tables for block in _blocks(table, level)]
    return "\n\n".join(blocks) + "\n"


def _blocks(table: Table, level: str) -> Iterator[str]:
    if isinstance(table, Picture):
        yield f"![{table.title}]({table.address})"
    elif table.title:
        yield f"{'##' if isinstance(table, Heading) else level} {_escape(table.title)}"
    if table.columns:
        rule = ["---:" if numeric else "---" for numeric in table.numeric()]
        heading, *rows = (list(map(_escape, row)) for row in (table.columns, *table.rows))
        yield "\n".join(f"| {' | '.join(cells)} |" for cells in (heading, rule, *rows))
    yield from map(_escape, table.notes)


def _escape(value: object) -> str:
    text = _MARKUP.sub(r"\\\g<0>", cell_text(value).strip())
    return _HTML.sub(lambda found: _ENTITIES[found[0]], text)
