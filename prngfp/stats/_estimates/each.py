"""One fold for every output of a model that returns a dict."""

from collections.abc import Hashable, Mapping
from typing import Any, TypeVar

from toolz import valmap

from prngfp._core.fold import Fold, block_fold, check_fold, feed, needs, result, stops
from prngfp._core.settings import settings_first
from prngfp._support.arrays import Block, items, objects
from prngfp._support.call import call
from prngfp._support.display import Table, Tabular, brief, table_of
from prngfp._support.results import Results
from prngfp.stats._toolkit.folds import with_checks

R = TypeVar("R")
States = dict[Any, Any]


@settings_first("sample")
def each(fold: Fold[Any, R]) -> Fold[Mapping[Any, Any], "ByOutput"]:
    """A fold over dicts that share their keys. Law: `each(f)(ds)[k] == f(d[k] for d in ds)`.

    The result is a dict that prints as one table, and whose `rows` suit `pandas.DataFrame`. If
    `fold` stops by itself, this stops once it has for every key.

    >>> import prngfp as pf
    >>> each(pf.stats.moments())([{"wait": 1, "cost": 10}, {"wait": 3, "cost": 10}])
    output  n  mean  variance      std  minimum  maximum
    wait    2     2         2  1.41421        1        3
    cost    2    10         0        0       10       10

    See also: `prngfp.combine`, for several folds over one output.
    """
    check_fold("fold", fold)

    def steps(states: States, block: Block) -> States:
        rows = items(block)
        states = states or valmap(lambda _: fold.initial, rows[0])  # a fresh state for each
        for row in rows:
            check_outputs(row, states)
        return {key: step(key, state, rows) for key, state in states.items()}

    def step(key: Hashable, state: Any, rows: list[Any]) -> Any:
        try:
            return feed(fold, state, objects(row[key] for row in rows))
        except (TypeError, ValueError) as error:
            error.add_note(f"in the output {brief(key)}")
            raise

    def finish(states: States) -> ByOutput:
        return ByOutput({key: result(fold, state) for key, state in states.items()})

    def still_needs(states: States) -> Any:
        return max((needs(fold, state) for state in states.values()), default=1)

    keyed = block_fold(steps, dict, finish, still_needs if stops(fold) else None)
    return with_checks(call(each, fold), keyed, _dicts)


def check_outputs(outputs: Mapping[Any, Any], first: Mapping[Any, Any]) -> None:
    if outputs.keys() != first.keys():
        raise ValueError(
            f"every result must have the same keys, got {brief(list(outputs))} "
            f"after {brief(list(first))}"
        )


def _dicts(block: Block, name: str, start: int) -> Block:
    for at, row in enumerate(items(block), start):
        if not (isinstance(row, Mapping) and row):
            raise TypeError(f"{name} needs dicts of outputs, got {brief(row)} at position {at}")
    return block


class ByOutput(Results):
    """A dict from each output's name to its result."""

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (), None, None, iter(self.items())

    @property
    def rows(self) -> list[dict[str, Any]]:
        """A flat dict for each output, as `pandas.DataFrame` accepts."""
        return [{"output": key, **figures} for key, figures in self.to_dict().items()]

    def to_dict(self) -> dict[Any, dict[str, Any]]:
        """Each output's figures as plain data, which `pandas.DataFrame` sets side by side."""
        return {key: _figures(value) for key, value in self.items()}

    def _table(self) -> Table:
        tables = {key: table_of(x) for key, x in self.items() if isinstance(x, Tabular)}
        layouts = {(tuple(table.columns), len(table.rows)) for table in tables.values()}
        if len(tables) < len(self) or [height for _, height in layouts] != [1]:
            return super()._table()
        rows = [(str(key), *table.rows[0]) for key, table in tables.items()]
        notes = [f"{key}: {note}" for key, table in tables.items() for note in table.notes]
        return Table(("output", *layouts.pop()[0]), rows, notes=notes)


def _figures(value: Any) -> dict[str, Any]:
    if isinstance(value, dict):  # from `combine`
        nested = ((name, _figures(inner)) for name, inner in value.items())
        return {f"{name}.{key}": x for name, figures in nested for key, x in figures.items()}
    if not hasattr(value, "to_dict"):
        return {"value": value}
    caution = {"caution": str(value.caution)} if hasattr(value, "caution") else {}
    return {**value.to_dict(), **caution}
