"""The laws that every stage obeys."""

import copy
import itertools
import json
import pickle
import subprocess
import sys
import tracemalloc
from pathlib import Path

import more_itertools
import numpy as np
import pytest
import scipy.stats
import toolz
from hypothesis import given, settings
from hypothesis import strategies as st

import prngfp as pf
from prngfp._core.blocks import BLOCK
from prngfp._jit.kernels import forced
from prngfp.strategies import distributions, generators, uniform_lists
from tests.variates import catalogue
from tests.variates.catalogue import INVERTED, STAGES, assert_same, draws

v = pf.variates
UNIFORMS = pf.to_array(pf.uniforms(pf.xoshiro256(7)), 600).tolist()
FORMS = {
    "list": list,
    "array": np.array,
    "strided": lambda us: np.repeat(us, 2)[::2],
    "NumPy scalars": lambda us: list(np.array(us)),
    "expression": lambda us: (u for u in us),
    "itertools": itertools.chain,
    "toolz": lambda us: toolz.concat([us]),
    "more_itertools": more_itertools.peekable,
    "stream": lambda us: pf.take(len(us))(us),
}
plans = st.lists(st.tuples(st.booleans(), st.integers(0, 300)), max_size=5)
every_stage = pytest.mark.parametrize("name", STAGES)


def in_bulk(stream, n):
    """The next `n` values through the block path, as the Python values that it stands for."""
    return list(pf.buffered(pf.take(n)(stream))) if n % 2 else _items(stream, n)


def _items(stream, n):
    return pf.Fold(lambda got, x: got.append(x) or got, [])(pf.take(n)(stream))


def interleaved(stream, plan):
    reads = (in_bulk(stream, n) if bulk else itertools.islice(stream, n) for bulk, n in plan)
    return list(itertools.chain.from_iterable(reads))


def check_against_next(stage, make_input, plan, compiled):
    """Any mix of reads gives what `next` gives, and leaves the input where `next` leaves it."""
    plain, mixed = make_input(), make_input()
    with forced(False):
        expected = list(itertools.islice(stage(plain), sum(n for _, n in plan)))
    with forced(compiled):
        assert_same(interleaved(stage(mixed), plan), expected)
    assert next(mixed, None) == next(plain, None)


@every_stage
@settings(max_examples=settings().max_examples // 6)
@given(uniform_lists(), plans, st.booleans())
def test_the_fast_path_cannot_be_observed(name, edges, plan, compiled):
    plan = [(True, 64), *plan]
    check_against_next(STAGES[name], lambda: iter(edges + UNIFORMS), plan, compiled)


@given(distributions(), generators(), plans, st.booleans())
def test_nor_with_any_parameters_and_generator(dist, g, plan, compiled):
    check_against_next(dist, lambda: pf.take(2000)(pf.uniforms(g)), plan, compiled)


@pytest.mark.parametrize(
    "name", ["exponential", "normal", "erlang", "poisson, huge", "gamma, small", "beta", "sample"]
)
def test_nor_across_blocks(name):
    plan = [(False, 3), (True, BLOCK + 1000), (False, 3)]
    check_against_next(STAGES[name], lambda: pf.uniforms(pf.pcg64(3)), plan, compiled=True)


@every_stage
def test_any_iterable_will_do(name):
    stage, uniforms = STAGES[name], UNIFORMS[:70]
    expected = list(stage(uniforms))
    assert expected
    for form in FORMS.values():
        assert_same(interleaved(stage(form(uniforms)), [(False, 2), (True, 100)]), expected)
        assert len(pf.to_array(stage(form([])))) == 0


@every_stage
def test_an_array_is_left_as_it_was(name, either_path):
    uniforms = np.array([0.0, 1.0, *UNIFORMS])
    uniforms.flags.writeable = False
    assert len(pf.to_array(STAGES[name](uniforms)))


def test_uniforms_may_be_any_kind_of_number():
    assert list(v.uniform(0, 8)([0, np.float32(0.25), 1])) == [0.0, 2.0, 8.0]
    assert pf.to_array(v.uniform(0, 8)(np.array([0, 1]))).tolist() == [0.0, 8.0]


@every_stage
def test_a_stage_reads_only_up_to_its_last_value(name):
    stage, source = STAGES[name], more_itertools.countable(UNIFORMS)
    stream = stage(source)
    assert source.items_seen == 0
    assert len(pf.to_array(stream, 50)) == 50
    assert len(list(stage(UNIFORMS[: source.items_seen]))) == 50
    assert len(list(stage(UNIFORMS[: source.items_seen - 1]))) == 49


def test_stages_that_share_a_stream_behave_as_two_maps():
    wait, size = v.exponential(2), v.poisson(4)
    shared, plain = pf.uniforms(pf.pcg64(1)), pf.uniforms(pf.pcg64(1))
    pairs = zip(wait(shared), size(shared), strict=False)
    expected = zip(map(wait.quantile, plain), map(size.quantile, plain), strict=False)
    assert [next(pairs) for _ in range(100)] == [next(expected) for _ in range(100)]


@pytest.mark.parametrize("name", INVERTED)
def test_inversion_is_a_monotone_map_of_the_quantile(name):
    dist, uniforms = INVERTED[name], sorted(UNIFORMS[:100])
    values = list(dist(uniforms))
    assert values == sorted(values) == [dist.quantile(u) for u in uniforms]
    mirrored = list(dist(pf.antithetic(uniforms)))
    assert mirrored == sorted(mirrored, reverse=True)


@pytest.mark.parametrize("name", [name for name in STAGES if "ending" not in name])
def test_an_endless_stream_says_to_take_first(name):
    stream = STAGES[name](pf.uniforms(pf.pcg64(1)))
    for consumer in (pf.to_array, pf.stats.moments()):
        with pytest.raises(ValueError, match=r"endless stream.*take\(n\) first"):
            consumer(stream)


@every_stage
def test_the_repr_is_the_call_and_pickles_rebuild_it(name):
    stage = STAGES[name]
    rebuilt = eval(repr(stage), {**vars(v), **vars(catalogue), "scipy": scipy})
    for twin in (rebuilt, pickle.loads(pickle.dumps(stage)), copy.deepcopy(stage)):
        assert (twin, hash(twin), type(twin)) == (stage, hash(stage), type(stage))
        assert list(twin(UNIFORMS[:20])) == list(stage(UNIFORMS[:20]))
    assert list(STAGES.values()).count(stage) == 1


@given(distributions())
def test_and_so_for_any_parameters(dist):
    assert eval(repr(dist), vars(v).copy()) == pickle.loads(pickle.dumps(dist)) == dist


def test_a_long_table_is_abridged_but_pickled_whole():
    dist = v.discrete(range(10_000), range(1, 10_001))
    assert len(repr(dist)) < 100
    assert pickle.loads(pickle.dumps(dist)).quantile(1) == 9999


def test_stages_are_frozen_and_keep_their_own_copy_of_the_arguments():
    values, weights = ["a", "b"], np.array([1.0, 3.0])
    dist = v.discrete(values, weights)
    values[0], weights[0] = "z", 100
    assert (dist.values, dist.pmf("a")) == (("a", "b"), 0.25)
    for name in "mean", "support", "cdf":
        with pytest.raises(AttributeError):
            setattr(dist, name, 3)


@pytest.mark.parametrize("name", ["exponential", "gamma", "poisson", "poisson_process"])
def test_memory_is_flat(name):
    def job():
        pf.stats.moments()(pf.take(3 * 10**6)(STAGES[name](pf.uniforms(pf.pcg64(1)))))

    with forced(True):
        job()  # what a process sets up once does not count
        tracemalloc.start()
        job()
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
    assert peak < 5e6  # the values alone would take 24 MB


@pytest.mark.parametrize("n", [1000, 10_000])
@every_stage
def test_a_kernel_and_its_fallback_give_the_same_bits(name, n):
    with forced(False):
        plain = draws(STAGES[name], n)
    with forced(True):
        assert repr(draws(STAGES[name], n).tolist()) == repr(plain.tolist())


HISTORY = """
import sys
import numpy as np
import prngfp as pf
from tests.variates.catalogue import STAGES, draws

def small_jobs():
    u = np.random.default_rng(1).random(10_000)
    return {name: repr(pf.to_array(stage(u), 1000).tolist()) for name, stage in STAGES.items()}

before = small_jobs()
assert "numba" not in sys.modules
draws(STAGES["normal"], 10**6)
assert "numba" in sys.modules
for name, stage in STAGES.items():
    is_slow = any(word in name for word in ("from_", "inverse", "thinned", "wide", "accept"))
    draws(stage, 10_000 if is_slow else 500_000)
print(*[name for name, values in small_jobs().items() if values != before[name]])
"""


def test_a_large_job_does_not_change_the_small_job_that_follows():
    command, root = [sys.executable, "-c", HISTORY], Path(__file__).parents[2]
    assert subprocess.check_output(command, text=True, cwd=root).strip() == ""


def test_pickles_of_the_first_release_still_open():
    stored = json.loads(Path(__file__).with_name("pickles.json").read_text())
    for text, data in stored.items():
        stage = eval(text, {**vars(v), **vars(catalogue), "scipy": scipy})
        assert pickle.loads(data.encode("latin-1")) == stage
    assert pickle.loads(b"cprngfp.variates._scipy\nfrom_scipy\n.") is v.from_scipy


def test_first_draws_load_neither_numba_nor_scipy():
    script = (
        "import sys, prngfp as pf; v = pf.variates\n"
        "for d in v.normal(), v.exponential(), v.gamma(2), v.poisson(3), v.discrete('ab'):\n"
        "    pf.to_array(d(pf.uniforms(pf.pcg64(1))), 100)\n"
        "print(*{'numba', 'scipy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == ""
