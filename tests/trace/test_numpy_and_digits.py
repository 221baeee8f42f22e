"""Traced NumPy integers and digits as text, against NumPy and Python themselves."""

import numpy as np
from hypothesis import example, given, reject, settings
from hypothesis import strategies as st

from prngfp._trace import graph
from prngfp._trace.doubles import number
from prngfp._trace.graph import Node, Untraceable
from prngfp._trace.library import TracedFunction
from prngfp._trace.paths import Digits, NumpyInteger, as_real, is_real, whole
from prngfp._trace.program import apply
from tests.trace.programs import _fill as fill

TYPES = [f"np.{u}int{n}" for u in ("", "u") for n in (8, 32, 64)]
numbers = st.integers(0, 70) | st.integers(0, 2**64 - 1) | st.sampled_from([127, 128, 2**31, 2**63])


def expressions(leaves, forms):
    return st.recursive(
        st.sampled_from(leaves),
        lambda parts: st.sampled_from(forms).flatmap(lambda form: fill(form, parts)),
        max_leaves=4,
    )


def traced(function, x, y):
    """The value and its type, as the graph has them for any x and y. None if it fails."""

    def run(path, state):
        path.trace.may_change = True
        return path.call(function, *state)

    value, trace = apply(
        TracedFunction(run), tuple(Node("leaf", (i,), 0, 2**64 - 1) for i in (0, 1))
    )

    def at(term):
        return graph.rebuild([term], [x, y])[0]

    if at(trace.fails):
        return None
    if type(value) is Digits:
        text = np.base_repr(at(value.value), value.base).lower().lstrip("0")
        return value.prefix + text.zfill(at(value.length))
    if is_real(value):
        return (np.float64 if as_real(value).is_numpy else float)(number(at(as_real(value).term)))
    if type(value) is NumpyInteger:
        return value.kind(at(value.term))
    return at(whole(value)) if type(value) is Node else value


def check(text, x, y):
    function = eval(f"lambda x, y: {text}", {"np": np, "stored": stored})
    try:
        got = traced(function, x, y)
    except Untraceable:
        reject()
    try:
        with np.errstate(all="ignore"):
            expected = function(x, y)
    except (ArithmeticError, LookupError, TypeError, ValueError):
        assert got is None
        return
    if got is None:
        reject()
    assert (got, type(got)) == (expected, type(expected))


@given(numbers, st.integers(0, 64), st.integers(0, 12))
@example(5, 2, 1)
@example(7, 2, 1)
def test_a_float_is_rounded_to_decimal_places_as_python_does(x, bits, places):
    check(f"round(x % 2**{bits + 3} / 2**{bits}, {places})", x, 0)


def stored(kind, value):
    table = np.zeros(2, dtype=kind)
    table[1] = value
    return table[1]


@settings(max_examples=2 * settings().max_examples)
@given(
    expressions(
        ["3", "(-2)", "(y % 70)", *(f"{kind}(np.uint64({v}))" for kind in TYPES for v in "xy")],
        [
            *(f"({{}} {symbol} {{}})" for symbol in ["+", "-", "*", "&", "|", "^", "//", "%", "/"]),
            *["(np.uint32(np.uint64(x)) << {})", "(np.int8(np.uint64(x)) >> {})", "({} << 7)"],
            *["(-{})", "(~{})", "({} ** 2)", "int({})", "(1 if {} < {} else 2)", "np.add({}, {})"],
            *(f"{kind}({{}})" for kind in TYPES),
            *(f"stored({kind}, {{}})" for kind in TYPES),
        ],
    ),
    numbers,
    numbers,
)
@example("stored(np.int8, np.uint64(x))", 200, 0)
@example("stored(np.uint8, np.int64(np.uint64(x)))", 2**63 + 300, 0)
@example("np.uint8(x)", 256, 0)
def test_numpy_integers_wrap_and_promote_as_numpy_has_them(text, x, y):
    check(text, x, y)


@settings(max_examples=2 * settings().max_examples)
@given(
    expressions(
        ["str(x)", "bin(y)[2:]", "hex(x)[2:]", "f'{y % 1000:05d}'", "('%04d' % y)", "'07'"],
        [
            *["({} + {})", "{}.zfill(9)", "{}[2:6]", "{}[-3:]", "{}[1:-1]", "{}[-4:2]", "{}[:3]"],
            *[
                "{}[y % 9 - 4]",
                "{}[y % 5 : x % 7]",
                "{}.zfill(70)[-6:][::-1]",
                "('0' * (y % 4) + {})",
            ],
            *["str(int({}))", "str(int({}, 2))", "str(int({}, 16))", "str(len({}))"],
            *["({} if x & 1 else {})", "('1' if {} == {} else '0')", "''.join(({}, {}))"],
        ],
    ),
    numbers,
    numbers,
)
def test_digits_as_text_are_pythons(text, x, y):
    check(text, x, y)
