"""The poker test as courses teach it: on the decimal digits of each value."""

from dataclasses import replace
from functools import cache, partial
from itertools import combinations

import numpy as np
from toolz import groupby, partition_all

from prngfp._core.settings import settings_first
from prngfp._support import checks
from prngfp._support.arrays import Block, Floats
from prngfp._support.call import call
from prngfp._support.display import Table
from prngfp._workings.text import Text, join
from prngfp.stats._toolkit.counting import bin_numbers, count_cells
from prngfp.stats._toolkit.edges import in_bins
from prngfp.stats._toolkit.findings import Finding, with_caution
from prngfp.stats._toolkit.folds import Test, verdict, with_listing
from prngfp.stats._toolkit.pearson import TEXTBOOK_LEAST, compare_counts, merge_cells

# A hand is told by how many pairs of its digits are equal. They are in the textbooks' order.
_HANDS = {
    0: Text("all different"),
    1: Text("one pair"),
    2: Text("two pairs"),
    3: Text("three of a kind"),
    4: Text("full house"),
    6: Text("four of a kind"),
    10: Text("five of a kind"),
}


@cache
def _equal_pairs(digits: int) -> Block:
    """The hand of each number from 0 to 10**digits - 1."""
    places = np.indices([10] * digits, np.int8).reshape(digits, -1)
    return np.asarray(np.sum([a == b for a, b in combinations(places, 2)], axis=0, dtype=np.int8))


@cache
def _law(digits: int) -> tuple[Block, Floats]:
    """The possible hands, and their chances."""
    pairs, ways = np.unique(_equal_pairs(digits), return_counts=True)
    return pairs, ways / 10**digits


def _cells(digits: int, values: Floats) -> Block:
    """Two cells a hand: the second is for values whose last digit is not 0."""
    numbers = bin_numbers(values, 10**digits)
    return np.asarray(2 * _equal_pairs(digits)[numbers] + (numbers % 10 > 0))


def _finish(digits: int, merge: bool, counts: Block) -> Finding:
    pairs, chances = _law(digits)
    names = [_HANDS[k] for k in pairs]
    counts = counts.reshape(-1, 2)
    hands = counts.sum(axis=1)[pairs]
    observed, expected, spans = merge_cells(hands, chances, TEXTBOOK_LEAST if merge else 0)
    labels = tuple(join(" + ", (names[at] for at in span)) for span in spans)
    finding = compare_counts(observed, expected, labels.__getitem__, chances_shown=True)
    details = {
        "cells": tuple(map(str, labels)),
        "hands": dict(zip(map(str, names), hands.tolist(), strict=True)),
    }
    finding = replace(finding, details=finding.details | details)
    if counts[:, 1].any():
        return finding
    caution = Text(
        "Decimal {digits} is 0 in every value. If they were rounded, ask for fewer digits.",
        digits=digits,
    )
    return with_caution(finding, caution)


@settings_first("sample")
def digit_poker(digits: int = 5, merge: bool = True) -> Test:
    """The chi-square test on the poker hand that the first 3, 4 or 5 decimals of each value make.

    The digits are those that were typed, so 0.2900 is 2, 9, 0, 0. With `merge`, rare hands are
    joined until each cell expects 5. `details["hands"]` counts them apart in either case.

    >>> digit_poker(digits=3)([0.123, 0.29, 0.111, 0.575] * 10).details["hands"]
    {'all different': 20, 'one pair': 10, 'three of a kind': 10}

    See also: `poker`, Knuth's form, which takes one card from each value.
    """
    digits, merge = checks.integer("digits", digits, 3, 5), checks.flag("merge", merge)
    fold = count_cells(
        2 * (max(_HANDS) + 1), partial(_cells, digits), partial(_finish, digits, merge)
    )
    meaning = "The digits of a value repeat one another too often or too seldom."
    origin = call(digit_poker, digits=digits, merge=merge)
    return verdict(
        origin,
        "digit poker",
        meaning,
        with_listing(fold, partial(_listing, digits)),
        in_bins(10**digits),
    )


def _listing(digits: int, values: Floats, _: Finding) -> Table:
    members = groupby(_equal_pairs(digits).item, bin_numbers(values, 10**digits).tolist())
    rows = [
        ("" if line else _HANDS[pairs], " ".join(f"{number:0{digits}d}" for number in numbers))
        for pairs in sorted(members)
        for line, numbers in enumerate(partition_all(10, members[pairs]))
    ]
    return Table((Text("hand"), Text("digits of its values")), rows)
