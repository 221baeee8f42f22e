"""Containers that iterate over something other than the data that their owner has in mind."""

from collections.abc import ItemsView, KeysView, Mapping, Set
from typing import Any

import numpy as np

from prngfp._support.display import brief
from prngfp._support.warn import warn


def check_sample(xs: Any, name: str) -> None:
    """Refuse a sample with hidden entries, and warn of one that is probably not what was meant."""
    refuse_masked(xs, name)
    if isinstance(xs, Mapping):
        doubt = f"only the keys of a dict: {_advice_on_dict(xs, name)}"
    elif isinstance(xs, Set) and not isinstance(xs, KeysView | ItemsView):
        doubt = "a set, which has lost its order and its repeats: pass a list of the values"
    elif is_value_counts(xs):
        doubt = "the counts of value_counts, not the values: pass the Series that was counted"
    else:
        return
    warn(f"{name} reads {doubt}")


def _advice_on_dict(xs: Mapping[Any, Any], name: str) -> str:
    if not all(isinstance(count, int | np.integer) and count >= 0 for count in xs.values()):
        return "pass its values(), or its keys() if you mean those"
    counted = "collections.Counter(counts).elements()"
    if name.startswith("chi_square") and "against" not in name:
        law = "pf.variates.discrete(list(counts))"
        return f"to test counts for equal chances, write chi_square(against={law})({counted})"
    return f"if it holds counts, pass {counted}, and otherwise its values()"


def refuse_masked(xs: object, name: str) -> None:
    if isinstance(xs, np.ndarray) and type(xs) is not np.ndarray and np.ma.is_masked(xs):
        raise ValueError(
            f"{name} got an array with masked entries: pass its compressed() to leave them out, "
            "or its filled(x) to put x in their place"
        )


def is_series(xs: object) -> bool:
    return hasattr(xs, "to_dict") and hasattr(xs, "index") and getattr(xs, "ndim", None) == 1


def is_value_counts(xs: Any) -> bool:
    named = is_series(xs) and xs.name in ("count", "proportion")
    return named and has_labels(xs) and xs.index.is_unique and xs.is_monotonic_decreasing


def has_labels(series: Any) -> bool:
    """Whether the index of a Series or a data frame does more than count its rows."""
    return (getattr(series.index, "start", None), getattr(series.index, "step", None)) != (0, 1)


def is_missing(x: object) -> bool:
    """Whether `x` is a NaN, or pandas' mark for a missing value or time."""
    if isinstance(x, float | np.floating | np.datetime64 | np.timedelta64):
        return bool(np.isnan(x))
    return type(x).__name__ in ("NAType", "NaTType")


def check_same_order(name: str, labels: Any, other: str, expected: Any) -> None:
    """Two labelled things are paired by position, so equal labels must not be in another order."""
    ours, theirs = list(labels), list(expected)
    try:
        shuffled = len(ours) == len(theirs) and set(ours) == set(theirs) and ours != theirs
    except TypeError:  # what cannot be hashed is no label
        return
    if shuffled:
        raise ValueError(
            f"{name} has the labels of {other} in another order, {brief(ours)} for "
            f"{brief(theirs)}: reorder it with .loc, or pass its to_numpy() to go by position"
        )
