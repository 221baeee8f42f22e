"""Steps that move a pointer round a table: one full turn of the pointer is a step without one.

Most such tables are a shift register that is written in place, a word at a time or, as the Twister
is, in blocks. Then a turn is also some steps of that register, whose algebra is far smaller.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

from prngfp._proofs.live import live_words, reads
from prngfp._trace import graph
from prngfp._trace.graph import Node, Term, Untraceable, leaf_of
from prngfp._trace.program import Program

_MAX_NODES = 1_000_000  # over a whole turn
_MAX_POINTERS, _MAX_PLACES = 4, 5000
_SELECTOR = {"select": 0, "pick": 0, "cell": 1}  # the argument that chooses among the others
_COMMUTATIVE = {"add", "mul", "and", "or", "xor", "equal"}

Writes = dict[int, Term]  # a word -> its new value
Condition = tuple[Term, Term]  # that a term of the pointers has a value


class Turn(NamedTuple):
    """After `lead` steps, every `stride` steps do what `pace` steps of `program` do."""

    program: Program
    pointers: frozenset[int] = frozenset()
    lead: int = 0
    stride: int = 1
    pace: int = 1
    emits_alike: bool = False  # `program` also emits what the step does, so no output shows a turn


def full_turns(program: Program, start: Sequence[int]) -> Iterator[Turn]:
    """The turn as a shift register, if it is one, and then the turn as a single step."""
    live = live_words(program)
    if not (pointers := _pointers(program, live)):
        return
    stepper = _Stepper(program, pointers, live)
    order, seen, state = sorted(pointers), dict[tuple[Term, ...], int](), list[Term](start)
    while (now := tuple(state[word] for word in order)) not in seen:
        seen[now] = len(seen)
        moved = stepper.evaluate([program.updates[word] for word in order], state)
        for word, value in zip(order, moved, strict=True):
            state[word] = value
    ranges = [graph.bounds(state[i]) if i in pointers else x for i, x in enumerate(program.ranges)]
    fixed = replace(program, ranges=tuple(ranges), fails=0)
    lead, stride = seen[now], len(seen) - seen[now]
    turn = Turn(fixed, frozenset(pointers), lead, stride)
    yield from _turns(stepper, turn, state)


def _turns(stepper: "_Stepper", turn: Turn, start: Sequence[Term]) -> Iterator[Turn]:
    """`turn`, whose program has only its ranges so far, from the pointers that `start` has."""
    blank = turn.program
    first = [start[i] if i in turn.pointers else leaf for i, leaf in enumerate(blank.leaves)]
    state, history, outputs = list(first), [], []
    for _ in range(turn.stride):
        outputs.append(stepper.evaluate([blank.output, blank.output_fails], state))
        history.append(stepper.step(state))
    written = set().union(*history)
    used = written | reads([state[word] for word in written])  # which omits a table's spare slot
    updates = tuple(x if word in used else 0 for word, x in enumerate(state))
    whole = turn._replace(program=replace(blank, updates=updates))
    for direction in (1, -1):
        yield from _as_register(whole, first, history, outputs, direction)
    # Seeds may lie outside the range that the table keeps to, until a turn has replaced them.
    after = list(map(graph.bounds, state))
    if len({after[word] for word in written}) < len({blank.ranges[word] for word in written}):
        pairs = zip(after, blank.ranges, strict=True)
        if all(low <= new[0] and new[1] <= high for new, (low, high) in pairs):
            narrow = replace(blank, ranges=tuple(after))
            with suppress(Untraceable):
                later = turn._replace(program=narrow, lead=turn.lead + turn.stride)
                yield from _turns(stepper, later, start)
    yield whole


def _pointers(program: Program, live: set[int]) -> set[int]:
    """The small words that move on by themselves, or with a few others that do."""
    most = max(_MAX_PLACES, len(program.ranges))
    small = {i for i in live if program.ranges[i][1] - program.ranges[i][0] <= most}
    sources = cache(lambda word: reads([program.updates[word]]))
    found: set[int] = set()
    for word in small:
        group = {word}
        for _ in range(_MAX_POINTERS + 1):
            if closed := len(group) <= _MAX_POINTERS and group <= small:
                group = group.union(*map(sources, group))
        found |= group if closed and len(group) <= _MAX_POINTERS and group < live else set()
    return found


class _Stepper:
    """Steps a state whose pointers are numbers, at a cost that does not grow with its table."""

    def __init__(self, program: Program, pointers: set[int], live: set[int]) -> None:
        self._program, self._budget = program, _MAX_NODES
        self._known: set[Term] = set()  # the nodes that depend on pointers alone
        for node in graph.nodes([*program.updates, program.fails, program.output]):
            is_known = all(x in self._known for x in node.args if isinstance(x, Node))
            if leaf_of(node) in pointers if node.op == "leaf" else is_known:
                self._known.add(node)
        self._written_if = defaultdict[Condition, list[int]](list)
        for word in live:
            for condition in self._conditions(program.updates[word], word):
                self._written_if[condition].append(word)
        self._tests = list({test for test, _ in self._written_if})

    def step(self, state: list[Term]) -> Writes:
        """Move `state` on in place, and tell what was written."""
        met = zip(self._tests, self.evaluate(self._tests, state), strict=True)
        words = sorted({word for each in met for word in self._written_if.get(each, ())})
        terms = [self._program.fails, *(self._program.updates[word] for word in words)]
        fails, *values = self.evaluate(terms, state)
        # A write at a place that the pointers leave open, as in RC4, is never linear.
        if fails != 0 or any(isinstance(x, Node) and x.op == "cell" for x in values):
            raise Untraceable("may fail, or writes where its state says")
        writes = {word: x for word, x in zip(words, values, strict=True) if x is not state[word]}
        for word, value in writes.items():
            state[word] = value
        return writes

    def evaluate(self, terms: Sequence[Term], state: Sequence[Term]) -> list[Term]:
        """`graph.rebuild`, but only down the branches and entries that the pointers choose."""

        @cache
        def below(node: Node) -> Sequence[Term]:
            self._budget -= 1
            if self._budget < 0:
                raise Untraceable("has too long a turn")
            if node.op not in _SELECTOR or (by := node.args[_SELECTOR[node.op]]) not in self._known:
                return node.args
            value: Any = self.evaluate([by], state)[0] if by not in values else values[by]
            values[by] = value
            if node.op == "cell":
                return [node.args[3 if value == node.args[2] else 0]]
            return [node.args[1 + value if node.op == "pick" else 2 - value]]

        values: dict[Any, Term] = {}
        for node in graph.nodes(terms, below):
            args = [values[x] if isinstance(x, Node) else x for x in below(node)]
            if node.op == "leaf":
                values[node] = state[node.args[0]]
            elif len(args) < len(node.args):
                values[node] = args[0]
            else:
                operation: Any = graph.select if node.op == "select" else graph.OPERATIONS[node.op]
                values[node] = graph.assume(operation(*args), node.low, node.high)
        return [values.get(x, x) for x in terms]

    def _conditions(self, update: Term, word: int) -> set[Condition]:
        """`word` keeps its value unless one of these holds."""
        always: set[Condition] = {(1, 1)}
        if leaf_of(update) == word:
            return set()
        if isinstance(update, int):
            return always
        if update.op == "same":
            return self._conditions(update.args[0], word)
        if update.op == "cell" and update.args[1] in self._known:
            return self._conditions(update.args[0], word) | {(update.args[1], update.args[2])}
        if update.op == "select" and (test := update.args[0]) in self._known:
            arms = (self._conditions(update.args[2 - value], word) for value in (0, 1))
            return {
                c for i, arm in enumerate(arms) for c in ({(test, i)} if always <= arm else arm)
            }
        return always


def _as_register(
    turn: Turn, first: list[Term], history: list[Writes], outputs: list[list[Term]], direction: int
) -> Iterator[Turn]:
    """The register that makes the first write and then shifts, if a turn of it is `turn`."""
    program, size = turn.program, turn.stride
    counts = Counter(word for writes in history for word in writes if word not in turn.pointers)
    table = sorted(word for word, count in counts.items() if count < size)[::direction]
    if len(table) != size or len({program.ranges[word] for word in table}) != 1:
        return
    writes = {word: x for word, x in history[0].items() if word in counts}
    if block := next((x for x in history if x.keys() >= set(table)), None):
        writes = {word: x for word, x in writes.items() if counts[word] == size}
        writes[table[0]] = block[table[0]]
    place = {word: i for i, word in enumerate(table)}

    def moved(word: int, steps: int) -> int:
        return table[(place[word] + steps) % size] if word in place else word

    state, emitted, terms = list(first), [], [outputs[0][0], *writes.values()]
    used = {node.args[0] for node in graph.nodes(terms) if node.op == "leaf"}
    if len(graph.nodes(terms)) * size > _MAX_NODES:
        return
    for steps in range(size):
        window: Any = {word: state[moved(word, steps)] for word in used}
        output, *values = graph.rebuild(terms, window)
        emitted.append(output)
        for word, value in zip(writes, values, strict=True):
            state[moved(word, steps)] = value
    if _are_alike([state[word] for word in counts], [program.updates[word] for word in counts]):
        sources = {word: moved(word, 1) for word in counts}
        shifted = {word: writes.get(source, first[source]) for word, source in sources.items()}
        updates = tuple(shifted.get(word, x) for word, x in enumerate(program.updates))
        values, fails = map(list, zip(*outputs, strict=True))
        alike = set(fails) == {0} and _are_alike(emitted, values)
        yield turn._replace(program=replace(program, updates=updates), pace=size, emits_alike=alike)


def _are_alike(these: list[Term], those: list[Term]) -> bool:
    """Whether they are the same expressions, one for one."""
    names: dict[Any, Any] = {}
    forms: dict[Any, tuple[int]] = {}
    for node in graph.nodes([*these, *those]):
        args = [names.get(x, x) for x in node.args]
        form = node.op, *(sorted(args, key=hash) if node.op in _COMMUTATIVE else args)
        names[node] = args[0] if node.op == "same" else forms.setdefault(form, (len(forms),))
    return [names.get(x, x) for x in these] == [names.get(x, x) for x in those]
