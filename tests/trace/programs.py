"""Random step programs, as source text, for comparing the traced paths with Python itself."""

from hypothesis import strategies as st

TABLE = (3, -7, 2**40, 0, 255, 1, 2**64 - 1, 12345)
EDGES = [
    s * (2**k + d)
    for k in (1, 7, 31, 32, 63, 64, 65, 127, 128)
    for d in (-1, 0, 1)
    for s in (1, -1)
]
constants = st.one_of(st.integers(-3, 70), st.sampled_from(EDGES), st.integers(-(2**130), 2**130))
moduli = st.one_of(st.integers(2, 1000), st.sampled_from([x for x in EDGES if x > 1]))
variables = st.sampled_from("xyz")

_FORMS = [
    *["(x - x // 7 * 7 + {})", "((y & 255) + (y >> 8) + {})"],
    *(f"({{}} {symbol} {{}})" for symbol in "+ - * & | ^ // % < <= == != > >= and or".split()),  # noqa: SIM905
    *["({} << {} % 70)", "({} >> {} % 200)", "({} >> {} % 9 - 1)", "({} << 13)", "({} >> 33)"],
    *[
        "(~int({}))",
        "(-{})",
        "(not {})",
        "abs({})",
        "min({}, {})",
        "max({}, {})",
        "({} % 1000) ** 3",
    ],
    *["({} if {} else {})", "({} if {} < {} else {})", "divmod({}, {})[1]", "pow({}, 5, {} | 1)"],
    *["TABLE[{} % 8]", "TABLE[{} % 17 - 8]", "({}, {}, {})[{} % 3]", "helper({}, {})"],
    *["({}).bit_length()", "({}).bit_count()", "({} in (0, 1, {}))", "(type({}) is int)"],
]


def _fill(form, parts):
    return st.tuples(*[parts] * form.count("{}")).map(lambda args: form.format(*args))


expressions = st.recursive(
    st.one_of(variables, variables, constants.map("({})".format)),
    lambda parts: st.sampled_from(_FORMS).flatmap(lambda form: _fill(form, parts)),
    max_leaves=7,
)


def _indent(lines):
    return [f"    {line}" for line in lines]


def _blocks(statements):
    return st.lists(statements, min_size=1, max_size=3).map(lambda groups: sum(groups, []))  # noqa: RUF017


def _compound(statements):
    block = _blocks(statements).map(_indent)
    return st.one_of(
        st.builds(lambda e, a, b: [f"if {e}:", *a, "else:", *b], expressions, block, block),
        st.builds(lambda e, a: [f"if {e} & 1:", *a], expressions, block),
        st.builds(
            lambda e, a: ["for _ in range(2):", *a, f"    if {e} % 3:", "        break"],
            expressions,
            block,
        ),
        st.builds(lambda a, b: ["try:", *a, "except ArithmeticError:", *b], block, block),
    )


statements = st.recursive(
    st.one_of(
        st.builds(lambda v, e: [f"{v} = {e}"], variables, expressions),
        st.builds(lambda v, e, m: [f"{v} = ({v} + {e}) % {m}"], variables, expressions, moduli),
        st.builds(lambda v, e: [f"{v} ^= {e}"], variables, expressions),
        st.builds(lambda i, e: [f"t[{i} % 3] = {e} % 2**40"], expressions, expressions),
        st.builds(lambda v, i: [f"{v} += t[{i} % 3]"], variables, expressions),
        st.builds(lambda v, m: [f"if {v} >= {m}:", f"    {v} -= {m}"], variables, constants),
    ),
    _compound,
    max_leaves=4,
)


@st.composite
def programs(draw):
    """The text of `step` and `output`, a seed and a modulus."""
    kept = [
        f"({v} + 1) % {draw(moduli)} - {draw(st.sampled_from([0, 0, 5, 2**63]))}" for v in "xyz"
    ]
    modulus = draw(moduli)
    lines = [
        "def step(state):",
        *_indent(["x, y, z, t = state", "t = list(t)", *draw(_blocks(statements))]),
        f"    return {', '.join(kept)}, tuple(t)",
        "def output(state):",
        "    x, y, z, t = state",
        f"    return (x + t[0] + {draw(expressions)}) % {modulus}",
    ]
    return "\n".join(lines), (*draw(st.tuples(constants, constants, constants)), (1, 2, 3)), modulus


def load(source):
    scope = {"TABLE": TABLE, "helper": lambda a, b: a - b if a > b else b // 3}
    exec(source, scope)
    return scope["step"], scope["output"]
