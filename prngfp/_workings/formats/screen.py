"""Text for a terminal, and HTML for a notebook."""

from collections.abc import Sequence

from prngfp._support.display import Table, cell_text, html_text
from prngfp._workings.sections import Heading, Picture


def text(title: str, tables: Sequence[Table]) -> str:
    def section(table: Table) -> str:
        if isinstance(table, Picture):
            return f"[{table.title}]"
        if isinstance(table, Heading):
            return f"{cell_text(table.title)}\n{'-' * len(cell_text(table.title))}"
        return table.text() if table.columns else "\n".join(_lines(table))

    return "\n\n".join(filter(None, [cell_text(title), *map(section, tables)]))


def html(title: str, tables: Sequence[Table]) -> str:
    def section(table: Table) -> str:
        if isinstance(table, Picture):
            return f'<p><img alt="{table.title}" src="{table.address}" style="max-width:100%"></p>'
        if isinstance(table, Heading):
            return f"<h3>{html_text(cell_text(table.title))}</h3>"
        if table.columns:
            return table.html()
        return "".join(f"<p>{html_text(line)}</p>" for line in _lines(table))

    heading = f"<h2>{html_text(cell_text(title))}</h2>" if title else ""
    return heading + "".join(map(section, tables))


def _lines(table: Table) -> list[str]:
    return [cell_text(line) for line in (table.title, *table.notes) if line]
