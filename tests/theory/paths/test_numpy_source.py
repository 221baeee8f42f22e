"""The laws of NumPy's methods, against what a real generator gives."""

from collections import Counter
from fractions import Fraction as F

import numpy as np
import pytest
from scipy import stats

from prngfp.theory import law
from prngfp.theory._paths.values import frozen


def shuffled(rng, x, **options):
    rng.shuffle(x, **options)
    return x


GRID = np.arange(6).reshape(2, 3)
SAMPLERS = [
    lambda g: g.integers(1, 7),
    lambda g: g.integers(3, size=2, endpoint=True),
    lambda g: g.integers([0, 5], [2, 8]),
    lambda g: g.integers(2**40) % 3,
    lambda g: g.integers(2**32, dtype=np.uint32) + np.uint32(0) >> 30,
    lambda g: g.random() < 0.3,
    lambda g: (g.random(3) < 0.3).sum(),
    lambda g: np.argsort(g.random(3)),
    lambda g: (g.uniform(1, 4, 2)).astype(int),
    lambda g: np.searchsorted(np.cumsum([0.2, 0.3, 0.5]), g.random()),
    lambda g: np.round(g.random() * 2),
    lambda g: g.choice(4),
    lambda g: g.choice(["a", "b", "c"], 2),
    lambda g: g.choice(4, 2, replace=False),
    lambda g: g.choice(3, p=[0.2, 0.0, 0.8]),
    lambda g: g.choice(3, 2, replace=False, p=[0.1, 0.3, 0.6]),
    lambda g: g.choice(GRID, axis=1),
    lambda g: g.permutation(3),
    lambda g: g.permutation(GRID, axis=1),
    lambda g: g.permuted(GRID, axis=1),
    lambda g: g.permuted([[1, 2], [3, 4]]),
    lambda g: shuffled(g, list("abc")),
    lambda g: shuffled(g, GRID.copy()),
    lambda g: g.bytes(1)[0] // 100,
    lambda g: g.binomial(5, 0.3),
    lambda g: g.binomial([1, 2], 0.5),
    lambda g: g.geometric(0.6),
    lambda g: g.negative_binomial(2, 0.7),
    lambda g: g.poisson(1.5),
    lambda g: g.logseries(0.3),
    lambda g: g.hypergeometric(4, 3, 5),
    lambda g: g.multinomial(3, [0.2, 0.3, 0.5]),
    lambda g: g.multivariate_hypergeometric([3, 1, 2], 3),
    lambda g: np.random.default_rng(g).integers(2),
]


@pytest.mark.parametrize("sampler", SAMPLERS)
def test_a_real_generator_follows_the_law(sampler):
    found, rng, n = law(sampler, given="numpy"), np.random.default_rng(0), 3000
    counts = Counter(frozen(sampler(rng)) for _ in range(n))
    assert found.unresolved < 1e-30
    assert counts.keys() <= found.keys()
    for value, chance in found.items():
        assert stats.binomtest(counts[value], n, float(chance)).pvalue > 1e-5


@pytest.mark.filterwarnings("ignore:overflow")
def test_numpy_integers_wrap():
    def top(g):
        return g.integers(2**32, dtype=np.uint32) * np.uint32(6) >> 31

    assert law(top, given="numpy").keys() == {0, 1}


def test_weights_are_read_as_typed():
    assert law(lambda g: g.binomial(2, 0.1), given="numpy")[2] == F(1, 100)


@pytest.mark.parametrize("name", ["normal", "standard_exponential", "spawn", "bit_generator"])
def test_other_methods_are_refused_by_name(name):
    with pytest.raises(ValueError, match=f"NumPy's {name}"):
        law(lambda g: getattr(g, name)(1), given="numpy")


def test_bad_arguments_get_numpys_own_error():
    with pytest.raises(ValueError, match="low >= high"):
        law(lambda g: g.integers(3, 3), given="numpy")
