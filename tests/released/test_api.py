"""Every released name can still be called as it was. Names and optional parameters may be added."""

import dataclasses
import importlib
import inspect

import prngfp as pf
from tests.released import pins

NAMESPACES = ["aco", "plot", "presets", "stats", "strategies", "study", "testing", "theory"]
NAMESPACES += ["variates", "variates.java", "variates.r"]
MODULES = ["prngfp", *(f"prngfp.{name}" for name in NAMESPACES)]
REQUIRED = "required"


def parameters(f):
    """Each parameter's name, kind and default; None if only the library can call `f`."""
    if inspect.ismodule(f) or (inspect.isclass(f) and issubclass(f, Warning)):
        return None
    found = inspect.signature(f).parameters.values()
    if any(p.name.startswith("_") for p in found):
        return None
    return [[p.name, p.kind.name, REQUIRED if is_required(p) else repr(p.default)] for p in found]


def is_required(p):
    return p.default is p.empty and p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)


def exports(module):
    """The manual of every release says that the arguments of `Distribution` are private."""
    module = importlib.import_module(module)
    return {
        name: None if name == "Distribution" else parameters(getattr(module, name))
        for name in module.__all__
    }


def members(value):
    """The public attributes of a value, with the parameters of those that are methods."""
    names = {*dir(value), *(f.name for f in fields_of(value))}
    methods = {name for name in names if inspect.isfunction(getattr(type(value), name, None))}
    return {
        name: parameters(getattr(value, name)) if name in methods else None
        for name in sorted(names)
        if not name.startswith("_")
    }


def fields_of(value):
    return dataclasses.fields(value) if dataclasses.is_dataclass(value) else ()


def sample():
    return pf.to_array(pins.source(), 200)


def study():
    return pf.study.compare_simulation({"a": pf.pcg64(1)}, next, 2)


def designs():
    return pf.study.compare_designs(
        {"a": lambda g: pf.draw(g)[0], "b": lambda g: 0}, pf.pcg64(1), 2
    )


# The class of each kind of value that the library returns, if it is public, and one such value.
VALUES = {
    "pf.pcg64(1)": "pf.Generator",
    "pf.Fold(max, 0)": "pf.Fold",
    "pf.stats.chi_square()": "pf.Fold",
    "pf.stats.every(2)": None,
    "pf.stats.low_bits(2)": None,
    "pf.stats.chi_square()(sample())": "pf.stats.Outcome",
    "pf.stats.chi_square()(sample()).working()": None,
    "pf.stats.moments()(sample())": "pf.stats.Moments",
    "pf.stats.estimate()(sample())": "pf.stats.Estimate",
    "pf.stats.quick(sample())": "pf.stats.Report",
    "pf.variates.normal()": "pf.variates.Distribution",
    "pf.variates.shuffle('abc')": "pf.variates.Stage",
    "pf.variates.multivariate_normal([0], [[1]])": "pf.variates.Stage",
    "pf.variates.accept_reject(abs, proposal=pf.variates.uniform(), bound=1)": (
        "pf.variates.AcceptReject"
    ),
    "pf.aco.sample()": "pf.aco.Instance",
    "pf.aco.max_min()": "pf.aco.Rule",
    "pf.aco.colony(pf.aco.sample())": "pf.aco.Colony",
    "next(pf.aco.colony(pf.aco.sample())(source()))": "pf.aco.Iteration",
    "next(pf.aco.colony(pf.aco.sample())(source())).best": "pf.aco.Tour",
    "pf.theory.period(pf.pcg64(1))": "pf.theory.Period",
    "pf.theory.spectral(a=3, m=31)": "pf.theory.Spectrum",
    "pf.theory.spectral(a=3, m=31)[2]": "pf.theory.Lattice",
    "pf.theory.hull_dobell(a=5, c=1, m=16)": "pf.theory.Theorem",
    "pf.theory.hull_dobell(a=5, c=1, m=16).conditions[0]": "pf.theory.Condition",
    "study()": "pf.study.Study",
    "study().rows['a']": "pf.study.Row",
    "designs()": "pf.study.DesignStudy",
    "designs().rows['b']": "pf.study.DesignRow",
    "pf.steps(pf.lehmer(a=4, m=9, seed=8), 2)": "pf.Working",
    "pf.hand_in('a')": "pf.Working",
    "pf.stats.byte_frequencies()": "pf.Fold",
    "pf.stats.stress(pf.pcg64(1), 2**10)": "pf.stats.Report",
    "pf.stats.batch_means()(sample())": "pf.stats.Estimate",
    "pf.stats.warm_up()(sample())": "pf.stats.WarmUp",
    "pf.theory.structure(pf.pcg64(1))": "pf.theory.Structure",
    "pf.theory.structure(pf.xorshift(1)).parts[0]": None,
    "pf.variates.r.rnorm()": "pf.variates.Stage",
    "pf.variates.java.next_int()": None,
}
CASES = [*(f"exports({name!r})" for name in MODULES), *(f"members({v})" for v in VALUES)]


def assert_extends(now, released, name):
    """A call that suited the `released` parameters means the same to those of `now`."""
    assert now is not None, name
    positional = [p for p in released if p[1].startswith("POSITIONAL")]
    assert now[: len(positional)] == positional, name
    required = [p[:2] for p in released if p[2] == REQUIRED]  # which may gain a default
    now = [[*p[:2], REQUIRED] if p[:2] in required else p for p in now]
    assert [p for p in now if p in released] == released, name
    assert [p for p in now if p not in released and p[2] == REQUIRED] == [], name


@pins.each(CASES)
def test_names_and_signatures(case):
    now = pins.evaluate(case, globals())
    for name, released in pins.load("api")[case].items():
        assert name in now
        if released is not None:
            assert_extends(now[name], released, name)


@pins.each([f"isinstance({value}, {kind})" for value, kind in VALUES.items() if kind])
def test_values_keep_their_classes(case):
    assert pins.evaluate(case, globals())


def test_small_samples_still_give_a_user_warning():
    assert issubclass(pf.stats.SmallSampleWarning, UserWarning)
