"""How a stage shows its working: a row for each uniform, or for each trial."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any, NamedTuple

from more_itertools import side_effect
from toolz import partition, unique

from prngfp._support.display import Table, brief
from prngfp._workings.text import Text, call_text, join
from prngfp._workings.working import MAX_ROWS

Cells = Mapping[Text, object]
Written = Callable[[float], Text]  # u -> the quantile's formula, which names it {u}

X, ACCEPTED = Text("$x$"), Text("accepted")
_UNIFORMS_SHOWN = 12


class Method(NamedTuple):
    """`rows` turns uniforms into rows, reading no further than each needs."""

    name: Text
    notes: Sequence[Text]
    rows: Callable[[Iterator[float]], Iterator[Cells]]


def tabulate(method: Method, label: str, uniforms: Iterator[float], n: int | None) -> Table:
    """The rows that give the first `n` values, or all that the uniforms give."""
    rows, values = [], 0
    for row in islice(method.rows(uniforms), MAX_ROWS + 1):
        rows.append(row)
        values += bool(row.get(ACCEPTED, True))
        if values == n:
            break
    if len(rows) > MAX_ROWS:
        raise ValueError(
            f"a working has at most {MAX_ROWS:,} rows, and that of {label} needs more: "
            "ask for fewer values with n, or pass fewer uniforms"
        )
    if not rows:
        raise ValueError(f"uniforms must be enough for one row of the working of {label}")
    notes = list(method.notes)
    if ACCEPTED in rows[0]:
        notes.append(Text("Trials accepted: {kept} of {all}.", kept=values, all=len(rows)))
    if n is not None and values < n:
        notes.append(Text("The uniforms ran out after {values} of {n} values.", values=values, n=n))
    cells = [[i, *row.values()] for i, row in enumerate(rows, 1)]
    title = Text("{method}: {stage}", method=method.name, stage=call_text(label))
    return Table([Text("$i$"), *rows[0]], cells, title, notes)


def by_formula(quantile: Callable[[float], Any], formula: Written | None) -> Method:
    """Inversion by a `formula`, or numerically if there is none."""
    written = formula or (lambda u: Text("$F^(-1)({u})$", u=u))

    def row(u: float) -> Cells:
        return {Text("$u$"): u, Text("formula"): written(u), X: value_cell(quantile(u))}

    def in_general(u: float) -> Text:
        text = written(u)
        return Text(
            "$x =$ {formula}", formula=Text(text.template, **{**text.values, "u": Text("u")})
        )

    notes = [
        Text("Each $x$ is where the distribution function $F$ reaches $u$."),
        *unique(map(in_general, (0.0, 1.0) if formula else ())),
    ]
    return Method(Text("Inverse transform"), notes, lambda uniforms: map(row, uniforms))


def by_lookup(
    quantile: Callable[[float], Any], bracket: Callable[[float], tuple[float, float]]
) -> Method:
    """Inversion of a discrete law. `bracket(u)` has the cumulative chances on each side of u."""

    def row(u: float) -> Cells:
        below, above = bracket(u)
        between = Text(
            "${a} {sign} {u} <= {b}$", a=below, sign=Text("<" if below < u else "<="), u=u, b=above
        )
        return {
            Text("$u$"): u,
            Text("cumulative probabilities"): between,
            X: value_cell(quantile(u)),
        }

    notes = [Text("Each $x$ is the first value whose cumulative probability is at least $u$.")]
    return Method(Text("Inverse transform"), notes, lambda uniforms: map(row, uniforms))


def by_trials(width: int, trial: Callable[..., Cells], *notes: Text) -> Method:
    """Rejection. `trial(u1, u2, ...)` gives a row, with a cell that is headed `ACCEPTED`."""

    def rows(uniforms: Iterator[float]) -> Iterator[Cells]:
        return (trial(*group) for group in partition(width, uniforms))

    return Method(Text("Acceptance and rejection"), notes, rows)


def by_reading(stage: Callable[[Iterable[float]], Iterator[Any]]) -> Method:
    """Any stage: each value, beside the uniforms that were read to make it."""

    def rows(uniforms: Iterator[float]) -> Iterator[Cells]:
        read: list[float] = []
        for x in stage(side_effect(read.append, uniforms)):
            shown = [*read[:_UNIFORMS_SHOWN], *["..."] * (len(read) > _UNIFORMS_SHOWN)]
            yield {Text("uniforms read"): join(", ", shown), X: value_cell(x)}
            read.clear()

    return Method(Text("Values from uniforms"), (), rows)


def value_cell(x: object) -> object:
    """A user's value may be any object, and stays as they wrote it."""
    return x if type(x) in (int, float, str) else brief(x)
