"""Symbolic integers that carry their ranges. The arithmetic is Python's: nothing wraps.

No operation can fail, so both arms of a branch can be evaluated. The caller must make sure that
divisors are not zero, and that shifts and indexes are in range.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import reduce
from itertools import count
from typing import Any, cast

MAX_BITS = 2**16

_serials = count()


class Untraceable(Exception):
    """The step does something that only Python can do. The text completes "the step ..."."""


class Node:
    """An operation on terms, whose value lies from `low` to `high`. Compared by identity."""

    __slots__ = ("args", "high", "low", "op", "serial")

    def __init__(self, op: str, args: tuple[Any, ...], low: int, high: int) -> None:
        self.op, self.args, self.low, self.high = op, args, low, high
        self.serial = next(_serials)  # later than those of its arguments


Term = int | Node
Range = tuple[int, int]


def add(a: Term, b: Term) -> Term:
    a, b = _constant_last(a, b)
    (al, ah), (bl, bh) = bounds(a), bounds(b)
    high = _sum_of_halves(a, b) or _sum_of_halves(b, a) or ah + bh
    return a if b == 0 else _node("add", (a, b), al + bl, high)


def sub(a: Term, b: Term) -> Term:
    divisor = _divisor_of_floor(b, a)  # `x - x // q * q`, which ranges alone cannot bound
    return mod(a, divisor) if divisor else difference(a, b)


def difference(a: Term, b: Term) -> Term:
    """`a - b`, without the rewriting that `sub` does."""
    if isinstance(b, int):
        return add(a, -b)
    (al, ah), (bl, bh) = bounds(a), bounds(b)
    return _node("sub", (a, b), al - bh, ah - bl)


def mul(a: Term, b: Term) -> Term:
    a, b = _constant_last(a, b)
    if isinstance(b, int) and b > 0 and b.bit_count() == 1:
        return shl(a, b.bit_length() - 1)
    return _by_corners("mul", a, b, int.__mul__)


def div(a: Term, b: Term) -> Term:
    if isinstance(b, int) and b > 0 and b.bit_count() == 1:
        return shr(a, b.bit_length() - 1)
    low, high = bounds(b)
    if low > 0 or high < 0:
        return _by_corners("div", a, b, int.__floordiv__)
    most = max(map(abs, bounds(a)))
    return _node("div", (a, b), -most, most)


def mod(a: Term, b: Term) -> Term:
    (al, ah), (bl, bh) = bounds(a), bounds(b)
    if isinstance(b, int):
        if al // b == ah // b:
            return sub(a, al // b * b)
        if b > 0 and b.bit_count() == 1:
            return and_(a, b - 1)
    return _node("mod", (a, b), min(bl + 1, 0), max(bh - 1, 0))


def shl(a: Term, k: Term) -> Term:
    if bounds(k)[1] > MAX_BITS:
        raise Untraceable(f"may shift left by over {MAX_BITS:,} bits")
    return a if k == 0 else _by_corners("shl", a, k, int.__lshift__)


def shr(a: Term, k: Term) -> Term:
    return a if k == 0 else _by_corners("shr", a, k, int.__rshift__)


def and_(a: Term, b: Term) -> Term:
    a, b = _constant_last(a, b)
    if isinstance(b, int):
        if isinstance(a, int):
            return a & b
        if a.low >= 0 and not _ones(a.high) & ~b:
            return a
        if a.low >= 0 and not _ones(a.high) & b:
            return 0
    highs = [high for low, high in (bounds(a), bounds(b)) if low >= 0]
    return _node("and", (a, b), *((0, min(highs)) if highs else _span(a, b)))


def or_(a: Term, b: Term) -> Term:
    return _bitwise("or", a, b, int.__or__)


def xor(a: Term, b: Term) -> Term:
    return _bitwise("xor", a, b, int.__xor__)


def less(a: Term, b: Term) -> Term:
    (al, ah), (bl, bh) = bounds(a), bounds(b)
    return _node("less", (a, b), int(ah < bl), int(al < bh))


def equal(a: Term, b: Term) -> Term:
    a, b = _constant_last(a, b)
    (al, ah), (bl, bh) = bounds(a), bounds(b)
    if a is b or al == ah == bl == bh:
        return 1
    if (al, ah) == (0, 1) and b in (0, 1):
        return a if b else negate(a)
    if (al, ah) == (bl, bh) == (0, 1):
        return negate(xor(a, b))
    return _node("equal", (a, b), 0, int(al <= bh and bl <= ah))


def negate(bit: Term) -> Term:
    return bit.args[0] if isinstance(bit, Node) and _is_negation(bit) else xor(bit, 1)


def select(bit: Term, a: Term, b: Term, shared: dict[Any, Term] | None = None) -> Term:
    """`a if bit else b`. Calls on one bit that pass the same `shared` reuse their nodes."""
    if isinstance(bit, int) or a is b or a == b:
        return a if bit else b
    if _is_negation(bit):
        return select(bit.args[0], b, a, shared)
    if _arm(a, bit, True) is not a or _arm(b, bit, False) is not b:
        return select(bit, _arm(a, bit, True), _arm(b, bit, False), shared)
    shared = {} if shared is None else shared
    if (a, b) not in shared:
        shared[a, b] = _select_write(bit, a, b, shared) or _select(bit, a, b)
    return shared[a, b]


def pick(index: Term, *table: Term) -> Term:
    """`table[index]`."""
    if isinstance(index, int):
        return table[index]
    if write := common_write(table):
        before = [cell.args[0] for cell in table if isinstance(cell, Node)]
        return select(equal(index, write[0]), write[1], pick(index, *before))
    if (after_refill := _pick_after_refill(index, table)) is not None:
        return after_refill
    return _node("pick", (index, *table), *hull(map(bounds, table[index.low : index.high + 1])))


def cell(old: Term, index: Term, place: Term, new: Term) -> Term:
    """What `place` of a table holds after `table[index] = new`."""
    if isinstance(index, int):
        return new if index == place else old
    return Node("cell", (old, index, place, new), *hull([bounds(old), bounds(new)]))


def bit_count(a: Term) -> Term:
    """Of a term that is not negative, as is `bit_length`."""
    return a.bit_count() if isinstance(a, int) else _node("count", (a,), 0, a.high.bit_length())


def bit_length(a: Term) -> Term:
    return _node("length", (a,), *(end.bit_length() for end in bounds(a)))


def assume(a: Term, low: Any, high: Any) -> Term:
    """`a`, for a caller who knows that it lies from `low` to `high`."""
    al, ah = bounds(a)
    if isinstance(a, int) or (low <= al and ah <= high) or ah < low or high < al:
        return a
    return _node("same", (a, low, high), max(al, low), min(ah, high))


def narrowed(a: Term, bit: Term, holds: bool) -> Term:
    """`a`, for a caller who knows whether `bit` holds."""
    if isinstance(bit, Node) and _is_negation(bit):
        return narrowed(a, bit.args[0], not holds)
    return assume(a, *_range_given(bit, holds, a)) if isinstance(bit, Node) else a


def absolute(a: Term) -> Term:
    return assume(select(less(a, 0), sub(0, a), a), 0, max(map(abs, bounds(a))))


def all_of(bits: Iterable[Term]) -> Term:
    return reduce(and_, bits, cast(Term, 1))


def any_of(bits: Iterable[Term]) -> Term:
    return reduce(or_, bits, cast(Term, 0))


def outside(a: Term, low: int, high: int) -> Term:
    return or_(less(a, low), less(high, a))


def clamp(a: Term, low: int, high: int) -> Term:
    a = select(less(a, low), low, a)
    return assume(select(less(high, a), high, a), low, high)


OPERATIONS: dict[str, Callable[..., Term]] = {
    **{f.__name__.rstrip("_"): f for f in (add, sub, mul, div, mod, shl, shr, and_, or_, xor)},
    "less": less,
    "equal": equal,
    "pick": pick,
    "cell": cell,
    "count": bit_count,
    "length": bit_length,
    "same": assume,
}


def bounds(a: Term) -> Range:
    return (a, a) if isinstance(a, int) else (a.low, a.high)


def hull(ranges: Iterable[Range]) -> Range:
    lows, highs = zip(*ranges, strict=True)
    return min(lows), max(highs)


def width(low: int, high: int) -> int:
    """The bits that hold a range, with a sign bit if it has negative values."""
    return high.bit_length() if low >= 0 else max(~low, high).bit_length() + 1


def constant_gap(a: Term, b: Term) -> int | None:
    """`b - a`, if the two differ only by a constant."""
    if isinstance(a, int) and isinstance(b, int):
        return b - a
    (x, sign, offset), (y, other_sign, other_offset) = _offset_form(a), _offset_form(b)
    return other_offset - offset if sign == other_sign and _are_alike(x, y) else None


def leaf_of(a: Term) -> int | None:
    """Which word of the state `a` is, if it is one."""
    return a.args[0] if isinstance(a, Node) and a.op == "leaf" else None


def nodes(
    terms: Iterable[Term], below: Callable[[Node], Iterable[Any]] | None = None
) -> list[Node]:
    """Every node that the terms reach, each after its arguments."""
    found = {term for term in terms if isinstance(term, Node)}
    pending = list(found)
    for node in pending:  # the loop appends to it
        for arg in below(node) if below else node.args:
            if isinstance(arg, Node) and arg not in found:
                found.add(arg)
                pending.append(arg)
    return sorted(found, key=lambda node: node.serial)


def rebuild(
    terms: Sequence[Term],
    leaves: Sequence[Term],
    operations: Mapping[str, Callable[..., Term]] = OPERATIONS,
    known: Mapping[Node, int] | None = None,
) -> list[Term]:
    """The terms with other `leaves` for the state's words, and with `known` values for some nodes.

    Plain integers give plain integers.
    """
    new: dict[Any, Term] = {}
    shared: dict[Term, dict[Any, Term]] = {}
    for node in nodes(terms):
        args = [new[arg] if isinstance(arg, Node) else arg for arg in node.args]
        if known and node in known:
            new[node] = known[node]
        elif node.op == "leaf":
            new[node] = leaves[node.args[0]]
        elif node.op == "select":
            new[node] = select(args[0], args[1], args[2], shared.setdefault(args[0], {}))
        else:
            new[node] = operations[node.op](*args)
        new[node] = assume(new[node], node.low, node.high)
    return [new.get(term, term) for term in terms]


def common_write(table: Sequence[Term]) -> tuple[Term, Term] | None:
    """The index and the value, if `table` is what one write made of another table."""
    first = table[0]
    if not (isinstance(first, Node) and first.op == "cell"):
        return None
    _, index, _, new = first.args
    same = (
        isinstance(each, Node) and each.op == "cell" and each.args[1:] == (index, place, new)
        for place, each in enumerate(table)
    )
    return (index, new) if all(same) else None


def _node(op: str, args: tuple[Any, ...], low: int, high: int) -> Term:
    if low == high:
        return low
    if max(low.bit_length(), high.bit_length()) > MAX_BITS:
        raise Untraceable(f"may reach integers of over {MAX_BITS:,} bits")
    return Node(op, args, low, high)


def _constant_last(a: Term, b: Term) -> tuple[Term, Term]:
    return (b, a) if isinstance(a, int) else (a, b)


def _by_corners(op: str, a: Term, b: Term, exact: Callable[[int, int], int]) -> Term:
    corners = [exact(x, y) for x in bounds(a) for y in bounds(b)]
    return _node(op, (a, b), min(corners), max(corners))


def _ones(n: int) -> int:
    return (1 << n.bit_length()) - 1


def _span(a: Term, b: Term) -> Range:
    (al, ah), (bl, bh) = bounds(a), bounds(b)
    top = _ones(max(ah, bh, ~al, ~bl))
    return (0 if al >= 0 and bl >= 0 else ~top), top


def _bitwise(op: str, a: Term, b: Term, exact: Callable[[int, int], int]) -> Term:
    a, b = _constant_last(a, b)
    if isinstance(a, int) and isinstance(b, int):
        return exact(a, b)
    if op == "or" and b == 1 and bounds(a) == (0, 1):
        return 1
    return a if b == 0 else _node(op, (a, b), *_span(a, b))


def _with_constant(a: Term, *ops: str) -> tuple[Term, int] | None:
    """The term and the constant that one of `ops` made `a` from. A shift by k counts as 2**k."""
    if not (isinstance(a, Node) and a.op in ops and isinstance(k := a.args[1], int)):
        return None
    return a.args[0], 1 << min(k, MAX_BITS) if a.op in ("shl", "shr") else k


def _divisor_of_floor(multiple: Term, x: Term) -> int | None:
    """q, if `multiple` is `x // q * q`."""
    product = _with_constant(multiple, "mul", "shl")
    quotient = product and _with_constant(product[0], "div", "shr")
    if product and quotient and product[1] == quotient[1] and _are_alike(quotient[0], x):
        return product[1]
    return None


def _are_alike(a: Term, b: Term, depth: int = 3) -> bool:
    """Whether they are one term, or a short expression that was typed twice."""
    if a == b or not (depth and isinstance(a, Node) and isinstance(b, Node)):
        return a == b
    pairs = zip(a.args, b.args, strict=True)
    same = a.op == b.op and a.op in ("add", "sub", "mul", "shl", "shr", "div")
    return same and all(_are_alike(x, y, depth - 1) for x, y in pairs)


def _sum_of_halves(low: Term, high: Term) -> int | None:
    """The most that `(x & mask) + (x >> k)` can be: the two are never largest together."""
    masked, shifted = _with_constant(low, "and"), _with_constant(high, "shr")
    if not (masked and shifted == (masked[0], masked[1] + 1)):
        return None
    top, rest = divmod(bounds(masked[0])[1], masked[1] + 1)
    return max(top + rest, top - 1 + masked[1])


def _is_negation(bit: Node) -> bool:
    return bit.op == "xor" and bit.args[1] == 1 and bounds(bit.args[0]) == (0, 1)


def _arm(a: Term, bit: Node, holds: bool) -> Term:
    """`a`, where it is known whether `bit` holds."""
    is_choice = isinstance(a, Node) and a.op == "select" and a.args[0] is bit
    return a.args[2 - holds] if is_choice else a  # type: ignore[union-attr]


def _pick_after_refill(index: Node, table: Sequence[Term]) -> Term | None:
    """A branch that refills a table also fixes the index, so only one new word is needed."""
    if not (isinstance(first := table[index.low], Node) and first.op == "select"):
        return None
    bit = first.args[0]
    for holds in (True, False):
        low, high = _range_given(bit, holds, _arm(index, bit, holds))
        if low == high and 0 <= low < len(table):
            rest = pick(index, *(_arm(x, bit, not holds) for x in table))
            return select(bit, table[low], rest) if holds else select(bit, rest, table[low])
    return None


def _select(bit: Node, a: Term, b: Term) -> Term:
    return _node(
        "select", (bit, a, b), *hull([_range_given(bit, True, a), _range_given(bit, False, b)])
    )


def _select_write(bit: Node, a: Term, b: Term, shared: dict[Any, Term]) -> Term | None:
    """A write under a branch stays one write: to place -1, which is nowhere, if it is not taken."""
    writes = [x.args if isinstance(x, Node) and x.op == "cell" else None for x in (a, b)]
    if writes[0] and writes[0][0] is b:
        writes[1] = (b, -1, *writes[0][2:])
    elif writes[1] and writes[1][0] is a:
        writes[0] = (a, -1, *writes[1][2:])
    if not (writes[0] and writes[1] and writes[0][2] == writes[1][2]):
        return None
    return cell(*(select(bit, x, y, shared) for x, y in zip(writes[0], writes[1], strict=True)))


def _range_given(bit: Node, holds: bool, arm: Term) -> Range:
    """The range of `arm` when `bit` is known. This is what bounds `x + m if x < 0 else x`."""
    base, sign, offset = _offset_form(arm)
    low, high = _bitwise_range_given(bit, holds, base)
    if base is bit:
        low = high = int(holds)
    elif (top := _top_test(bit)) and top[0] is base:
        _, least, is_set = top
        low, high = _compared("less", holds != is_set, 0, (low, high), (least, least))
    elif bit.op in ("less", "equal"):
        for side, (mine, other) in enumerate([bit.args, bit.args[::-1]]):
            mine_base, mine_sign, mine_offset = _offset_form(mine)
            if mine_base is base:
                own, others = _affine((low, high), mine_sign, mine_offset), bounds(other)
            elif isinstance(base, Node) and base.op == "sub" and base.args == (mine, other):
                own, others, mine_sign, mine_offset = (low, high), (0, 0), 1, 0
            else:
                continue
            narrowed = _compared(bit.op, holds, side, own, others)
            low, high = _affine(narrowed, mine_sign, -mine_sign * mine_offset)
    if low > high:  # the arm is never taken
        return bounds(arm)
    return _affine((low, high), sign, offset)


def _bitwise_range_given(bit: Node, holds: bool, arm: Term) -> Range:
    """This is what bounds `x ^ 0x11D if x & 0x100 else x`, where the taps clear the top bit."""
    if not (isinstance(arm, Node) and (found := _with_constant(arm, "xor", "shl"))):
        return bounds(arm)
    if arm.op == "shl":
        inner = _range_given(bit, holds, found[0])
        return max(arm.low, inner[0] * found[1]), min(arm.high, inner[1] * found[1])
    if (
        not _with_constant(found[0], "xor")
        and (inner := _range_given(bit, holds, found[0]))[0] >= 0
    ):
        free = _ones(inner[0] ^ inner[1])  # above these, all the values have the same bits
        least = (inner[0] ^ found[1]) & ~free
        return max(arm.low, least), min(arm.high, least | free)
    return bounds(arm)


def _top_test(bit: Node) -> tuple[Term, int, bool] | None:
    """x, n and whether `bit` says `x >= n` or the opposite, if it tests the top bits of x."""
    tested, other = bit.args if bit.op == "equal" else (bit, 1)
    masked = _with_constant(tested, "and")
    if masked and masked[1].bit_count() == 1 and masked[1] > 0 and other in (0, masked[1]):
        low, high = bounds(masked[0])
        return (*masked, other != 0) if low >= 0 and high < 2 * masked[1] else None
    shifted = _with_constant(tested, "shr")
    if shifted and bounds(shifted[0])[0] >= 0 and (other == 0 or tested is bit):
        return (*shifted, other != 0)
    return None


def _affine(ends: Range, sign: int, offset: int) -> Range:
    low, high = ends
    return (low + offset, high + offset) if sign == 1 else (offset - high, offset - low)


def _compared(op: str, holds: bool, side: int, own: Range, other: Range) -> Range:
    (low, high), (least, most) = own, other
    if op == "less":
        below = holds == (side == 0)
        return (low, min(high, most - holds)) if below else (max(low, least + holds), high)
    if holds:
        return max(low, least), min(high, most)
    return low + (low == least == most), high - (high == least == most)


def _offset_form(a: Term) -> tuple[Term, int, int]:
    """`a` as sign * base + offset."""
    sign, offset = 1, 0
    while isinstance(a, Node):
        if a.op == "add" and isinstance(a.args[1], int):
            a, offset = a.args[0], offset + sign * a.args[1]
        elif a.op == "sub" and isinstance(a.args[0], int):
            a, sign, offset = a.args[1], -sign, offset + sign * a.args[0]
        else:
            break
    return a, sign, offset
