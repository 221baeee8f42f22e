"""Generated samplers, against the count of what they give on every sequence of plain draws."""

from collections import Counter
from fractions import Fraction
from itertools import permutations, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from prngfp.theory import law
from prngfp.theory._paths import explore

SMALL = st.integers(1, 40)
OPERATORS = st.sampled_from("+-*&|^")
COMPARISONS = st.sampled_from(["<", "<=", ">", ">=", "==", "!="])


def shares(values):
    counts = Counter(values)
    total = counts.total()
    return {value: Fraction(n, total) for value, n in counts.items()}


def on_words(inner):
    signed = st.integers(-40, 40).filter(bool)
    return st.one_of(
        st.builds("({} {} {})".format, inner, OPERATORS | st.sampled_from(["//", "%"]), signed),
        st.builds("({2} {1} {0})".format, inner, OPERATORS, signed),
        st.builds("({} {} {})".format, inner, st.sampled_from([">>", "<<"]), st.integers(0, 6)),
        st.builds("({} {} {})".format, inner, OPERATORS, inner),
        st.builds("({} {} {})".format, inner, COMPARISONS, inner | signed | st.floats(-9, 99)),
        st.builds("({} if {} else {})".format, inner, inner, inner),
        st.builds("{}({})".format, st.sampled_from(["abs", "-", "int", "round"]), inner),
        st.builds(
            "{}({} / {} * {})".format, st.sampled_from(["int", "round"]), inner, signed, SMALL
        ),
        st.builds("min({}, {})".format, inner, inner),
        st.builds("({}).bit_length()".format, inner),
    )


@given(st.recursive(st.sampled_from("xy"), on_words, max_leaves=5), st.integers(1, 150), SMALL)
def test_words_split_as_brute_force_counts(expression, n, m):
    f = eval(f"lambda x, y: {expression}")
    with pytest.MonkeyPatch.context() as patch:
        # Every draw is a stand-in, and there is no other strategy to fall back on.
        patch.setattr(explore, "_by_any_strategy", lambda r, limit: explore._search(r, limit, 1))
        found = law(lambda rng: f(rng.randrange(n), rng.randrange(m)))
    assert found == shares(f(x, y) for x in range(n) for y in range(m))


# Every edge is a multiple of 1/12, so a uniform is its twelfth and its rank among the others.
UNIFORMS = st.recursive(
    st.sampled_from("uvw"),
    lambda inner: st.builds("{}({}, {})".format, st.sampled_from(["min", "max"]), inner, inner),
    max_leaves=3,
)
FACTORS = st.sampled_from([1, 2, 3, 6, -2, -3])
QUESTIONS = st.one_of(
    st.builds("{} {} {} / 12".format, UNIFORMS, COMPARISONS, st.integers(-1, 13)),
    st.builds("{} {} {}".format, UNIFORMS, COMPARISONS, UNIFORMS),
    st.builds("1 - {} < 1 - {}".format, UNIFORMS, UNIFORMS),
    st.builds("{}({} * {})".format, st.sampled_from(["int", "round"]), UNIFORMS, FACTORS),
    st.builds("abs({} * {} % 1 - 0.5) < 0.25".format, UNIFORMS, st.sampled_from([1, 3, -3])),
)
POINTS = [
    [(cell + (rank + 1) / 4) / 12 for cell, rank in zip(cells, ranks, strict=True)]
    for cells in product(range(12), repeat=3)
    for ranks in permutations(range(3))
]


@given(st.lists(QUESTIONS, min_size=1, max_size=3))
def test_uniforms_split_as_brute_force_counts(questions):
    f = eval(f"lambda u, v, w: ({', '.join(questions)},)")
    found = law(lambda us: f(next(us), next(us), next(us)), given="uniforms")
    assert found == shares(f(*point) for point in POINTS)


# Each keeps its state somewhere else. A loop may be merged only if that place is seen.
STATEMENTS = [
    "a = (a + draw()) % 2",
    "a = draw()",
    "a, b = b, a",
    "box[0] = (box[0] + draw()) % 2",
    "thing.x ^= draw()",
    "flip_global()",
    "flip_closure()",
    "Thing.shared ^= draw()",
    "box = [box[0]]",
    "b = next(ticks) % 2",
    "box[0] ^= a",
]
PROGRAM = """
class Thing:
    shared = x = 0

def sampler(rng):
    global hidden
    hidden = Thing.shared = cell = 0
    box, thing, ticks = [0], Thing(), iter(range(99))

    def draw():
        return rng.getrandbits(1)

    def flip_global():
        global hidden
        hidden ^= draw()

    def flip_closure():
        nonlocal cell
        cell ^= draw()

    def loops(box, a=0, b=0):
        for _ in range({rounds}):
            {before}
            left = 2
            while left and draw():
                left -= 1
                {body}
        return {result}

    return loops(box), box[0], thing.x, hidden, cell, Thing.shared
"""


class Bits:
    def __init__(self, bits):
        self.bits = iter(bits)

    def getrandbits(self, _):
        return next(self.bits)


def by_every_sequence(sampler):
    chances, pending = Counter(), [()]
    for bits in pending:
        try:
            chances[sampler(Bits(bits))] += Fraction(1, 2 ** len(bits))
        except StopIteration:
            pending += [(*bits, 0), (*bits, 1)]
    return dict(chances)


@given(
    st.integers(1, 2),
    st.sampled_from(STATEMENTS),
    st.lists(st.sampled_from(STATEMENTS), min_size=1, max_size=2).map("; ".join),
    st.sampled_from(["a", "b", "None", "a, b, box[0]"]),
)
def test_merged_loops_agree_with_brute_force(rounds, before, body, result):
    names = {"__name__": "generated"}
    exec(PROGRAM.format(rounds=rounds, before=before, body=body, result=result), names)
    assert law(names["sampler"]) == by_every_sequence(names["sampler"])
