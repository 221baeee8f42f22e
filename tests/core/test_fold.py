import itertools
import operator
import pickle
from functools import reduce

import numpy as np
import pandas
import pytest
from hypothesis import given
from hypothesis import strategies as st

import prngfp as pf
from prngfp._core.blocks import BLOCK
from prngfp._core.fold import block_fold
from prngfp._support.call import call

G = pf.lcg(a=5, c=1, m=2**20, seed=5)


def ordered(state, x):
    return (3 * state + x) % 1009


def sum_of_first(n=None):
    """A block fold, which stops by itself if `n` is given."""

    def steps(state, block):
        return state[0] + len(block), state[1] + int(block.sum())

    needs = n and (lambda state: n - state[0])
    return block_fold(steps, lambda: (0, 0), operator.itemgetter(1), needs, call(sum_of_first, n))


numbers = st.lists(st.integers(-1000, 1000), max_size=30)
forms = st.sampled_from([list, iter, lambda xs: np.array(xs, dtype=int), pf.buffered])
folds = st.sampled_from(
    [pf.Fold(ordered, 1), pf.Fold(max, 0, str), sum_of_first(), sum_of_first(4)]
)


@given(numbers, forms)
def test_a_fold_is_reduce(xs, form):
    assert pf.Fold(ordered, 1, str)(form(xs)) == str(reduce(ordered, xs, 1))


@given(folds, folds, numbers, forms)
def test_combine_pairs_the_results_in_one_pass(f, g, xs, form):
    both = pf.combine(f=f, inner=pf.combine(g=g))
    assert both(form(xs)) == {"f": f(xs), "inner": {"g": g(xs)}}


@given(folds, numbers, forms)
def test_the_adapter_laws(fold, xs, form):
    assert fold.map(repr)(form(xs)) == repr(fold(xs))
    assert fold.premap(abs)(form(xs)) == fold(map(abs, xs))
    assert fold.prefilter(lambda x: x % 3)(form(xs)) == fold(x for x in xs if x % 3)


@given(st.sampled_from([pf.Fold(ordered, 1), sum_of_first()]), numbers, forms, st.integers(1, 9))
def test_scan_gives_the_fold_of_each_prefix(fold, xs, form, every):
    expected = [fold(xs[: end + every]) for end in range(0, len(xs), every)]
    assert list(fold.scan(form(xs), every=every)) == expected


@pytest.mark.parametrize("fold", [pf.Fold(ordered, 1), sum_of_first()])
def test_scan_is_lazy_and_reads_no_further(fold):
    stream = pf.integers(G)
    next(fold.scan(stream, every=7))
    assert pf.checkpoint(stream) == pf.jump(G, 7)


def test_folds_that_stop_take_only_what_they_need():
    stream = pf.integers(G)
    values = list(pf.take(9)(pf.integers(G)))
    result = pf.combine(a=sum_of_first(4), b=sum_of_first(9))(stream)
    assert result == {"a": sum(values[:4]), "b": sum(values)}
    assert pf.checkpoint(stream) == pf.jump(G, 9)


def test_a_users_fold_sees_python_values_across_blocks():
    n = 2 * BLOCK + 3
    kinds = pf.Fold(lambda seen, x: seen | {type(x)}, frozenset())
    result = pf.combine(total=pf.Fold(operator.add, 0), kinds=kinds)(pf.take(n)(pf.integers(G)))
    assert result == {"total": sum(itertools.islice(pf.integers(G), n)), "kinds": {int}}


def test_a_mutable_initial_state_does_not_leak():
    collect = pf.Fold(lambda xs, x: xs.append(x) or xs, [])
    assert [collect("ab"), collect("c")] == [["a", "b"], ["c"]]
    assert list(collect.scan("ab")) == [["a"], ["a", "b"]]
    assert list(pf.combine(c=collect).scan("ab")) == [{"c": ["a"]}, {"c": ["a", "b"]}]


def test_a_users_fold_takes_each_item_before_the_next_is_made():
    sizes = pf.Fold(lambda found, pair: (*found, len(list(pair[1]))), ())
    assert pf.combine(sizes=sizes)(itertools.groupby("aabccc")) == {"sizes": (2, 1, 3)}


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: pf.Fold(max, 0)(pf.uniforms(G)), ValueError, r"endless.*take\(n\)"),
        (lambda: pf.Fold(max, 0)(G), TypeError, "needs an iterable"),
        (lambda: pf.Fold(0, max), TypeError, "step must be a function"),
        (lambda: pf.Fold(max, 0).scan([], every=0), ValueError, "every"),
        (lambda: pf.combine(total=sum), TypeError, "total must be a Fold"),
        (pf.combine, ValueError, "at least one"),
    ],
)
def test_errors_come_at_the_call(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_a_scan_of_an_endless_stream_is_endless():
    largest = pf.Fold(max, 0)
    with pytest.raises(ValueError, match="endless"):
        largest(largest.scan(pf.integers(G)))
    assert largest(pf.take(3)(largest.scan(pf.integers(G)))) == 656


@pytest.mark.parametrize(
    ("given", "remedy"),
    [(pandas.DataFrame([[0.5], [0.2]]), "one column"), (np.random.default_rng(1), "from_numpy")],
)
def test_near_misses_for_an_iterable_name_the_remedy(given, remedy):
    with pytest.raises(TypeError, match=remedy):
        pf.Fold(max, 0)(given)


@given(folds, folds, numbers)
def test_every_fold_is_a_reduce_of_its_own_step(first, second, xs):
    for fold in first, first.premap(abs), first.prefilter(bool), pf.combine(a=first, b=second):
        assert fold(xs) == fold.finish(reduce(fold.step, xs, fold.initial))


@given(folds, folds, numbers)
def test_folds_pickle_when_their_arguments_do(first, second, xs):
    fold = pf.combine(a=first.premap(abs).map(str), function=second.prefilter(bool))
    copy = pickle.loads(pickle.dumps(fold))
    assert (repr(copy), copy(xs)) == (repr(fold), fold(xs))
