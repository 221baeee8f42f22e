"""Compiled maps, filters and folds cannot be told from Python's, except by their speed."""

import math
import operator
from bisect import bisect, bisect_left
from collections import namedtuple
from dataclasses import dataclass
from functools import partial, reduce
from itertools import accumulate, islice
from types import SimpleNamespace

import numpy as np
import pytest

import prngfp as pf
from prngfp import variates
from prngfp._jit.kernels import forced
from prngfp._jit.llvm.scan import ScanMachine
from prngfp.theory import why_not_compiled
from tests.benchmarks import bench_functions as models

US = np.random.default_rng(26).random(3000)
Queue = namedtuple("Queue", "wait served")
RATE = 1.0


@pytest.fixture(autouse=True)
def in_machine(monkeypatch):
    """Compile everything, and count the items that machine code takes."""
    counts, run = [], ScanMachine.run

    def counted(*args):
        counts.append((result := run(*args))[1])
        return result

    monkeypatch.setattr(ScanMachine, "run", counted)
    with forced(True):
        yield counts


def stream(seed=1):
    return pf.uniforms(pf.pcg64(seed))


def in_place(state, x):
    state[0] += 1
    state[1][int(x * 3)] += x
    return state


def search(u):
    k, term = 0, math.exp(-9)
    total = term
    while u > total:
        k += 1
        term *= 9 / k
        total += term
    return k


FOLDS = {
    "queue": (models.lindley, (0, 0)),
    "inventory": (models.inventory, (80, 0, 0)),
    "walk": (models.walk, (0, 0)),
    "moments": (models.welford, (0, 0, 0)),
    "squares": (models.spread, 0),
    "built in": (operator.add, 0),
    "named": (lambda q, x: Queue(max(0, q.wait + x - 0.6), q.served + 1), Queue(0, 0)),
    "from None": (lambda best, x: x if best is None else min(best, x), None),
    "flag": (lambda s, x: (s[0] != (x < 0.5), s[1] + s[0]), (False, 0)),
    "NumPy's float": (partial(lambda scale, s, x: max(0.0, s + scale * x - 1), US.mean() * 3), 0),
    "hash": (lambda h, x: (h * 1099511628211 ^ int(x * 256)) % 2**64, 0),
    "past 64 bits": (lambda total, x: total + int(x * 2**60), 0),
    "table": (lambda n, x: n + bisect([0.1, 0.5, 0.7], x) * bisect_left((0, 0.3), x), 0),
    "NumPy's functions": (lambda w, x: np.maximum(0, w + np.sqrt(x) - np.log(2)), 0),
    "sum": (lambda s, x: (s[1], s[2], sum([*s, x * 1e-9]) / 3), (0.1, 1e9, -1e9)),
    "while": (lambda total, x: total + search(x), 0),
}


@pytest.mark.parametrize("name", FOLDS)
def test_a_fold_and_its_scan_keep_values_and_types(name, in_machine):
    step, initial = FOLDS[name]
    expected = list(accumulate([initial, *US.tolist()], step))[1:]
    fold = pf.Fold(step, initial)
    assert repr(fold(US)) == repr(expected[-1])
    assert sum(in_machine) > 0.95 * len(US)
    assert repr(fold(US.tolist())) == repr(expected[-1])
    assert repr(list(fold.scan(US, every=500))) == repr(expected[499::500])
    assert repr(list(pf.buffered(fold.scan(US)))) == repr(expected)
    with forced(False):
        array = pf.to_array(iter(expected))
    np.testing.assert_array_equal(pf.to_array(fold.scan(US)), array, strict=True)


@dataclass
class Tally:
    total: float = 0


@dataclass(frozen=True)
class Span:
    low: float
    high: float


def in_object(state, x):
    state["n"] += x < 0.5
    state["tally"].total += x
    return state


def by_face(counts, x):
    counts[1 + int(x * 3)] += {0: 1, 5: 0.5, -5: 2}[int(x * 9) % 3 * 5 - 5]
    return counts


def by_new_face(counts, x):
    counts[3 * int(x * 3.001)] = x
    return counts


def test_a_missing_key_is_left_to_python():
    start, xs = {6: 0.0, 0: 0.0, 3: 0.0}, [*US.tolist(), 0.9999, 0.1]
    assert repr(pf.Fold(by_new_face, start)(np.array(xs))) == repr(reduce(by_new_face, xs, start))
    with pytest.raises(KeyError, match="4"):
        pf.Fold(by_face, {1: 0, 2: 0, 3: 0})(np.append(US, 1.0))


def test_unsigned_words_of_64_bits_compile_from_lists_too(in_machine):
    words = list(pf.take(500)(pf.integers(pf.pcg64(1))))
    assert why_not_compiled(pf.Fold(operator.xor, 0), words) is None
    assert pf.Fold(operator.xor, 0)(words) == reduce(operator.xor, words)
    in_machine.clear()
    pairs = list(zip(words, US.tolist(), strict=False))
    step = lambda total, x: total + (x[0] >> 60) * x[1]  # noqa: E731
    assert pf.Fold(step, 0.0)(pairs) == reduce(step, pairs, 0.0)
    assert sum(in_machine) > 450


@pytest.mark.parametrize(
    ("step", "start"),
    [
        (by_face, lambda: {3: 0, 1: 0, 2: 0}),
        (in_place, lambda: [0, [0, 0, 0]]),
        (in_object, lambda: {"n": 0, "tally": Tally()}),
        (lambda s, x: Span(min(s.low, x), max(s.high, x)), lambda: Span(1, 0)),
    ],
)
def test_a_state_may_hold_lists_dicts_and_dataclasses(step, start, in_machine):
    assert repr(pf.Fold(step, start())(US)) == repr(reduce(step, US.tolist(), start()))
    assert sum(in_machine) >= len(US)


def test_what_a_state_shares_is_changed_in_place():
    def step(state, x):
        state.total += x
        return state

    mine = type("Mine", (), {"total": 0.0})()
    assert pf.Fold(step, mine)(US) is mine
    shared = [0.0] * 3
    twice = pf.Fold(in_place, [0, shared, shared])(US)
    assert twice[1] is twice[2]


def test_integers_never_wrap():
    assert pf.Fold(lambda n, x: 3 * n + (x < 0.5), 1)(US[:300]) >= 3**300
    words = pf.to_array(pf.integers(pf.pcg64(1)), 500)
    assert pf.Fold(lambda n, x: n + x * x, 0)(words) == sum(x * x for x in words.tolist())
    growing = np.concatenate([np.arange(2**15 + 9), [2**62] * 200, [-(2**63)] * 300])
    assert pf.Fold(operator.add, 0)(growing) == sum(growing.tolist())


def test_combinators_compile_as_one_loop(in_machine):
    total, xs = pf.Fold(operator.add, 0), US.tolist()
    fold = pf.combine(
        high=total.premap(math.log).prefilter(lambda x: x > 0.5), most=pf.Fold(max, 0)
    )
    assert fold(US) == {
        "high": reduce(operator.add, [math.log(x) for x in xs if x > 0.5]),
        "most": max(xs),
    }
    assert sum(in_machine) // len(US) == 1


def test_functions_before_a_statistic_compile(in_machine):
    moments = pf.stats.moments()
    found = moments.premap(models.payoff).prefilter(lambda u: u > 0.1)(US)
    assert found == moments([models.payoff(u) for u in US.tolist() if u > 0.1])
    assert sum(in_machine) > 1.8 * len(US)


@pytest.mark.parametrize(
    "quantile",
    [models.triangular, models.laplace, models.weibull, search, lambda u: u**0.5, lambda u: u**2],
)
@pytest.mark.parametrize("compiled", [True, False])
def test_inverse_is_map_to_the_bit(quantile, compiled, in_machine):
    us = np.random.default_rng(2).random(20_000)
    with forced(compiled):
        values = pf.to_array(variates.inverse(quantile)(us))
    assert values.tolist() == list(map(quantile, us.tolist()))
    assert (sum(in_machine) > 0.9 * len(us)) == compiled or quantile is search


@pytest.mark.parametrize(
    "stage",
    [
        variates.accept_reject(models.bell, proposal=variates.uniform(-3, 3), bound=6),
        variates.accept_reject(lambda k: 1 / k, proposal=variates.discrete_uniform(1, 9), bound=9),
        variates.poisson_process(models.rush_hours, bound=9),
        variates.poisson_process(lambda t: 9 if t % 24 < 8 else 1, bound=9, start=3, end=700),
    ],
)
def test_a_filter_gives_and_reads_what_it_does_by_item(stage, in_machine):
    by_item, by_block = stream(), stream()
    expected, values = list(islice(stage(by_item), 3000)), stage(by_block)
    assert [next(values), *pf.to_array(values, 2998).tolist(), *islice(values, 1)] == expected
    assert pf.checkpoint(by_block) == pf.checkpoint(by_item)
    assert sum(in_machine) > 3000


def test_an_error_comes_at_its_item():
    def step(n, x):
        if x == US[2500]:
            raise KeyError(n)
        return n + 1

    with pytest.raises(KeyError, match="2500"):
        pf.Fold(step, 0)(US)
    with pytest.raises(ZeroDivisionError):
        pf.Fold(lambda n, x: (1 / (n - 2000), n + 1)[1], 0)(US)
    with pytest.raises(ValueError, match=r"domain|expected"):
        pf.to_array(variates.inverse(lambda u: math.sqrt(u - 0.01))(US))
    with pytest.raises(ValueError, match=r"got rate\(100\.\d+\) = 100"):
        pf.to_array(variates.poisson_process(lambda t: t, bound=100)(stream()), 10**5)
    results = pf.Fold(step, 0).scan(US)
    with pytest.raises(KeyError, match="2500"):
        pf.to_array(results)
    assert list(results) == []


def test_side_effects_happen_once_and_in_order():
    seen, settings = [], SimpleNamespace(scale=1)

    def step(total, x):
        if x > 0.99:
            seen.append(x)
            settings.scale += 1
        return total + settings.scale * x

    expected = reduce(step, US.tolist(), 0), seen.copy()
    seen.clear()
    settings.scale = 1
    assert (pf.Fold(step, 0)(US), seen) == expected


def test_a_step_that_reads_its_own_stream_is_not_read_ahead_of():
    def pairs(us):
        return pf.Fold(lambda total, u: total + u * next(us), 0).scan(us, every=200)

    xs = pf.to_array(stream(), 400).tolist()
    assert next(pairs(stream())) == reduce(operator.add, map(operator.mul, xs[::2], xs[1::2]))


class Model:
    factor = 1.0

    def __init__(self):
        self.table, self.array, self.options = [1.0], np.ones(2), {"k": 1.0}

    def scale(self):
        return self.factor * self.table[0] * self.array[1] * self.options["k"]


CHANGES = {
    "global": lambda model, patch: patch.setitem(globals(), "RATE", 2.0),
    "shadowed built-in": lambda model, patch: patch.setitem(globals(), "abs", lambda x: 2 * x),
    "module": lambda model, patch: patch.setattr(math, "fabs", lambda x: 2 * x),
    "class": lambda model, patch: patch.setattr(Model, "factor", 2.0),
    "instance": lambda model, patch: setattr(model, "factor", 2.0),
    "list": lambda model, patch: model.table.insert(0, 2.0),
    "array": lambda model, patch: model.array.fill(2.0),
    "dict": lambda model, patch: model.options.update(k=2.0),
    "code": lambda model, patch: patch.setattr(Model.scale, "__code__", (lambda _: 2.0).__code__),
    "cell": None,
}


@pytest.mark.parametrize("name", CHANGES)
def test_what_a_function_reads_is_never_stale(name, monkeypatch, in_machine):
    model, cell = Model(), 1.0
    fold = pf.Fold(lambda _, x: float(abs(math.fabs(x)) * RATE * cell * model.scale()), 0.0)
    results = fold.scan(US)
    assert pf.to_array(results, 1000).tolist() == US[:1000].tolist()
    assert sum(in_machine) >= 999
    if change := CHANGES[name]:
        change(model, monkeypatch)
    else:
        cell = 2.0
    assert pf.to_array(results).tolist() == (2 * US[1000:]).tolist()


def test_a_users_iterator_may_change_what_the_step_reads():
    def prices():
        for k in range(500):
            settings.price = k
            yield 1.0

    settings = SimpleNamespace()
    fold = pf.Fold(lambda total, x: total + settings.price * x, 0)
    assert fold(prices()) == pf.to_array(fold.scan(pf.take(500)(prices())))[-1] == sum(range(500))


ZIPS = {
    "two streams": lambda a, b: zip(a, b, strict=True),
    "ints and floats": lambda a, b: zip(variates.discrete_uniform(1, 6)(a), b, strict=True),
    "one stream twice": lambda a, b: zip(a, a, strict=False),
    "uneven": lambda a, b: zip(pf.take(900)(a), pf.take(700)(b), strict=False),
    "one head": lambda a, b: zip(pf.antithetic(a), variates.uniform(0, 2)(a), strict=True),
}


@pytest.mark.parametrize("name", ZIPS)
def test_a_zip_of_streams_is_read_in_blocks_unless_they_share_a_head(name, in_machine):
    def step(total, pair):
        return total + pair[0] * 3 + pair[1]

    plain, fast = (stream(1), stream(2)), (stream(1), stream(2))
    expected = reduce(step, islice(ZIPS[name](*plain), 700), 0)
    assert pf.Fold(step, 0)(pf.take(700)(ZIPS[name](*fast))) == expected
    assert list(map(pf.checkpoint, fast)) == list(map(pf.checkpoint, plain))
    assert sum(in_machine) >= 700
    rows = pf.to_array(ZIPS[name](*fast), 800)
    assert rows.tolist() == list(map(list, islice(ZIPS[name](*plain), 800)))
    assert list(map(pf.checkpoint, fast)) == list(map(pf.checkpoint, plain))


def test_numpys_generators_are_told_apart_by_their_bits():
    rng = np.random.default_rng(1)
    pairs = zip(pf.from_numpy(rng), pf.from_numpy(rng.bit_generator), strict=True)
    assert pf.to_array(pairs, 300).ravel().tolist() == np.random.default_rng(1).random(600).tolist()


@pytest.mark.parametrize("power", [2, 3, 0.5])
def test_a_power_that_skips_pow_rounds_as_pow_does(power):
    rng = np.random.default_rng(3)
    xs = rng.random(200_000) * 2.0 ** rng.integers(-60, 60, 200_000)
    results = pf.Fold(lambda _, x: x**power, 0.0).scan(xs)
    assert pf.to_array(results).tolist() == [x**power for x in xs.tolist()]


def test_a_small_job_is_not_compiled(in_machine):
    with forced(None):
        assert pf.Fold(lambda total, x: total + 7 * x, 0)(US[:500]) > 0
    assert not in_machine


def test_the_reason_for_staying_in_python():
    seen = []
    assert why_not_compiled(models.laplace) is None
    assert why_not_compiled(pf.Fold(models.walk, (0, 0)).scan) is None
    assert why_not_compiled(variates.poisson_process(models.rush_hours, bound=9)) is None
    assert why_not_compiled(pf.Fold(lambda s, x: s + x[0], 0), [(1, 0.5)] * 9) is None
    assert "changes something" in why_not_compiled(pf.Fold(lambda s, x: seen.append(x) or s, 0))
    assert "set in its state" in why_not_compiled(pf.Fold(lambda s, x: s | {x}, set()))
    assert "not all ints" in why_not_compiled(pf.Fold(operator.add, ""), "abc")
    assert "calls str" in why_not_compiled(variates.inverse(lambda u: float(str(u))))
    with pytest.raises(ValueError, match="function of yours"):
        why_not_compiled(variates.normal())
