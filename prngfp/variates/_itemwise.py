"""Streams whose consumption is known only one value at a time."""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

from prngfp._core.blocks import Bulk, with_blocks
from prngfp._support.arrays import Block


def item_stream(
    values: Iterator[Any], label: str, pack: Callable[[Iterator[Any]], Block], *, endless: bool
) -> Iterator[Any]:
    size = float("inf") if endless else None
    return with_blocks(values, Bulk(label, lambda n: pack(islice(values, n)), lambda: size))
