"""`theory.law` on samplers as people write them, against laws that are known on paper."""

import bisect
import gc
import math
import os
import pickle
import random
import secrets
import sys
import threading
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction as F
from functools import cmp_to_key, partial
from itertools import accumulate, combinations, count, permutations, product
from random import getrandbits
from random import random as imported_random

import numpy as np
import pytest
from scipy import stats

import prngfp as pf
from prngfp.theory import law
from prngfp.theory._paths import watchdog

incomplete = partial(pytest.warns, UserWarning, match="not complete")


def equally(values):
    counts = Counter(values)
    total = counts.total()
    return {value: F(n, total) for value, n in counts.items()}


def exact(sampler, **options):
    found = law(sampler, **options)
    assert found.unresolved == 0
    return dict(found)


def fisher_yates(rng, n=4):
    xs = list(range(n))
    for i in range(n - 1, 0, -1):
        j = rng.randint(0, i)
        xs[i], xs[j] = xs[j], xs[i]
    return xs


def naive_shuffle(rng):
    xs = [0, 1, 2]
    for i in range(3):
        j = rng.randrange(3)
        xs[i], xs[j] = xs[j], xs[i]
    return xs


def test_the_naive_shuffle_favours_three_orders():
    assert list(exact(naive_shuffle).values()) == [F(k, 27) for k in (4, 5, 5, 5, 4, 4)]


def test_fisher_yates_is_proved_for_eight_items():
    assert exact(partial(fisher_yates, n=8)) == equally(permutations(range(8)))


def test_a_random_comparison_sorts_badly_and_random_keys_well():
    def sort(uniform):
        return tuple(sorted("abc", key=cmp_to_key(lambda a, b: uniform() - 0.5)))

    by_coin = exact(lambda r: sort(r.random))
    assert by_coin == equally(sort(iter(us).__next__) for us in product([0, 1], repeat=8))
    assert len(set(by_coin.values())) > 1
    assert exact(lambda r: sorted("abcd", key=lambda _: r.random())) == equally(
        permutations("abcd")
    )


def reservoir(rng, n, k, slip=0):
    kept = list(range(k))
    for i in range(k, n):
        if (j := rng.randrange(i + 1 - slip)) < k:
            kept[j] = i
    return set(kept)


def test_reservoir_sampling_and_its_off_by_one():
    pairs = equally(map(frozenset, combinations(range(5), 2)))
    assert exact(lambda r: reservoir(r, 5, 2)) == pairs
    assert exact(lambda r: reservoir(r, 4, 1, slip=1)) == equally(map(frozenset, [[1], [2], [3]]))


def test_a_weighted_choice_and_its_off_by_one():
    ends = list(accumulate([1, 2, 3]))
    assert exact(lambda r: bisect.bisect(ends, r.randrange(6))) == equally([0, 1, 1, 2, 2, 2])
    assert exact(lambda r: bisect.bisect_left(ends, r.randrange(6))) == equally([0, 0, 1, 1, 2, 2])


KNOWN = [
    (lambda r: round(r.random() * 5), equally([0, *range(1, 5), *range(1, 5), 5])),
    (lambda r: round(r.uniform(0, 0.2), 1), equally([0.0, 0.1, 0.1, 0.2])),
    (lambda r: int(r.uniform(-2, 2)), equally([-1, 0, 0, 1])),
    (lambda r: math.ceil(3 * (1 - r.random())), equally([1, 2, 3])),
    (lambda r: r.random() * 7 % 2 // 1, equally([0.0] * 4 + [1.0] * 3)),
    (lambda r: r.random() < 0.1 + 0.2, {True: F(3, 10), False: F(7, 10)}),
    (lambda r: F(1, 7) > r.random(), {True: F(1, 7), False: F(6, 7)}),
    (lambda r: r.random() < 1e-20, {True: F(1, 10**20), False: 1 - F(1, 10**20)}),
    (lambda r: r.random() < math.inf, {True: 1}),
    (lambda r: r.random() == 0.5, {False: 1}),
    (lambda r: r.random() + r.random() < 0.5, {True: F(1, 8), False: F(7, 8)}),
    (lambda r: 2 * r.random() < r.random(), {True: F(1, 4), False: F(3, 4)}),
    (lambda r: max(r.random() for _ in range(3)) < 0.5, {True: F(1, 8), False: F(7, 8)}),
    (lambda r: int(2 * sorted(r.random() for _ in range(3))[0]), {0: F(7, 8), 1: F(1, 8)}),
    (lambda r: r.choices("abc", [0.1, 0.2, 0.7])[0], equally("abbccccccc")),
    (lambda r: r.choices("ab", k=2), equally([(x, y) for x in "ab" for y in "ab"])),
    (lambda r: r.sample("abcd", 2), equally(permutations("abcd", 2))),
    (lambda r: r.sample(range(30), 2), equally(permutations(range(30), 2))),
    (lambda r: r.sample("ab", 2, counts=[2, 1]), equally(permutations("aab", 2))),
    (lambda r: r.randrange(10, 0, -3), equally([10, 7, 4, 1])),
    (lambda r: r.randbytes(1), equally(bytes([i]) for i in range(256))),
    (lambda r: r.randrange(10**30) < 10**29, {True: F(1, 10), False: F(9, 10)}),
    (lambda r: r.getrandbits(64) >> 33 & 3, equally(range(4))),
    (lambda r: (r.getrandbits(32) << 32 | r.getrandbits(32)) >> 31 & 3, equally(range(4))),
    (lambda r: int((r.getrandbits(64) >> 11) * 2**-53 * 4), equally(range(4))),
    (lambda r: r.getrandbits(64) / 2**64 == 1, {True: F(1, 2**54), False: 1 - F(1, 2**54)}),
    (lambda r: r.getrandbits(64).bit_length() == 64, equally([True, False])),
    (lambda r: type(r.randrange(1000)) is int, {True: 1}),
    (
        lambda r: {"a": {r.getrandbits(1)}},
        equally(frozenset([("a", frozenset([i]))]) for i in (0, 1)),
    ),
    (lambda r: float("nan"), {math.nan: 1}),
]


@pytest.mark.parametrize(("sampler", "expected"), KNOWN)
def test_known_laws(sampler, expected):
    assert exact(sampler) == expected


def test_many_wide_coins_split_only_where_they_are_compared():
    heads = exact(lambda r: sum(r.randint(1, 100) <= 30 for _ in range(6)))
    assert heads == {k: math.comb(6, k) * F(3, 10) ** k * F(7, 10) ** (6 - k) for k in range(7)}


def test_modulo_and_multiply_shift_are_biased_at_their_real_width():
    whole, extra = divmod(2**64, 1000)
    expected = {k: F(whole + (k < extra), 2**64) for k in range(1000)}
    assert exact(lambda r: r.getrandbits(64) % 1000) == expected
    edges = [-(-k * 2**64 // 1000) for k in range(1001)]
    expected = {k: F(edges[k + 1] - edges[k], 2**64) for k in range(1000)}
    assert exact(lambda r: r.getrandbits(64) * 1000 >> 64) == expected


def lemire(rng, n, bits, slip=0):
    product = rng.getrandbits(bits) * n
    low = product & (2**bits - 1)
    if low < n:
        threshold = (2**bits - n) % n - slip
        while low < threshold:
            product = rng.getrandbits(bits) * n
            low = product & (2**bits - 1)
    return product >> bits


def masked(rng):
    x = rng.getrandbits(32) & 7
    while x >= 5:
        x = rng.getrandbits(32) & 7
    return x


def von_neumann(rng):
    a = b = None
    while a == b:
        a, b = rng.random() < 0.9, rng.random() < 0.9
    return a


def seven_from_five(rng):
    while True:
        x = 5 * rng.randrange(5) + rng.randrange(5)
        if x < 21:
            return x % 7


def by_acceptance(rng, weights=(1, 5, 2)):
    while True:
        i = rng.randrange(len(weights))
        if rng.random() < weights[i] / max(weights):
            return i


def derangement(rng):
    xs = [0, 1, 2, 3]
    while any(i == x for i, x in enumerate(xs)):
        rng.shuffle(xs)
    return xs


def craps(rng):
    point = rng.randint(1, 6) + rng.randint(1, 6)
    if point in (2, 3, 7, 11, 12):
        return point in (7, 11)
    while (roll := rng.randint(1, 6) + rng.randint(1, 6)) not in (7, point):
        pass
    return roll == point


def ruin(rng):
    money = 3
    while 0 < money < 150:
        money += rng.choice([-1, 1])
    return money


def stage(uniforms):
    while True:
        if (x := int(8 * next(uniforms))) < 5:
            yield x


@pytest.mark.parametrize(
    ("sampler", "expected"),
    [
        (partial(lemire, n=100, bits=64), equally(range(100))),
        (partial(lemire, n=7, bits=32), equally(range(7))),
        (masked, equally(range(5))),
        (von_neumann, equally([True, False])),
        (seven_from_five, equally(range(7))),
        (by_acceptance, equally([0, 1, 1, 1, 1, 1, 2, 2])),
        (
            derangement,
            equally(p for p in permutations(range(4)) if all(map(int.__ne__, p, count()))),
        ),
        (craps, {True: F(244, 495), False: F(251, 495)}),
        (ruin, {0: F(49, 50), 150: F(1, 50)}),
        (lambda r: next(stage(iter(r.random, None))), equally(range(5))),
    ],
)
def test_loops_are_solved(sampler, expected):
    found = law(sampler)
    assert found.keys() == expected.keys()
    assert all(found[x] <= p <= found[x] + found.unresolved for x, p in expected.items())
    assert found.unresolved == 0


def test_a_slip_in_lemires_threshold_shows():
    assert len(set(exact(partial(lemire, n=7, bits=64, slip=1)).values())) == 2


def test_an_endless_table_leaves_next_to_nothing():
    found = law(lambda r: next(k for k in count(1) if r.random() < 0.5))
    assert all(chance == F(1, 2**k) for k, chance in found.items())
    assert 0 < found.unresolved < 1e-30


def retry(rng):
    x = rng.getrandbits(3)
    return x if x < 5 else retry(rng)


def test_rejection_by_recursion_leaves_next_to_nothing():
    found = law(retry)
    assert all(found[x] < F(1, 5) < found[x] + found.unresolved for x in range(5))
    assert found.unresolved < 1e-30


def test_a_large_tree_ends_with_true_bounds():
    with incomplete():
        found = law(lambda r: sum(r.getrandbits(1) for _ in range(14)), limit=5000)
    assert 0 < found.unresolved < 1 == sum(found.values()) + found.unresolved
    assert all(p <= F(math.comb(14, k), 2**14) <= p + found.unresolved for k, p in found.items())
    assert "limit on paths" in str(found)


def test_a_wide_result_ends_at_the_limit():
    with incomplete():
        assert set(law(lambda r: r.getrandbits(64), limit=100).values()) == {F(1, 2**64)}


def test_a_loop_that_never_ends_is_unresolved():
    def sampler(rng):
        done = rng.random() < 0.75
        while not done:
            rng.random()
        return done

    with incomplete():
        assert law(sampler).unresolved == F(1, 4)


def test_a_loop_that_never_draws_is_an_error(monkeypatch):
    def sampler(rng):
        x = rng.randrange(3)
        while x == 2:
            pass
        return x

    monkeypatch.setattr(watchdog, "MAX_SECONDS", 0.5)
    with pytest.raises(ValueError, match=r"without drawing or returning.*randrange\(3\) = 2"):
        law(sampler)


class Coin:
    def __init__(self):
        self.draw = random.random

    def __call__(self):
        return self.draw() < 0.25


def closed_over():
    draw = random.random
    return lambda: draw() < 0.25


@pytest.mark.parametrize(
    "sampler",
    [
        lambda: random.random() < 0.25,
        lambda: imported_random() < 0.25,
        lambda: getrandbits(2) == 0,
        lambda draw=random.random: draw() < 0.25,
        lambda rng=random: rng.randint(1, 4) == 1,
        lambda rng=None: rng.randint(1, 4) == 1,
        lambda n=4: random.randrange(n) == 1,
        partial(random.choice, [True, False, False, False]),
        Coin(),
        closed_over(),
    ],
)
def test_the_random_module_is_followed_and_left_as_it_was(sampler):
    def process():
        shared = vars(random.shuffle.__self__)
        return random.getstate(), dict(vars(random)), dict(shared), random.Random.seed, os.urandom

    before, tracer = process(), sys.gettrace()
    assert exact(sampler) == {True: F(1, 4), False: F(3, 4)}
    assert (process(), sys.gettrace()) == (before, tracer)
    assert imported_random is random.random


OWN, OWN_NUMPY, DECK, CALLS = random.Random(1), np.random.default_rng(1), [1, 2, 3], count()
OWN_STREAM, OWN_ADAPTER = pf.uniforms(pf.pcg64(1)), pf.as_random(pf.pcg64(1))


def swallowing(rng):
    try:
        return math.log(rng.random()) < -1
    except BaseException:
        return False


def in_a_thread():
    thread = threading.Thread(target=random.random)
    thread.start()
    thread.join()


@pytest.mark.parametrize(
    ("sampler", "cause"),
    [
        (lambda r: math.log(r.random()) < -1, r"log or sqrt.*line \d+ of .*test_law.py: \(lambda"),
        (lambda r: r.gauss(0, 1) < 0, "inside gauss"),
        (lambda r: r.random() ** 2 < 0.5, "a power of a uniform"),
        (lambda r: r.random() * r.random() < 0.5, "a product"),
        (lambda r: r.random() + r.random() + r.random() < 1, "more than two uniforms"),
        (lambda r: str(r.random())[2], "into text"),
        (lambda r: r.random(), "a continuous result"),
        (lambda r: int(r.random() * 2**60) % 2, "scaled uniform"),
        (lambda r: (x := r.getrandbits(64)) ^ x >> 7, r"operator \^"),
        (lambda r: r.seed(1) or r.random() < 0.5, "generator's state"),
        (lambda: random.seed(1) or random.random() < 0.5, "generator's state"),
        (swallowing, "log or sqrt"),
        (lambda r: type(r.random()) is float, "not a function of its draws"),
        (lambda r: r.shuffle(DECK) or DECK, "not a function of its draws"),
        (lambda r: next(CALLS) % 100 == 99, "not a function of its draws"),
        (lambda r: r.randrange(2 + next(CALLS) % 2), "not a function of its draws"),
        (lambda r: object(), "compare equal"),
        (lambda r: random.random() < 1e-9, "elsewhere: it uses the random module"),
        (lambda r: OWN.random() < 1e-9, "elsewhere: it uses a random.Random"),
        (lambda r: random.Random().random() < 1e-9, "elsewhere: it uses a random.Random"),
        (lambda r: secrets.randbelow(10**9) == 0, "elsewhere: it uses the system's entropy"),
        (lambda r: np.random.default_rng().random() < 1e-9, "the system's entropy"),
        (lambda r: OWN_NUMPY.random() < 1e-9, "elsewhere: it uses np.random, or a NumPy"),
        (lambda: np.random.rand() < 1e-9, "elsewhere: it uses np.random"),
        (lambda r: next(OWN_STREAM) < 1e-9, "elsewhere: it uses a stream"),
        (lambda r: OWN_ADAPTER.random() < 1e-9, "elsewhere: it uses a stream"),
        (in_a_thread, "in another thread"),
        (pf.variates.normal(0, 1), "must be discrete"),
    ],
)
def test_what_cannot_be_followed_is_named(sampler, cause):
    with pytest.raises(ValueError, match=cause):
        law(sampler)


def test_a_generator_beside_much_else_is_found_though_it_is_frozen():
    own, much = random.Random(1), [[i] for i in range(30_000)]
    gc.freeze()
    with pytest.raises(ValueError, match="elsewhere"):
        law(lambda r: own.random() < 1e-9 * len(much[0]))


def test_the_samplers_own_error_comes_with_its_draws():
    with pytest.raises(IndexError) as raised:
        law(lambda r: "abc"[round(r.random() * 3)])
    assert "random() = 0.9" in raised.value.__notes__[0]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: law(3), "sampler must be a function"),
        (lambda: law(lambda xs, rng: 0), "must take one argument"),
        (lambda: law(lambda r: 0, given="np"), "given must be one of"),
        (lambda: law(lambda r: 0, limit=0), "limit must be"),
        (lambda: law(stage, given="uniforms"), r"return next\(\) or tuple\(\)"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()


@pytest.mark.parametrize(
    ("stage", "expected"),
    [
        (pf.variates.shuffle("abcde"), equally(permutations("abcde"))),
        (pf.variates.sample(range(7), 3), equally(permutations(range(7), 3))),
        (pf.variates.discrete("abc", [0.1, 0.2, 0.7]), equally("abbccccccc")),
        (pf.variates.discrete_uniform(1, 49), equally(range(1, 50))),
        (pf.variates.binomial(2, 0.5), equally([0, 1, 1, 2])),
    ],
)
def test_our_own_stages_are_proved(stage, expected):
    assert exact(stage) == expected
    assert exact(lambda us: next(stage(pf.antithetic(us))), given="uniforms") == expected


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [(pf.variates.geometric(0.3), stats.geom(0.3)), (pf.variates.poisson(3), stats.poisson(3))],
)
def test_our_endless_counts_agree_with_scipy(ours, theirs):
    found = law(ours)
    assert max(abs(found[k] - theirs.pmf(k)) for k in range(1, 20)) < 1e-14
    assert "rounding" in str(found)


@dataclass
class Card:
    rank: int


def test_a_law_is_a_mapping_that_prints_and_pickles():
    found = law(naive_shuffle)
    assert found[[0, 1, 2]] == found[0, 1, 2] == F(4, 27)
    assert found.get((0, 0, 0)) is None
    assert pickle.loads(pickle.dumps(found)) == found == dict(found)
    assert str(found).splitlines()[1].split() == ["(0,", "1,", "2)", "4/27", "0.148148"]
    assert "120 values, each with chance 1/120" in str(law(partial(fisher_yates, n=5)))
    assert "&lt;b&gt;" in law(lambda r: r.choice(["<b>"]))._repr_html_()
    assert law(lambda r: Card(r.randrange(300) // 150))[Card(1)] == F(1, 2)
