"""A generator's first steps, as they are worked by hand."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import islice
from typing import Any

from prngfp._core.family import Family, uniform_of
from prngfp._core.generator import Generator, family_of, states
from prngfp._support import checks
from prngfp._support.display import Figure, Table, brief
from prngfp._workings.text import Text, call_text
from prngfp._workings.working import MAX_ROWS, Language, Working

_LONGEST_STATE = 45  # characters
_LARGEST_IN_FULL = 10**2500


def steps(g: Generator, n: int, *, language: Language = "en") -> Working:
    """The table of `g`'s first `n` steps, with the columns that suit its family.

    Row i starts from the state before step i. A mark shows where a state first comes again.

    >>> import prngfp as pf
    >>> steps(pf.lcg(a=17, c=43, m=100, seed=27), 4)
    Steps of lcg(a=17, c=43, m=100, seed=27)
    i   x  a*x + c  remainder     u  cycle
    1  27      502          2  0.02
    2   2       77         77  0.77
    3  77     1352         52  0.52
    4  52      927         27  0.27  closes here
    Each step takes the remainder of a*x + c divided by m, with a = 17, c = 43, m = 100.
    u = remainder / 100
    Step 4 returns to the seed, so the period is 4.

    See also: `orbit`, `prngfp.theory.period`, `hand_in`.
    """
    family = family_of(g)
    n = checks.integer("n", n, 1, MAX_ROWS)
    path = list(islice(states(g), n + 1))
    drawn = [family.draw(state)[0] for state in path[:-1]]
    columns = {Text("$i$"): range(1, n + 1), **_own_columns(family, path[:-1])}
    last = [cell.value if isinstance(cell, Figure) else cell for cell in [*columns.values()][-1]]
    if not family.worked or last != drawn:
        columns[Text("integer")] = drawn
    notes = [family.worked(g.state).rule] if family.worked else []
    notes += _uniform_notes(family, [*columns][-1])
    columns[Text("$u$")] = list(_uniforms(family, drawn))
    if repeat := _first_repeat(path):
        columns[Text("cycle")] = [
            Text("closes here") if i == repeat[1] else "" for i in range(1, n + 1)
        ]
    rows = [list(map(_in_full, row)) for row in zip(*columns.values(), strict=True)]
    title = Text("Steps of {g}", g=call_text(repr(g)))
    return Working((Table([*columns], rows, title, [*notes, _cycle_note(repeat)]),), language)


def _own_columns(family: Family, path: Sequence[Any]) -> Mapping[Text, Sequence[object]]:
    """The family's worked columns. Failing those, the state, if it is short enough to read."""
    if family.worked:
        rows = [family.worked(state).cells for state in path]
        return {heading: [row[heading] for row in rows] for heading in rows[0]}
    cells = []
    for state in path:
        shown = brief(tuple(state) if isinstance(state, tuple) else state)
        if len(shown) > _LONGEST_STATE or "..." in shown or " at 0x" in shown:
            return {}
        cells.append(state if type(state) is int else shown)
    return {Text("state before"): cells}


def _uniforms(family: Family, drawn: Sequence[int]) -> Iterator[object]:
    """Each uniform, beside the last of the integers that make it. Decimal ones are in full."""
    places = next((k for k in range(1, 16) if family.modulus == 10**k), None)
    for i in range(1, len(drawn) + 1):
        if i % family.width:
            yield ""
        else:
            u = float(uniform_of(family)(*drawn[i - family.width : i]))
            yield Figure(f"{u:.{places}f}", u) if places and not family.uniform else u


def _uniform_notes(family: Family, heading: Text) -> list[Text]:
    if family.width > 1:
        return [Text("Each $u$ is made of {count} integers.", count=family.width)]
    return [] if family.uniform else [Text("$u =$ {x} $/ {m}$", x=heading, m=family.modulus)]


def _first_repeat(path: Sequence[Any]) -> tuple[int, int] | None:
    """The two steps after which the state is first the same."""
    seen: dict[Any, int] = {}
    return next(((seen[x], i) for i, x in enumerate(path) if seen.setdefault(x, i) != i), None)


def _cycle_note(repeat: tuple[int, int] | None) -> Text:
    if repeat is None:
        return Text("The cycle does not close within these steps.")
    first, again = repeat
    if not first:
        return Text("Step {i} returns to the seed, so the period is {i}.", i=again)
    return Text(
        "Step {i} returns to the state that step {first} gave, so the period is {period}.",
        i=again,
        first=first,
        period=again - first,
    )


def _in_full(cell: object) -> object:
    """A table would write an integer near a power of two as 2**k - d."""
    if type(cell) is int and 10**20 <= abs(cell) < _LARGEST_IN_FULL:
        return Figure(str(Decimal(cell)), cell)
    return cell
