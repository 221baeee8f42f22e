"""Random functions of floats and ints, as source text, with values at every edge."""

import math

import numpy as np
from hypothesis import strategies as st

EDGES = [
    *(sign * x for sign in (1, -1) for x in (0.0, 0.5, 1.0, 2.5, 3.0, 0.1, math.inf, 5e-324)),
    *(1e308, -1e300, 1e-300, 2.0**52, 2.0**53, 2.0**62, 2.0**63, 710.0, 1 - 2**-53, math.nan),
]
WHOLE = [0, 1, -1, 2, 3, -7, 2**31, 2**53, 2**53 + 1, -(2**53) - 1, 2**62, 2**63 - 1, -(2**63)]
floats = st.one_of(st.floats(-4, 4), st.floats(-4, 4), st.sampled_from(EDGES), st.floats())
integers = st.one_of(st.integers(-9, 9), st.sampled_from(WHOLE))

FORMS = [
    *(f"({{}} {symbol} {{}})" for symbol in "+ - * + - * / // % and or".split()),  # noqa: SIM905
    *(f"({{}} if {{}} {symbol} {{}} else {{}})" for symbol in ("<", "<=", "==", "!=", ">", ">=")),
    *(f"{name}({{}})" for name in ("-", "+", "abs", "float", "int", "round")),
    *(f"math.{name}({{}})" for name in "sqrt exp log log1p sin tanh acos erf fabs".split()),  # noqa: SIM905
    *(f"math.{name}({{}})" for name in ("floor", "ceil", "degrees")),
    *(f"math.{name}({{}}, {{}})" for name in ("pow", "atan2", "copysign", "fmod", "log")),
    *(f"(math.{name}({{}}) + 0)" for name in ("isnan", "isinf", "isfinite")),
    *["min({}, {})", "max({}, {})", "max(0, {})", "({} ** 2)", "({} ** 3)", "({} ** 0.5)"],
    *["({} ** -1)", "(float({}) ** {})", "({} % 1)", "divmod({}, {})[0]", "math.modf({})[0]"],
    *["math.ldexp({}, int({}) % 9)", "(({} < {}) * {})", "TABLE[int({}) % 4]", "(0 + (not {}))"],
    *["(0 + ({} in (0, 0.5, {})))", "sum([{}, {}, {}])", "int({} % 1 * 2**70)", "(MEAN * {})"],
    *["np.exp({})", "np.sqrt({})", "np.abs({})", "np.maximum({}, {})", "np.floor({})"],
]
SCOPE = {"math": math, "np": np, "inf": math.inf, "nan": math.nan}
SCOPE |= {"TABLE": (0.25, -0.0, 7.5, math.inf), "MEAN": np.float64(1.5)}
TEMPLATE = """
def step(state, x):
    a, b = state
    if {} < {}:
        a = {}
    return a, {}
"""


def _fill(form, parts):
    return st.tuples(*[parts] * form.count("{}")).map(lambda args: form.format(*args))


expressions = st.recursive(
    st.one_of(*[st.sampled_from("abxx")] * 2, st.one_of(floats, integers).map("({!r})".format)),
    lambda parts: st.sampled_from(FORMS).flatmap(lambda form: _fill(form, parts)),
    max_leaves=5,
)
steps = _fill(TEMPLATE, expressions)


def load(source):
    exec(source, scope := dict(SCOPE))
    return scope["step"]
