"""Which of the things that a source can reach make up its state, as a flat row of numbers.

The state is whatever a call writes. Its layout is a template of each such place, in which a `Word`
stands for a number. A call must leave each place as its template describes it. Where one does not,
the template is made more general, at worst `UNUSABLE`, and the tracing starts again.
"""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from prngfp._trace import digits, numpy_integers
from prngfp._trace.graph import Node, Untraceable
from prngfp._trace.objects import MAX_LAG
from prngfp._trace.paths import (
    UNSETTLED,
    UNUSABLE,
    Boolean,
    Digits,
    Either,
    NumpyInteger,
    Path,
    Real,
    Ref,
    Tail,
    View,
    as_digits,
    as_real,
    is_numpy_integer,
    is_real,
    owner_of,
    term,
    whole,
)

_GONE = Tail()  # a list that cannot be read, but shows whether it was added to


@dataclass(frozen=True, eq=False)
class Word:
    kind: Any  # `int`, `bool`, `Boolean` for either of them, `float`, `Digits`, or NumPy's type
    first: Any


@dataclass(frozen=True)
class Replaced:
    """A list or an iterator that a call may exchange for another like it."""

    first: Ref


@dataclass
class Layout:
    outside: dict[Hashable, Any]  # the content of each place, at the start
    written: dict[Hashable, Any] = field(default_factory=dict)  # each place's template
    replaced: dict[Hashable, Any] = field(default_factory=dict)  # that of each `Replaced`

    def start(self) -> tuple[Any, ...]:
        """The source's present state."""
        seen: set[Hashable] = set()

        def words(template: Any) -> Iterator[Any]:
            if type(template) is Word:
                yield _number(template, template.first)
            elif isinstance(template, tuple):
                for item in template:
                    yield from words(item)
            elif type(template) is Replaced and template.first.key not in seen:
                seen.add(template.first.key)
                yield from words(self.replaced[template.first.key])

        return tuple(words(tuple(self.written.values())))

    def put(self, path: Path, state: tuple[Any, ...]) -> None:
        """Give each place its value in `state`."""
        rest, made = iter(state), dict[Hashable, Ref]()

        def build(template: Any) -> Any:
            if type(template) is Word:
                return _value(template, next(rest))
            if isinstance(template, tuple):
                return tuple.__new__(type(template), map(build, template))
            if type(template) is not Replaced:
                return template
            if (ref := template.first).key not in made:
                made[ref.key] = path.new(ref.kind, None, ref.detail)
                path.store(made[ref.key], build(self.replaced[ref.key]))
            return made[ref.key]

        path.heap.update({key: build(template) for key, template in self.written.items()})
        # Any other way to the first list leads to the state only until that list is replaced.
        path.heap.update(
            {key: _GONE if ref.kind == "list" else UNUSABLE for key, ref in made.items()}
        )

    def take(self, path: Path) -> tuple[Any, ...] | None:
        """The state that a call has left, or None if the layout had to change."""
        new = [key for key in path.heap if key in self.outside and key not in self.replaced]
        gone = (path.heap.get(key, UNUSABLE) for key in self.replaced)
        if not all(x is _GONE or x is UNUSABLE for x in gone):
            raise Untraceable(UNSETTLED[0])
        made = path.trace.made
        new = [key for key in new if key not in self.written and owner_of(key) not in made]
        self.written |= {key: _template(self.outside[key]) for key in new}
        match = _Match(self, path)
        fitted = {key: match.content(x, Ref("", key)) for key, x in self.written.items()}
        self.written = {key: x for key, x in fitted.items() if key not in self.replaced}
        return None if new or match.has_changed else tuple(match.words)


@dataclass
class _Match:
    """Fits each template to the value that a call has left, and collects the words."""

    layout: Layout
    path: Path
    words: list[Any] = field(default_factory=list)
    found: dict[Hashable, Ref] = field(default_factory=dict)  # what each `Replaced` has become
    has_changed: bool = False

    def content(self, template: Any, ref: Ref) -> Any:
        value = self.path.content(ref, checked=False)
        if type(template) is type(value) is tuple and len(value) > len(template):
            return self._general(Tail(template[-MAX_LAG:]) if template else UNUSABLE)
        if type(template) is type(value) is Tail:
            value = Tail(value[-len(template) :])
        return self.fit(template, value)

    def fit(self, template: Any, value: Any) -> Any:
        if template is UNUSABLE:
            return template
        if type(template) is Word:
            return self._word(template, value)
        if isinstance(template, tuple):
            if type(value) is not type(template) or len(value) != len(template):
                return self._general(UNUSABLE)
            return tuple.__new__(type(template), map(self.fit, template, value))
        if type(template) is Replaced:
            return self._replaced(template, value)
        is_value = type(value) is type(template) and type(value) in (Ref, str, bytes, range)
        if value is template or (is_value and value == template):
            return template
        if type(template) is str and (kind := _kind(template)):
            return self._general(Word(kind, template))
        if not type(template) is type(value) is Ref:
            return self._general(UNUSABLE)
        if (key := template.key) not in (replaced := self.layout.replaced):
            replaced[key] = _template(self.layout.outside[key])
            replaced[key] = self.content(replaced[key], value)
        return self._general(Replaced(template))

    def _word(self, word: Word, value: Any) -> Any:
        kind = _kind(value)
        if type(kind) is type(word.kind) is Digits and kind.length == word.kind.length:
            if kind.base > word.kind.base:
                return self._general(Word(kind, word.first))
            kind = word.kind if kind.prefix == word.kind.prefix else kind
        if {kind, word.kind} <= {int, bool, Boolean} and word.kind not in (kind, Boolean):
            return self._general(Word(Boolean, word.first))
        if kind is not word.kind and not (word.kind is Boolean and kind in (int, bool)):
            return self._general(UNUSABLE)
        self.words.append(_number(word, value))
        return word

    def _replaced(self, template: Replaced, value: Any) -> Any:
        """Two places must share a list after the call exactly if they shared one before it."""
        first, templates = template.first, self.layout.replaced
        if type(value) is not Ref or (value.kind, value.detail) != (first.kind, first.detail):
            return self._general(UNUSABLE)
        if first.key in self.found:
            return template if value == self.found[first.key] else self._general(UNUSABLE)
        others = {key for ref in self.found.values() for key in _keys(ref.key)}
        if any(key in others or key in self.layout.outside for key in _keys(value.key)):
            return self._general(UNUSABLE)
        self.found[first.key] = value
        templates[first.key] = self.content(templates[first.key], value)
        return template

    def _general(self, template: Any) -> Any:
        self.has_changed = True
        return template


def _template(value: Any) -> Any:
    if isinstance(value, tuple):
        return tuple.__new__(type(value), map(_template, value))
    return Word(kind, value) if type(value) is not str and (kind := _kind(value)) else value


def _kind(value: Any) -> Any:
    if type(value) in (int, Node):
        return int
    if type(value) in (bool, Boolean):
        return Boolean if getattr(value, "mixed", False) else bool
    if (text := as_digits(value)) and isinstance(text.length, int):
        return replace(text, value=0)
    if is_numpy_integer(value):
        return getattr(value, "kind", type(value))
    if is_real(value) and (x := as_real(value)).is_int == 0 and x.is_numpy in (0, 1):
        return Real if x.is_numpy else float
    return None


def _number(word: Word, value: Any) -> Any:
    """`value` as a state holds it."""
    if word.kind in (int, float, Real):
        return value
    if type(word.kind) is Digits:
        return digits.in_base(as_digits(value) or value, word.kind.base).value
    return value.term if type(value) in (Boolean, NumpyInteger) else whole(value)


def _value(word: Word, number: Any) -> Any:
    if type(word.kind) is Digits:
        return digits.checked(replace(word.kind, value=term(number)))
    if word.kind in (bool, Boolean):
        return Boolean(number, mixed=word.kind is Boolean)
    return (
        number
        if word.kind in (int, float, Real)
        else numpy_integers.wrapped(word.kind, term(number))
    )


def _keys(key: Hashable) -> list[Hashable]:
    if type(key) is Either:
        return [*_keys(key.a), *_keys(key.b)]
    return _keys(key.base) if type(key) is View else [key]
