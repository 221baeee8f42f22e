"""The families that `fit` knows: how each is estimated, and which data it can describe."""

import math
from collections.abc import Callable
from inspect import signature
from typing import Any, NamedTuple

import numpy as np

from prngfp import variates as v
from prngfp._support.arrays import Floats
from prngfp._support.call import call_of
from prngfp._workings.text import Text
from prngfp.stats._estimates.fitting import estimators as e

_WIDEST_BINOMIAL = 1000


class Fittable(NamedTuple):
    function: Callable[..., v.Distribution[Any]]
    estimate: Callable[[Floats], e.Parameters]
    scipy_name: str  # whose functions take a column of parameters, as ours do not
    to_scipy: Callable[..., e.Parameters] = lambda *parameters: parameters
    above: float = -math.inf  # every value must lie strictly between these
    below: float = math.inf
    is_discrete: bool = False
    whole: tuple[int, ...] = ()  # the places of the parameters that are integers
    fits_ends: bool = False  # the extreme values set the support, so they say nothing of the fit

    def scipy(self, method: str, xs: Floats, parameters: e.Parameters) -> Any:
        import scipy.stats

        law = getattr(scipy.stats, self.scipy_name)
        return getattr(law, method)(xs, *self.to_scipy(*parameters))

    def named(self, parameters: e.Parameters) -> dict[str, Any]:
        """The parameters of one sample, as the family's keyword arguments."""
        values = [(int if at in self.whole else float)(x.item()) for at, x in enumerate(parameters)]
        return dict(zip(signature(self.function).parameters, values, strict=False))


_TINY = math.ulp(0.0)
FAMILIES = {
    family.function.__name__: family
    for family in [
        Fittable(v.exponential, e.exponential, "expon", lambda r: (0, 1 / r), above=-_TINY),
        Fittable(v.gamma, e.gamma, "gamma", lambda k, s: (k, 0, s), above=0),
        Fittable(v.erlang, e.erlang, "gamma", lambda k, r: (k, 0, 1 / r), above=0, whole=(0,)),
        Fittable(v.weibull, e.weibull, "weibull_min", lambda k, s: (k, 0, s), above=0),
        Fittable(v.lognormal, e.lognormal, "lognorm", lambda m, s: (s, 0, np.exp(m)), above=0),
        Fittable(v.normal, e.normal, "norm"),
        Fittable(v.beta, e.beta, "beta", above=0, below=1),
        Fittable(v.pareto, e.pareto, "pareto", lambda k, s: (k, 0, s), above=0, fits_ends=True),
        Fittable(v.uniform, e.ends, "uniform", lambda a, b: (a, b - a), fits_ends=True),
        Fittable(
            v.triangular,
            e.triangular,
            "triang",
            lambda a, c, b: ((c - a) / (b - a), a, b - a),
            fits_ends=True,
        ),
        Fittable(v.bernoulli, e.mean, "bernoulli", above=-1, below=2, is_discrete=True),
        Fittable(v.poisson, e.mean, "poisson", above=-1, is_discrete=True),
        Fittable(v.geometric, e.exponential, "geom", above=0, is_discrete=True),
        Fittable(v.binomial, e.binomial, "binom", above=-1, is_discrete=True, whole=(0,)),
        Fittable(
            v.discrete_uniform,
            e.ends,
            "randint",
            lambda a, b: (a, b + 1),
            is_discrete=True,
            whole=(0, 1),
        ),
    ]
}


def inside(family: Fittable, xs: Floats, unit: float) -> Floats:
    """`xs`, where a value that was rounded to an end of the support lies a quarter step within."""
    if family.is_discrete or not unit:
        return xs
    moved = np.where(xs == family.above, xs + unit / 4, xs)
    return np.where(xs == family.below, xs - unit / 4, moved)


def objection(family: Fittable, xs: Floats) -> str:
    """Why the family cannot describe the sorted values, or else nothing."""
    if family.is_discrete and len(fractions := xs[xs % 1 != 0]):
        return Text("it cannot give {x}", x=fractions.item(0))
    if xs[0] <= family.above or xs[-1] >= family.below:
        return Text("it cannot give {x}", x=xs.item(0 if xs[0] <= family.above else -1))
    if family.function is v.binomial and xs.var() >= xs.mean():
        return Text("the variance is not below the mean")
    if family.function is v.binomial and xs[-1] - xs[0] > _WIDEST_BINOMIAL:
        return Text("the values spread over more than {n:,}", n=_WIDEST_BINOMIAL)
    return ""


def was_fitted(dist: v.Distribution[Any], xs: Floats) -> bool:
    """Whether `dist` has exactly the parameters that `fit` gives these sorted values."""
    origin = call_of(dist)
    family = FAMILIES.get(origin.function.__name__)
    if not family or family.function is not origin.function or objection(family, xs):
        return False
    if family.fits_ends:  # its fit owes little to the bulk of the sample, or is slow to repeat
        return False
    with np.errstate(all="ignore"):
        fitted = np.ravel(family.estimate(xs[None]))
    return bool(np.allclose(fitted, [x for _, x in origin.kwargs], rtol=1e-9, atol=0))
