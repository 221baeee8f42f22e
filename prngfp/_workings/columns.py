"""How a family of generators describes one step, for `steps` to tabulate."""

from collections.abc import Mapping
from typing import NamedTuple

from prngfp._support.display import Figure
from prngfp._workings.text import Text, join


class WorkedStep(NamedTuple):
    """The rule, and the cells of the step that leaves one state, under their headings."""

    rule: Text
    cells: Mapping[Text, object]


def remainder_step(
    before: Mapping[Text, int], formula: Text, value: int, **parameters: int
) -> WorkedStep:
    """A step that reads the numbers `before`, works out a `formula`, and divides by `m`."""
    given = (Text("${name} = {x}$", name=Text(name), x=x) for name, x in parameters.items())
    rule = Text(
        "Each step takes the remainder of {formula} divided by $m$, with {given}.",
        formula=formula,
        given=join(", ", given),
    )
    return WorkedStep(rule, {**before, formula: value, Text("remainder"): value % parameters["m"]})


def middle_step(before: Mapping[Text, int], name: Text, value: int, digits: int) -> WorkedStep:
    """A step that keeps the middle `digits` of `value`, which has twice as many."""
    rule = Text(
        "Each step writes the {name} with {all} digits, and keeps the middle {digits}.",
        name=name,
        all=2 * digits,
        digits=digits,
    )
    middle = value // 10 ** (digits // 2) % 10**digits
    cells = {heading: _zero_filled(x, digits) for heading, x in before.items()}
    cells[name] = _zero_filled(value, 2 * digits)
    return WorkedStep(rule, cells | {Text("middle digits"): _zero_filled(middle, digits)})


def _zero_filled(number: int, digits: int) -> Figure:
    return Figure(f"{number:0{digits}d}", number)
