"""Each error or warning that gives advice, and a call that follows the advice and succeeds."""

import io
import math
import pickle
import random
import warnings
from collections import Counter
from collections.abc import Iterator
from itertools import islice

import numpy as np
import pandas as pd
import pytest
import scipy.stats
import toolz
from matplotlib.figure import Figure

import prngfp as pf
from prngfp import aco, plot, stats, study, testing, theory
from prngfp import variates as v

g = pf.pcg64(1)
xs = pf.to_array(pf.uniforms(g), 2000)
small = pf.lcg(a=5, c=1, m=16, seed=5)
stepping = pf.generator(lambda x: (pow(x, 3, 2**61 - 1) + 7) % (2**61 - 1), 2, 2**61 - 1)
rng, legacy = np.random.default_rng(1), np.random.RandomState(1)
frame = pd.DataFrame({"u": xs})
shares = pd.Series({"b": 0.75, "a": 0.25})
masked = np.ma.masked_greater(xs, 0.9)
roads = np.ma.masked_equal([[0, 1, -1], [1, 0, 1], [1, 1, 0]], -1).astype(float)
faces = pd.Series([1, 1, 2, 3, 3, 3])
cities = aco.sample()
die, ties = v.discrete_uniform(1, 6), [1, 1, 1, 2, 2, 3] * 20
__all__ = [
    "Counter",
    "io",
    "pickle",
    "plot",
    "random",
    "scipy",
    "stats",
    "study",
    "testing",
    "theory",
]  # the cases use them


def us():
    return pf.uniforms(g)


def ax():
    return Figure().add_subplot()


def peak(x):
    return math.exp(-((x - 12345.678) ** 2) * 1e6)


# Each paragraph is a mistake, words of its advice, and then the ways to follow that.
CASES = """
v.normal()(g)
pass pf.uniforms(g) or pf.integers(g)
v.normal()(pf.uniforms(g))

stats.moments()(g)
through take(n) if it must end
stats.moments()(pf.take(9)(pf.uniforms(g)))
stats.moments()(pf.take(9)(pf.integers(g)))

v.normal()(rng)
pass pf.from_numpy(rng)
v.normal()(pf.from_numpy(rng))

v.normal()(legacy)
pass pf.from_numpy(rng)
v.normal()(pf.from_numpy(legacy))

pf.uniforms(rng)
pf.from_numpy makes a stream of it
pf.from_numpy(rng)

pf.uniforms(pf.pcg64)
call it with a seed
pf.uniforms(pf.pcg64(1))

pf.uniforms(lambda x: 5 * x % 16)
pf.generator(step, seed, modulus)
pf.uniforms(pf.generator(lambda x: 5 * x % 16, 1, 16))

stats.stress(lambda x: 5 * x % 16)
pf.generator(step, seed, modulus)
stats.stress(pf.generator(lambda x: 5 * x % 16, 1, 16), 2**10)

stats.quick(pf.pcg64)
call it with a seed
stats.quick(pf.pcg64(1), 1000)

pf.jump(us(), 1)
pf.checkpoint(stream) gives the generator behind it
pf.jump(pf.checkpoint(us()), 1)

stats.moments()(random.Random(1).random)
iter(f, None)
stats.moments()(pf.take(9)(iter(random.Random(1).random, None)))

pickle.dumps(us())
store pf.checkpoint(stream)
pickle.dumps(pf.checkpoint(us()))

pickle.dumps(v.normal()(us()))
the generator's stream that feeds it
(v.normal()(source := us()), pickle.dumps(pf.checkpoint(source)))

pf.checkpoint(v.normal()(us()))
keep a name for the stream that feeds your stages
(v.normal()(source := us()), pf.checkpoint(source))

stats.moments()(frame)
such as frame['u']
stats.moments()(frame['u'])

pf.combine()
as in combine(summary=stats.moments())
pf.combine(summary=stats.moments())(xs)

pf.combine(a=stats.moments)
such as stats.moments()
pf.combine(a=stats.moments())(xs)

stats.moments()(us())
use take(n) first
stats.moments()(pf.take(9)(us()))

pf.to_array(us())
give n, or take(n) first
pf.to_array(us(), 9)
pf.to_array(pf.take(9)(us()))

plot.histogram(us(), ax=ax())
use take(n) first
plot.histogram(pf.take(9)(us()), ax=ax())

v.empirical(us())
take(n) first
v.empirical(pf.take(9)(us()))

pf.split(g)
as in split(g, "arrivals", "service")
pf.split(g, "arrivals", "service")

pf.split(g, ["a", "b"])
write split(g, *names)
pf.split(g, *["a", "b"])

pf.split(stepping, "a")
pf.substreams(g, spacing=...)
pf.substreams(stepping, spacing=100)

pf.substreams(stepping)
pass spacing=
pf.substreams(stepping, spacing=100)

pf.substreams(next(pf.substreams(g)))
pass a smaller spacing=
pf.substreams(next(pf.substreams(g)), spacing=10**9 + 7)

pf.replicate(repr, small, 3, spacing=7)
Pass a smaller spacing, or use a generator with a longer period
pf.replicate(repr, small, 3, spacing=5)
pf.replicate(repr, g, 3, spacing=7)

study.compare_simulation({"a": stepping}, next, 10**5, spacing=10**7)
pass a smaller spacing
study.compare_simulation({"a": stepping}, next, 3, spacing=10)

pf.as_random(g).seed(2)
call pf.as_random with another generator
pf.as_random(pf.pcg64(2)).random()

pf.read_words(bytes(8))
wrap it in io.BytesIO
pf.read_words(io.BytesIO(bytes(8)))

stats.moments()(masked)
compressed() to leave them out, or its filled(x)
stats.moments()(masked.compressed())
stats.moments()(masked.filled(0.9))

stats.moments()(Counter(ties))
collections.Counter(counts).elements(), and otherwise its values()
stats.moments()(Counter(ties).values())
stats.moments()(Counter(Counter(ties)).elements())

stats.moments()(set(ties))
pass a list
stats.moments()(ties)

stats.moments()(faces.value_counts())
pass the Series that was counted
stats.moments()(faces)

stats.estimate_until()
give half_width, relative, or both
stats.estimate_until(half_width=0.1)(us())
stats.estimate_until(relative=0.1)(us())
stats.estimate_until(half_width=0.1, relative=0.1)(us())

stats.moments()([1e308, -1e308, 1e308])
scale them well below 1e308
stats.moments()([1e100, -1e100, 1e100])

stats.quick(rng)
pass it through pf.from_numpy
stats.quick(pf.take(2000)(pf.from_numpy(rng)))

stats.small_crush(xs)
use quick
stats.quick(xs)

stats.kolmogorov_smirnov(die)
use chi_square(against=...)
stats.chi_square(against=die)(die(xs))

stats.chi_square(against=v.empirical(ties, interpolate=True))
variates.empirical without interpolation
stats.chi_square(against=v.empirical(ties))(ties)
stats.chi_square(against=v.discrete([1, 2, 3], [3, 2, 1]))(ties)

stats.chi_square(against="norm")
such as pf.variates.normal(0, 1) or scipy.stats.norm(0, 1)
stats.chi_square(against=pf.variates.normal(0, 1))
stats.chi_square(against=scipy.stats.norm(0, 1))

plot.ecdf(die(xs), die, ax=ax())
use histogram
plot.histogram(die(xs), die, ax=ax())

plot.lag_3d(xs, ax=ax())
projection="3d"
plot.lag_3d(xs[:50], ax=Figure().add_subplot(projection="3d"))

testing.assert_random(xs[:5])
give at least
testing.assert_random(xs)

theory.multipliers(2**31 - 1, merit=0.6, limit=100)
lower merit, test fewer dimensions or raise limit
theory.multipliers(2**31 - 1, merit=0.01, limit=100)
theory.multipliers(2**31 - 1, merit=0.6, limit=5000)

theory.period(pf.middle_square(digits=8, seed=12345678), limit=9)
raise limit
theory.period(pf.middle_square(digits=8, seed=12345678), limit=10**5)

theory.spectral(a=5, m=16, dimensions=3)
as in [3]
theory.spectral(a=5, m=16, dimensions=[3])

theory.spectral()
as in spectral(a=5, m=16)
theory.spectral(a=5, m=16)

pf.lagged_fibonacci(lags=55, seed=1)
as in lags=(24, 55)
pf.lagged_fibonacci(lags=(24, 55), seed=1)

pf.middle_product(digits=4, seed=5015)
as in seed=(5015, 5734)
pf.middle_product(digits=4, seed=(5015, 5734))

pf.blum_blum_shub(seed=3)
as in blum_blum_shub(p=11, q=23, seed=3)
pf.blum_blum_shub(p=11, q=23, seed=3)

pf.xorshift(seed=1, bits=16)
as in shifts=(7, 9, 8) for 16 bits
pf.xorshift(seed=1, bits=16, shifts=(7, 9, 8))

theory.hutchinson_lehmer(small)
use hull_dobell(g)
theory.hull_dobell(small)

stats.word_spacings(dimensions=2, width=12, points=4096)
raise width or dimensions
stats.word_spacings(dimensions=2, width=24, points=4096)
stats.word_spacings(dimensions=4, width=12, points=4096)

v.discrete(shares)
pass its to_dict() to choose labels by weight, or its tolist()
v.discrete(shares.to_dict())
v.discrete(shares.tolist())

v.discrete("ab", shares.to_dict())
pass it as values, alone
v.discrete(shares.to_dict())

v.discrete("ab", shares)
reorder it with .loc, or pass its to_numpy()
v.discrete("ab", shares.loc[["a", "b"]])
v.discrete("ab", shares.to_numpy())

v.discrete({"a", "b"})
pass sorted(values)
v.discrete(sorted({"a", "b"}))

v.multivariate_normal({"a": 5}, [[1]])
pass its values()
v.multivariate_normal({"a": 5}.values(), [[1]])

v.truncated(scipy.stats.norm(), 0, 1)
wrap it in from_scipy
v.truncated(v.from_scipy(scipy.stats.norm()), 0, 1)

v.from_scipy(scipy.stats.t)
such as scipy.stats.t(df=5)
v.from_scipy(scipy.stats.t(df=5))

v.from_density(peak)
put low and high closer to it
v.from_density(peak, 12345, 12346)

v.inverse(lambda u: -math.log(u))
write 1 - u in place of u
v.inverse(lambda u: -math.log(1 - u))(xs)

v.poisson_process(lambda t: 2 + math.sin(t))
bound must give the highest value
v.poisson_process(lambda t: 2 + math.sin(t), bound=3)(us())

aco.colony(cities, rule=aco.max_min)
such as aco.max_min()
aco.colony(cities, rule=aco.max_min())

aco.colony(cities, end=3)
add round_trip=False
aco.colony(cities, end=3, round_trip=False)(us())

aco.colony(cities, start=3, end=3, round_trip=False)
leave out end and round_trip
aco.colony(cities, start=3)(us())

aco.colony([(0, 0), (1, 1)])
aco.from_coordinates
aco.colony(aco.from_coordinates([(0, 0), (1, 1)]))

aco.from_matrix(roads)
fill it in, with inf
aco.from_matrix(roads.filled(math.inf))

aco.solve(cities, xs[:400], 2, local_search=None)
pass a longer stream, or fewer iterations
aco.solve(cities, xs, 2, local_search=None)
aco.solve(cities, xs[:400], 1, local_search=None)

study.compare({"a": g}, next)
use compare_simulation
study.compare_simulation({"a": g}, next, 2)
"""
PARAGRAPHS = [paragraph.splitlines() for paragraph in CASES.strip().split("\n\n")]


def run(code):
    with warnings.catch_warnings(action="error", category=UserWarning):
        value = eval(code, dict(globals()))
        return list(islice(value, 2)) if isinstance(value, Iterator) else value


@pytest.mark.parametrize("lines", PARAGRAPHS, ids=toolz.first)
def test_following_the_advice_succeeds(lines):
    mistake, advice, *remedies = lines
    with pytest.raises((TypeError, ValueError, AssertionError, UserWarning)) as caught:
        run(mistake)
    assert advice in str(caught.value)
    assert remedies
    for remedy in remedies:
        run(remedy)
