"""Text that can be translated, and that knows which parts are mathematics.

Only a `Text` is ever translated. A plain string is a user's own, and stays as it is.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from string import Formatter
from typing import Any, NamedTuple, Self

from prngfp._support.display import readable

# In a call, each name of a function or an argument. Quoted text is matched so as to be skipped.
_NAMES = re.compile(
    r"""('(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*")|(\b[a-z]\w*(?=[(=])|\b(?:True|about)\b)"""
)
_PHRASE = re.compile(r"([A-Za-z]+(?:[ -][A-Za-z]+)*)")


class Text(str):
    """An English string that remembers its template, in which formulas stand between dollars.

    >>> limit = Text("limit $= {x}$", x=1 / 3)
    >>> limit, translate(limit, {"limit $= {x}$": "tope $= {x}$"})
    ('limit = 0.333333', 'tope = 0.333333')
    """

    template: str
    values: Mapping[str, object]

    def __new__(cls, template: str, /, **values: object) -> Self:
        text = super().__new__(cls, "".join(p.content for p in _fill(template, values, False)))
        text.template, text.values = template, values
        return text

    def __getnewargs_ex__(self) -> tuple[tuple[str], Mapping[str, object]]:
        return (self.template,), self.values


@cache
def phrases_of(language: str) -> Mapping[str, str]:
    """Each English template in that language. For English, there is nothing to look up."""
    if language == "en":
        return {}
    import tomllib
    from importlib.resources import files

    topics = tomllib.loads(files(__package__).joinpath("spanish.toml").read_text("utf-8"))
    return {english: phrase for topic in topics.values() for english, phrase in topic.items()}


def translate(value: Any, phrases: Mapping[str, str]) -> Any:
    """`value` with its template, and those of its parts, looked up in `phrases`."""
    if isinstance(value, int) and (written := readable(value)).startswith("about "):
        value = Text("about ${power}$", power=Text(written.removeprefix("about ")))
    if not isinstance(value, Text):
        return value
    values = {name: translate(part, phrases) for name, part in value.values.items()}
    return Text(phrases.get(value.template, value.template), **values)


class Piece(NamedTuple):
    content: str
    is_math: bool


def pieces(text: str) -> Iterable[Piece]:
    if isinstance(text, Text):
        return _fill(text.template, text.values, False)
    return [Piece(text, False)]


def _fill(template: str, values: Mapping[str, object], is_math: bool) -> Iterator[Piece]:
    for index, stretch in enumerate(template.split("$")):
        inside = is_math or index % 2 == 1
        for literal, name, spec, _ in Formatter().parse(stretch):
            yield Piece(literal, inside)
            value = values[name] if name else ""
            if isinstance(value, Text):
                yield from _fill(value.template, value.values, inside)
            elif isinstance(value, int | float):
                yield Piece(_number(value, spec), inside)
            elif name:
                yield Piece(str(value), False)  # a user's text is never read as a formula


def _number(value: float, spec: str | None) -> str:
    return readable(value) if isinstance(value, int) and not spec else format(value, spec or ".6g")


def join(separator: str, parts: Iterable[object]) -> Text:
    """`separator.join(parts)`, in which each part can still be translated."""
    values = {f"part{index}": part for index, part in enumerate(parts)}
    return Text(separator.join(f"{{{name}}}" for name in values), **values)


def call_text(typed: str) -> Text:
    """A call as it is `typed`, such as "exponential(rate=2)", whose names can be translated."""
    parts = enumerate(_NAMES.split(typed))
    return join("", (Text(part) if at % 3 == 2 else part for at, part in parts if part))


def name_text(name: str) -> Text:
    """A name such as "serial, 3-D", whose phrases can be translated whatever lies between them."""
    return join("", (Text(x) if at % 2 else x for at, x in enumerate(_PHRASE.split(name)) if x))
