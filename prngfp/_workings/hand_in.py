"""Several workings and a student's own words, as one document."""

import re
from collections.abc import Iterator, Mapping, Sequence
from inspect import signature
from numbers import Number
from typing import Any

import numpy as np
from toolz import concat, partition_all

from prngfp._support import checks
from prngfp._support.arrays import floats, objects
from prngfp._support.display import Figure, Table, brief, cell_text
from prngfp._workings.sections import Heading, picture_of
from prngfp._workings.text import Text
from prngfp._workings.working import MAX_ROWS, Language, Working, sections_of


def hand_in(
    *parts: Any, title: str = "", language: Language | None = None, alpha: float | None = None
) -> Working:
    """One `Working` of all the `parts`, in order, and all in one language.

    A part is a working or anything that has one (an outcome, a theorem, a period, moments, an
    estimate, a fit), a plot, a list of numbers to show, or your own text, which is neither
    translated nor read as markup. A dict gives a titled section for each key, of one part or a
    list of them. Outcomes and fits are judged at the level `alpha`, if it is given.
    The `language` is by default Spanish if any part is.

    >>> import prngfp as pf
    >>> hand_in("Ana & Luis", pf.theory.hutchinson_lehmer(a=3, m=7), title="TP 1", language="es")
    TP 1
    <BLANKLINE>
    Ana & Luis
    <BLANKLINE>
    Hutchinson-Lehmer se cumple: toda semilla tiene período m - 1 = 6
    ...

    See also: `steps`, and the `working` of an outcome or a distribution.
    """
    if not parts:
        raise ValueError("parts must hold a working or some text, got none")
    if not isinstance(title, str):
        raise TypeError(f"title must be text, got {brief(title)}")
    alpha = None if alpha is None else checks.level("alpha", alpha)
    named = [pair for at, part in enumerate(parts) for pair in _flatten(f"parts[{at}]", part)]
    if language is None:
        used = (part.language for _, part in named if isinstance(part, Working))
        language = "es" if "es" in used else "en"
    sections = concat(_sections(name, part, alpha) for name, part in named)
    return Working(tuple(sections), language, " ".join(title.split()))


def _flatten(name: str, part: Any) -> Iterator[tuple[str, Any]]:
    """Each part, with how an error is to name it. A dict becomes headings and what follows them."""
    if not isinstance(part, Mapping):
        yield name, part
        return
    for key, content in part.items():
        yield name, Heading((), (), " ".join(str(key).split()))
        if isinstance(content, list | tuple) and not all(isinstance(x, Number) for x in content):
            for at, inner in enumerate(content):
                yield from _flatten(f"{name}[{brief(key)}][{at}]", inner)
        else:
            yield from _flatten(f"{name}[{brief(key)}]", content)


def _sections(name: str, part: Any, alpha: float | None) -> Sequence[Table]:
    if isinstance(part, Heading):
        return [part]
    if isinstance(part, Working):
        return sections_of(part)
    if isinstance(part, str):
        paragraphs = (" ".join(lines.split()) for lines in re.split(r"\n\s*\n", part))
        return [Table((), (), notes=[paragraph]) for paragraph in paragraphs if paragraph]
    drawn = part.flat[0] if isinstance(part, np.ndarray) and part.size else part  # of subplots
    if hasattr(getattr(drawn, "figure", None), "savefig"):
        return [picture_of(drawn.figure)]
    if isinstance(part, list | tuple | np.ndarray):
        return [_sample(name, part)]
    if hasattr(part, "working") and not callable(part):  # a stage's needs uniforms
        is_judged = alpha is not None and "alpha" in signature(part.working).parameters
        return sections_of(part.working(alpha) if is_judged else part.working())
    raise TypeError(
        f"{name} must be a working, an outcome, a theorem, a period, a summary, a plot, a list of "
        f"numbers or text, got {brief(part)}: for a generator use pf.steps(g, n), for a "
        "distribution its working(uniforms), and for a single figure a sentence that holds it"
    )


def _sample(name: str, part: Any) -> Table:
    if not 0 < len(part) <= MAX_ROWS:
        raise ValueError(f"{name} must hold 1 to {MAX_ROWS:,} numbers, got {len(part):,}")
    if any(isinstance(x, Working) or hasattr(x, "working") for x in part):
        raise TypeError(f"{name} is a list of workings: pass them one by one, or as *workings")
    values = floats(objects(part), name, 0).tolist()
    places = next((k for k in range(7) if all(round(x, k) == x for x in values)), None)
    cells = [x if places is None or abs(x) > 1e15 else Figure(f"{x:.{places}f}", x) for x in values]
    across = min(len(cells), 10 if max(map(len, map(cell_text, cells))) <= 7 else 5)
    rows = [
        [Text("{low} to {high}", low=at * across + 1, high=at * across + len(row)), *row]
        + [""] * (across - len(row))
        for at, row in enumerate(partition_all(across, cells))
    ]
    columns = [Text("$i$"), *map(str, range(1, across + 1))]
    return Table(columns, rows, Text("The sample, $n = {n}$", n=len(cells)))
