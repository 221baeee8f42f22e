"""The results of several folds: a dict that displays as one table."""

from collections.abc import Iterable, Iterator, Mapping
from numbers import Real
from typing import Any

from toolz import groupby

from prngfp._support.display import Alert, Table, Tabular, brief, table_of

_COLUMNS = ("name", "measure", "n", "value", "p-value", "verdict at 0.01")


def by_name(pairs: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    """A dict of the pairs. It is a plain one unless some value displays as a table."""
    plain = dict(pairs)
    return Results(plain) if any(isinstance(x, Tabular) for x in plain.values()) else plain


class Results(Tabular, dict[str, Any]):
    """A dict in every way but its display, which has a row for each result."""

    def __reduce__(self) -> tuple[Any, ...]:
        return Results, (), None, None, iter(self.items())

    def _table(self) -> Table:
        results = list(_flatten(self))
        tests = [value for _, value in results if _is_test(value)]
        width = len(_COLUMNS) if tests else _COLUMNS.index("p-value")
        rows = [row[:width] for name, value in results for row in _rows(name, value)]
        remarks = groupby(lambda pair: _remark(pair[1]), results)
        notes = [
            f"{', '.join(name for name, _ in pairs)}: {remark}"
            for remark, pairs in remarks.items()
            if remark
        ]
        return Table(_COLUMNS[:width], rows, _headline(tests), notes)


def _flatten(results: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in results.items():
        if isinstance(value, Results):
            yield from _flatten(value, f"{prefix}{name}.")
        else:
            yield f"{prefix}{name}", value


def _is_test(value: object) -> bool:
    # `stats.Outcome` lies in a higher layer, so it is known by what it has.
    return isinstance(value, Tabular) and hasattr(value, "conclusive")


def _verdict(test: Any) -> str:
    return "ok" if test else Alert("FAILED" if test.conclusive else "NO VERDICT")


def _headline(tests: list[Any]) -> str:
    failed = sum(_verdict(test) == "FAILED" for test in tests)
    return f"FAILED {failed} of {len(tests)} test{'s' * (len(tests) > 1)}" if failed else ""


def _rows(name: str, value: Any) -> list[tuple[object, ...]]:
    """The cells of `_COLUMNS`: one row for a test or a plain value, and one for each figure."""
    if _is_test(value):
        return [(name, value.name, value.n, value.statistic, value.p_value, _verdict(value))]
    if not isinstance(value, Tabular):
        return [(name, "", "", value if isinstance(value, Real) else brief(value), "", "")]
    table = table_of(value)
    if len(table.rows) != 1:
        return [(name, table.title or f"a table of {len(table.rows):,} rows", "", "", "", "")]
    figures = dict(zip(table.columns, table.rows[0], strict=True))
    n = figures.pop("n", "")
    return [(name, measure, n, figure, "", "") for measure, figure in figures.items()]


def _remark(value: object) -> str:
    """What the result would have said under its own table, such as what a failure means."""
    return " ".join(table_of(value).notes).strip() if isinstance(value, Tabular) else ""
