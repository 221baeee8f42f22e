"""Random code that shares, swaps and replaces lists, kept in each place where people keep state."""

import re
from itertools import islice

from hypothesis import given, reject, settings
from hypothesis import strategies as st

import prngfp as pf
from prngfp._jit.kernels import forced
from tests.adopt.shapes import module

numbers, lists = st.sampled_from("xy"), st.sampled_from("tuv")
values = st.one_of(
    st.builds("({} * 5 + 3) % 64".format, numbers),
    st.builds("({} + {}[{} % 3]) % 64".format, numbers, lists, numbers),
    st.builds("({}[0] ^ {}[-1] + 1) % 64".format, lists, lists),
)
simple = st.one_of(
    st.builds("{} = {}".format, numbers, values),
    st.builds("{}[{} % 3] = {}".format, lists, numbers | st.just("1"), values),
    st.builds("{} = {}".format, lists, lists),
    st.builds("{0}, {1} = {1}, {0}".format, lists, lists),
    st.builds("{} = {}[1:] + [{}]".format, lists, lists, values),
    st.builds("{0}.append({1}); {0}.pop(0)".format, lists, values),
    st.builds("log.append({})".format, values),
)
statements = simple | st.builds("if {} % 4 == 1: {}".format, values, simple)

START = ["x, y, log = 1, 2, []", "t = u = [3, 4, 5]", "v = [6, 7, 8]"]
OUTPUT = "(x + y + t[0] + u[1] + v[2]) % 64"


def indented(lines, depth=1):
    return "".join(f"{' ' * depth}{line}\n" for line in lines)


def as_attributes(body):
    text = f"class S:\n def __init__(self):\n{indented(START, 2)} def __call__(self):\n"
    text += indented([*body, f"return {OUTPUT}"], 2)
    return module(re.sub(r"\b([xytuv]|log)\b", r"self.\1", text))["S"]()


def as_globals(body):
    lines = ["global x, y, t, u, v", *body, f"return {OUTPUT}"]
    return module(f"{indented(START, 0)}def f():\n{indented(lines)}")["f"]


def as_cells(body):
    lines = ["nonlocal x, y, t, u, v", *body, f"return {OUTPUT}"]
    return module(f"def make():\n{indented(START)} def f():\n{indented(lines, 2)} return f")[
        "make"
    ]()


def as_a_frame(body):
    lines = [*body[::2], f"yield {OUTPUT}", *body[1::2], "if x % 3: yield y"]
    return module(f"def f():\n{indented(START)} while True:\n{indented(lines, 2)}")["f"]().__next__


@settings(max_examples=settings().max_examples // 2)
@given(
    st.lists(statements, min_size=1, max_size=5),
    st.sampled_from([as_attributes, as_globals, as_cells, as_a_frame]),
    st.integers(0, 3),
)
def test_a_random_source_is_refused_or_followed_exactly(body, kept, used):
    source = kept(["x = (x * 5 + 1) % 64", *body])
    list(islice(iter(source, None), used))
    try:
        g = pf.adopt(source)
    except ValueError:
        reject()
    with forced(False):
        got = pf.to_array(pf.integers(g), 500).tolist()
    assert got == list(islice(iter(source, None), 500))
