"""One path through a step's code, the values on it, and how two paths join after a branch.

A value is a `Node` for an int, one of the classes below, a tuple of values, or a Python object
that the step's code reached and that is only ever read.
"""

import math
import sys
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from itertools import count
from types import CodeType
from typing import Any, NamedTuple

from prngfp._trace import doubles, graph
from prngfp._trace.graph import Node, Term, Untraceable

UNUSABLE: Any = object()  # a variable that is unset, or that differs in kind between joined paths
ANYTHING: Any = object()  # what will not be read on this path, so that a join may take the other
UNBOUNDED = -math.inf, math.inf
UNSETTLED = (
    "reads a value that is unset, or whose type or length depends on the state",
    "reads a list that grows for ever, other than from its end",
)
_keys = count()


@dataclass(frozen=True)
class Boolean:
    """A bool. It is `mixed` if on some path it is an int, so that its type is unknown."""

    term: Term
    mixed: bool = False


@dataclass(frozen=True)
class Real:
    """A float, or a number whose type depends on the path, as that of `max(0, x)` does."""

    term: Term  # the bits of `float(value)`
    low: float = -math.inf  # either both limits are finite, or it may be anything, even NaN
    high: float = math.inf
    is_int: Term = 0
    integer: Term = 0  # the value, where it `is_int`
    is_numpy: Term = 0  # its type is `numpy.float64`

    @property
    def is_finite(self) -> bool:
        return self.high < math.inf


@dataclass(frozen=True)
class NumpyBoolean:
    """A comparison of a `numpy.float64`. Only its truth is traced: its `+` is not a bool's."""

    term: Term


@dataclass(frozen=True)
class NumpyInteger:
    term: Term
    kind: type  # such as `numpy.uint32`


@dataclass(frozen=True)
class Digits:
    """The string of a `prefix`, and then of `value` in `base`, with zeros to make up `length`."""

    value: Term
    length: Term
    base: int
    prefix: str = ""


@dataclass(frozen=True)
class Ref:
    """Something that can change, such as a list or an iterator. Each path has its own content."""

    kind: str
    key: Hashable  # a number if the step made it, and otherwise a tuple that starts with an `id`
    detail: Any = None  # the longest that a deque may be, or what an array's items are


@dataclass(frozen=True)
class Either:
    """The key of a `Ref` that is one thing if `bit` holds, and another if not."""

    bit: Term
    a: Hashable
    b: Hashable


@dataclass(frozen=True)
class View:
    """The key of a slice of an array, which shares that array's items."""

    base: Hashable
    places: range


class Tail(tuple[Any, ...]):
    """The last items of a list that grows for ever. Only those can be read, from the end."""


class Exit(NamedTuple):
    """A place where some states leave the trace."""

    reason: str
    calls: tuple[tuple[CodeType, Any], ...]  # each one's code and instruction, outermost first
    is_guard: bool  # a test of values, and not code that the tracer could not follow
    states: Term  # 1 for those that leave


class Raises(Untraceable):
    """The step raises an error here, or goes past a limit of the tracer's arithmetic."""


class Decision(NamedTuple):
    bit: Term
    taken: bool


@dataclass
class Trace:
    """What all the paths of one trace share."""

    call: Callable[..., Any]  # (path, function, args, kwargs) -> value
    resume: Callable[..., Any]  # runs a generator to its next `yield`
    turns: int  # how many branches may be open on one path
    may_change: bool = False  # whether the step may change what it did not make
    narrows: bool = False  # a branch narrows its variables. The graph is then good only for ranges
    outside: dict[Hashable, Any] = field(default_factory=dict)  # the content before the step
    owners: list[Any] = field(default_factory=list)  # kept, so that their `id`s stay their own
    made: dict[int, Any] = field(default_factory=dict)  # real objects that the step made, by `id`
    fails: Term = 0  # 1 for the states on which Python raises an error, or must take over
    exits: list[Exit] = field(default_factory=list)
    compared: set[int] = field(default_factory=set)  # constants, which are likely bounds
    codes: set[CodeType] = field(default_factory=set)  # of the functions that were followed
    instructions: int = 0
    calls: list[tuple[CodeType, Any]] = field(default_factory=list)

    @property
    def reasons(self) -> list[str]:
        return [each.reason for each in self.exits]


@dataclass
class Path:
    trace: Trace
    decisions: tuple[Decision, ...] = ()
    heap: dict[Hashable, Any] = field(default_factory=dict)
    names: dict[str, Any] = field(default_factory=dict)
    stack: list[Any] = field(default_factory=list)

    def fork(self, bit: Term, taken: bool) -> "Path":
        decisions = (*self.decisions, Decision(bit, taken))
        way = Path(self.trace, decisions, dict(self.heap), dict(self.names), list(self.stack))
        for variables in (way.heap, way.names) if self.trace.narrows else ():
            known: Any = {k: x for k, x in variables.items() if type(x) is Node}
            variables.update({k: graph.narrowed(x, bit, taken) for k, x in known.items()})
        return way

    def condition(self) -> Term:
        """Whether a state comes this way."""
        return _all_of(self.decisions)

    def fail_if(self, bit: Term, reason: str) -> None:
        """Leave to Python every state that comes this way and has `bit`."""
        if bit == 1:
            raise Raises(reason)
        if bit != 0:
            self.leave_to_python(Raises(reason), bit)

    def leave_to_python(self, error: Untraceable, bit: Term = 1) -> None:
        trace = self.trace
        trace.fails = graph.or_(trace.fails, states := graph.and_(self.condition(), bit))
        is_guard = isinstance(error, Raises) or str(error).startswith("raises ")
        trace.exits.append(Exit(str(error), tuple(trace.calls), is_guard, states))

    def call(self, function: Any, *args: Any, **kwargs: Any) -> Any:
        return self.trace.call(self, function, args, kwargs)

    def new(self, kind: str, content: Any, detail: Any = None) -> Ref:
        self.heap[key := next(_keys)] = content
        return Ref(kind, key, detail)

    def content(self, ref: Ref, *, checked: bool = True) -> Any:
        if type(key := ref.key) is Either:
            arms = (self.content(Ref("", each), checked=False) for each in (key.a, key.b))
            found = choose(key.bit, *arms)
        elif type(key) is View:
            found = tuple(map(self.content(Ref("", key.base)).__getitem__, key.places))
        else:
            found = self.heap[key] if key in self.heap else self.trace.outside[key]
        return usable(found) if checked else found

    def store(self, ref: Ref, content: Any) -> None:
        if type(key := ref.key) is Either:
            a, b = Ref("", key.a), Ref("", key.b)
            self.store(a, choose(key.bit, content, self.content(a, checked=False)))
            self.store(b, choose(key.bit, self.content(b, checked=False), content))
        elif type(key) is View:
            items = dict(enumerate(self.content(base := Ref("", key.base))))
            self.store(base, tuple((items | dict(zip(key.places, content, strict=True))).values()))
        elif (owner := owner_of(key)) and not (self.trace.may_change or owner in self.trace.made):
            raise Untraceable("changes something that it did not make")
        else:
            self.heap[key] = content


def owner_of(key: Hashable) -> int | None:
    return key[0] if isinstance(key, tuple) else None


def usable(value: Any) -> Any:
    if value is UNUSABLE:
        raise Untraceable(UNSETTLED[0])
    return value


def is_integer(value: Any) -> bool:
    return type(value) in (int, Node, bool, Boolean)


def term(value: Any) -> Term:
    """An int or a bool as a term of the graph."""
    kind = type(value)
    if kind is Node:
        known: Term = value.low if value.low == value.high else value
        return known
    if kind is Boolean:
        return term(value.term)
    if kind is int or kind is bool:
        return int(value)
    raise Untraceable(f"computes with {describe(value)}, and only int is traced")


def is_numpy_integer(value: Any) -> bool:
    kind, numpy = type(value), sys.modules.get("numpy")
    return kind is NumpyInteger or bool(numpy and kind.__base__ in numpy.integer.__subclasses__())


def whole(value: Any) -> Term:
    """`operator.index(value)`."""
    if type(value) is NumpyInteger:
        return term(value.term)
    return term(value) if is_integer(value) or not is_numpy_integer(value) else int(value)


def as_digits(value: Any) -> Digits | None:
    if type(value) is str and len(value) < 1000:
        base = next((n for n in (2, 10, 16) if {*value} <= {*"0123456789abcdef"[:n]}), 0)
        return Digits(int(value or "0", base), len(value), base) if base else None
    return value if type(value) is Digits else None


def as_bool(bit: Term) -> Any:
    return bool(bit) if isinstance(bit, int) else Boolean(bit)


def is_real(value: Any) -> bool:
    """Whether it may be a float."""
    return type(value) in (float, Real, _numpy_float())


def as_real(value: Any) -> Real:
    """Any number, in the form that holds them all."""
    if type(value) is Real:
        return value
    if is_real(value):
        ends = (float(value),) * 2 if math.isfinite(value) else UNBOUNDED
        return Real(doubles.bits(value), *ends, is_numpy=int(type(value) is not float))
    low, high = graph.bounds(n := term(value))
    if max(-low, high) > doubles.LARGEST_INTEGER:
        raise Untraceable("may make a float of an int of over 900 bits")
    return Real(doubles.ratio(n, 1), float(low), float(high), 1, n)


def simplest(x: Any) -> Any:
    """A `Real` as a plain value, or as an int's term, if it is known to be one."""
    if type(x) is not Real or x.is_int == 1:
        return x.integer if type(x) is Real else x
    if isinstance(x.term, int) and x.is_int == 0 and isinstance(x.is_numpy, int):
        return (_numpy_float() if x.is_numpy else float)(doubles.number(x.term))
    return x


def _numpy_float() -> Any:
    return getattr(sys.modules.get("numpy"), "float64", float)


def describe(value: Any) -> str:
    kind = value.kind if isinstance(usable(value), Ref) else type(value).__name__
    kind = {"NumpyInteger": "NumPy integer", "Real": "float", "Digits": "str"}.get(kind, kind)
    return "a value that depends on the state" if is_integer(value) else f"a value of type {kind}"


def choose(bit: Term, a: Any, b: Any, shared: dict[Any, Term] | None = None) -> Any:
    """`a if bit else b`, for any two values."""
    if a is b or isinstance(bit, int):
        return a if bit else b
    shared = {} if shared is None else shared
    if is_integer(a) and is_integer(b):
        x, y = (each if type(each) is Node else term(each) for each in (a, b))
        chosen = graph.select(bit, x, y, shared)
        bools = [type(x) in (bool, Boolean) for x in (a, b)]
        mixed = not all(bools) or any(type(x) is Boolean and x.mixed for x in (a, b))
        return Boolean(chosen, mixed) if any(bools) else chosen
    if a is ANYTHING or b is ANYTHING:
        return b if a is ANYTHING else a
    if type(a) is type(b) is Ref and (a.kind, a.detail) == (b.kind, b.detail):
        return a if a == b else replace(a, key=Either(bit, a.key, b.key))
    if is_numpy_integer(a) and is_numpy_integer(b):
        kind, other = (getattr(x, "kind", type(x)) for x in (a, b))
        chosen = graph.select(bit, whole(a), whole(b), shared)
        return NumpyInteger(chosen, kind) if kind is other else UNUSABLE
    if all(is_real(x) or type(x) in (int, Node) for x in (a, b)):
        return _choose_real(bit, a, b, shared)
    if type(a) is type(b) is NumpyBoolean:
        return NumpyBoolean(graph.select(bit, a.term, b.term, shared))
    if type(a) is type(b) and isinstance(a, tuple) and len(a) == len(b):
        pairs = zip(a, b, strict=True)
        return tuple.__new__(
            type(a), [x if x is y else choose(bit, x, y, shared) for x, y in pairs]
        )
    if type(a) is type(b) and type(a) in (str, range) and a == b:
        return a
    if (s := as_digits(a)) and (t := as_digits(b)) and s.prefix == t.prefix:
        small, large = sorted([s, t], key=lambda text: text.base)
        if small.base == large.base or graph.bounds(small.value)[1] < small.base:
            ends = (
                graph.select(bit, *x, shared) for x in [(s.value, t.value), (s.length, t.length)]
            )
            return Digits(next(ends), next(ends), large.base, s.prefix)
    return UNUSABLE


def _choose_real(bit: Term, a: Any, b: Any, shared: dict[Any, Term]) -> Any:
    try:
        x, y = as_real(a), as_real(b)
    except Untraceable:
        return UNUSABLE
    integers = [z.integer for z in (x, y) if z.is_int != 0] or [0]
    pairs = (x.is_int, y.is_int), (integers[0], integers[-1]), (x.is_numpy, y.is_numpy)
    word, *types = (graph.select(bit, *pair, shared) for pair in ((x.term, y.term), *pairs))
    return simplest(Real(word, min(x.low, y.low), max(x.high, y.high), *types))


def by_cases(
    path: Path, bit: Term, then: Callable[[Path], Any], other: Callable[[Path], Any]
) -> Any:
    """`then(path) if bit else other(path)`, for two functions that change nothing."""
    if isinstance(bit, int):
        return (then if bit else other)(path)
    results, errors = [], []
    for way, case in (path.fork(bit, True), then), (path.fork(bit, False), other):
        try:
            results.append(case(way))
        except Untraceable as error:
            way.leave_to_python(error)
            errors.append(error)
    if not results:
        raise errors[-1]
    return usable(choose(bit, results[0], results[-1]))


def join(paths: Sequence[Path]) -> Path:
    """Paths that have reached the same instruction, as one. The innermost branches join first."""
    return reduce(_join_two, sorted(paths, key=lambda path: -len(path.decisions)))


def _join_two(a: Path, b: Path) -> Path:
    pairs = enumerate(zip(a.decisions, b.decisions, strict=False))
    common = next((at for at, (mine, theirs) in pairs if mine != theirs), 0)
    a, b = sorted([a, b], key=lambda path: len(path.decisions))
    own, other = a.decisions[common:], b.decisions[common:]
    bit, decisions = _all_of(own), a.decisions[:common]
    if not (len(other) == 1 and own[0].bit is other[0].bit):
        decisions += (Decision(graph.or_(bit, _all_of(other)), True),)
    shared: dict[Any, Term] = {}
    heap, outside = {**a.heap, **b.heap}, a.trace.outside
    for key in heap:
        x, y = a.heap.get(key, ANYTHING), b.heap.get(key, ANYTHING)
        if x is not y:
            x, y = (outside.get(key, z) if z is ANYTHING else z for z in (x, y))
            heap[key] = choose(bit, x, y, shared)
    names = {k: choose(bit, x, b.names[k], shared) for k, x in a.names.items() if k in b.names}
    stack = [choose(bit, *pair, shared) for pair in zip(a.stack, b.stack, strict=True)]
    return replace(a, decisions=decisions, heap=heap, names=names, stack=stack)


def _all_of(decisions: Sequence[Decision]) -> Term:
    bits = (bit if taken else graph.negate(bit) for bit, taken in decisions)
    return graph.all_of(bits)
