"""Random variates: stages that turn any iterable of uniforms into values of a distribution."""

import sys

from prngfp._support.names import publish as _publish
from prngfp.variates import java, r
from prngfp.variates._accept_reject import AcceptReject, accept_reject
from prngfp.variates._beta import beta
from prngfp.variates._binomial import bernoulli, binomial
from prngfp.variates._discrete import discrete
from prngfp.variates._discrete_uniform import discrete_uniform
from prngfp.variates._distribution import Distribution
from prngfp.variates._empirical import empirical
from prngfp.variates._exponential import exponential, pareto, weibull
from prngfp.variates._from_density import from_density
from prngfp.variates._from_scipy import from_scipy
from prngfp.variates._gamma import erlang, gamma
from prngfp.variates._geometric import geometric
from prngfp.variates._inverse import inverse
from prngfp.variates._multivariate_normal import multivariate_normal
from prngfp.variates._normal import lognormal, normal
from prngfp.variates._poisson import poisson
from prngfp.variates._poisson_process import poisson_process
from prngfp.variates._sample import sample, shuffle
from prngfp.variates._stage import Stage
from prngfp.variates._triangular import triangular
from prngfp.variates._truncated import truncated
from prngfp.variates._uniform import uniform

# The first release pickled stages by private module, and a stored generator's step may hold one.
for _name in "arrivals", "bounded", "counts", "density", "multivariate", "range", "sampling":
    sys.modules[f"{__name__}._{_name}"] = sys.modules[__name__]
sys.modules[f"{__name__}._scipy"] = sys.modules[from_scipy.__module__]

__all__ = [
    "AcceptReject",
    "Distribution",
    "Stage",
    "accept_reject",
    "bernoulli",
    "beta",
    "binomial",
    "discrete",
    "discrete_uniform",
    "empirical",
    "erlang",
    "exponential",
    "from_density",
    "from_scipy",
    "gamma",
    "geometric",
    "inverse",
    "java",
    "lognormal",
    "multivariate_normal",
    "normal",
    "pareto",
    "poisson",
    "poisson_process",
    "r",
    "sample",
    "shuffle",
    "triangular",
    "truncated",
    "uniform",
    "weibull",
]
_publish(globals())
