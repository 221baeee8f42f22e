import contextlib
import ctypes
import gc
import pickle
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import sampling

import prngfp as pf
from prngfp._core.generator import family_of, offset_of, with_observer
from prngfp._interop.callbacks import stuck_loops
from tests.core.specimens import SPECIMENS

WIDE = [pf.lcg(a=3**39, c=5, m=m, seed=1) for m in (2**64 - 59, 2**64 + 13, 2**65, 2**128)]
TWINS = [g for g in SPECIMENS if family_of(g).numpy]
OTHERS = [g for g in SPECIMENS if g not in TWINS] + WIDE
DRAWS = {
    "double": lambda rng, n: rng.random(n),
    "32": lambda rng, n: rng.integers(0, 2**32, n, np.uint32),
    "64": lambda rng, n: rng.integers(0, 2**64, n, np.uint64),
    "raw": lambda rng, n: rng.bit_generator.random_raw(n),
}
plans = st.lists(
    st.tuples(st.sampled_from([*DRAWS, "next", "bulk", "checkpoint"]), st.integers(0, 70)),
    max_size=12,
)


def by_definition(source, kind):
    """One draw from `as_random`, which goes integer by integer."""
    if kind in ("double", "next", "bulk"):
        return source.random()
    return source.getrandbits(32 if kind == "32" else 64)


def draw(stream, kind, n):
    if kind in DRAWS:
        return DRAWS[kind](pf.as_numpy(stream), n).tolist()
    values = [next(stream) for _ in range(n)] if kind == "next" else pf.to_array(stream, n)
    return np.minimum(values, 1 - 2**-53).tolist()


@given(st.sampled_from(OTHERS), plans)
def test_numpy_and_the_stream_share_one_position(g, plan):
    stream, source = pf.uniforms(g), pf.as_random(g)
    for kind, n in [*plan, ("checkpoint", 0)]:
        if kind == "checkpoint":
            assert repr(pf.checkpoint(stream)) == repr(source.getstate()[0])
        else:
            assert draw(stream, kind, n) == [by_definition(source, kind) for _ in range(n)]


@given(st.sampled_from(TWINS), plans)
def test_a_stream_gives_what_numpys_own_generator_gives(g, plan):
    stream, theirs = pf.uniforms(g), pf.as_numpy(g)
    for kind, n in plan:
        if kind == "checkpoint":
            twin = pickle.loads(pickle.dumps(pf.as_numpy(stream)))
            assert DRAWS["32"](twin, 3).tolist() == draw(stream, "32", 3)
            DRAWS["32"](theirs, 3)
        else:
            assert draw(stream, kind, n) == DRAWS.get(kind, DRAWS["double"])(theirs, n).tolist()
    assert next(pf.uniforms(pf.checkpoint(stream))) == theirs.random()


@pytest.mark.parametrize("make", [pf.pcg64, pf.mt19937])
def test_long_runs_cross_many_blocks(make):
    stream, theirs = pf.uniforms(make(1)), pf.as_numpy(make(1))
    waits = pf.variates.uniform()(stream)  # a stage that was built before the loan
    assert next(waits) == theirs.random()
    for _ in range(3):
        assert (pf.as_numpy(stream).gamma(2, size=70_001) == theirs.gamma(2, size=70_001)).all()
        assert draw(stream, "32", 200_001) == DRAWS["32"](theirs, 200_001).tolist()
        assert (pf.to_array(waits, 150_000) == theirs.random(150_000)).all()


@pytest.mark.parametrize(
    "stage", [pf.antithetic, pf.take(3), pf.variates.normal(), lambda us: iter([0.5])]
)
def test_only_a_generators_own_stream_will_do(stage):
    with pytest.raises(TypeError, match=r"uniforms\(g\)"):
        pf.as_numpy(stage(pf.uniforms(pf.pcg64(1))))


@pytest.mark.parametrize("source", [lambda g: g, pf.uniforms])
def test_an_observer_hears_of_what_is_drawn_and_not_of_what_is_read_ahead(source):
    positions = []
    g = with_observer(pf.xoshiro256(1), lambda _, position: positions.append(position))
    pf.as_numpy(source(g)).integers(0, 2**32, 3)
    assert [offset_of(position()) for position in positions] == [3]


def test_state_can_be_saved_and_set():
    bits = pf.as_numpy(pf.xoshiro256(1)).bit_generator
    bits.state = pf.as_numpy(pf.presets.java(1)).bit_generator.state
    assert np.random.Generator(bits).random() == next(pf.uniforms(pf.presets.java(1)))
    rng = pf.as_numpy(stream := pf.uniforms(pf.xoshiro256(1)))
    saved, first = rng.bit_generator.state, next(stream)
    rng.bit_generator.state = saved
    assert next(stream) == first
    with pytest.raises(ValueError, match="same kind"):
        rng.bit_generator.state = bits.state


@numba.njit
def total(rng, n):
    return rng.random(n).sum()


def test_numba_moves_the_stream():
    g = pf.mrg32k3a(1)
    stream = pf.uniforms(g)
    assert total(pf.as_numpy(stream), 999) == pytest.approx(pf.to_array(pf.uniforms(g), 999).sum())
    assert pf.checkpoint(stream) == pf.jump(g, 999)


def test_ctypes_and_scipys_samplers_draw_from_the_same_position():
    expected = pf.to_array(pf.uniforms(pf.splitmix64(1)), 3)
    rng = pf.as_numpy(pf.splitmix64(1))
    interface = rng.bit_generator.ctypes
    assert interface.state.value
    assert interface.next_double(interface.state) == expected[0]
    state, _, _, double, _ = (ctypes.c_void_p * 5).from_address(interface.bit_generator.value)
    assert ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_void_p)(double)(state) == expected[1]
    table = sampling.DiscreteGuideTable(np.ones(1000), random_state=rng)
    assert table.rvs() == int(expected[2] * 1000)


def test_the_lock_is_real():
    rng = pf.as_numpy(pf.presets.minstd(1))
    lock = rng.bit_generator.lock
    assert lock.acquire(blocking=False)
    with ThreadPoolExecutor(4) as pool:
        assert not pool.submit(lock.acquire, timeout=0.01).result()
        lock.release()
        drawn = np.concatenate(list(pool.map(rng.random, [5000] * 8)))
    assert sorted(drawn) == sorted(pf.to_array(pf.uniforms(pf.presets.minstd(1)), 40_000))
    with contextlib.ExitStack() as stack:
        assert stack.enter_context(lock)


def failing(error):
    def step(x):
        if x > 100:
            raise error
        return x + 1

    return pf.generator(step, 0, 256)


def through_ctypes(rng, n):
    interface = rng.bit_generator.ctypes
    return [interface.next_double(interface.state) for _ in range(n)]


@pytest.mark.parametrize("error", [ZeroDivisionError("mine"), KeyboardInterrupt(), SystemExit(3)])
@pytest.mark.parametrize(
    "use", [*DRAWS.values(), np.random.Generator.permutation, total, through_ctypes]
)
def test_an_error_in_a_step_comes_in_place_of_the_result(error, use):
    rng = pf.as_numpy(failing(error))
    for _ in range(2):
        with pytest.raises(type(error)) as caught:
            use(rng, 500)
        assert caught.value is error
    rng.bit_generator.state = {"state": failing(error)}
    assert rng.random(2).tolist() == [1 / 256, 2 / 256]


@pytest.mark.parametrize("use", [DRAWS["double"], total])
def test_an_error_comes_through_in_another_thread(use):
    error = GeneratorExit()
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(use, pf.as_numpy(failing(error)), 500).exception() is error


def test_an_exit_keeps_its_status_for_a_caller_that_takes_no_lock():
    program = (
        "import sys, prngfp as pf\n"
        "g = pf.generator(lambda x: x + 1 if x < 20 else sys.exit(7), 0, 32)\n"
        "interface = (rng := pf.as_numpy(g)).bit_generator.ctypes\n"
        "while True: print(interface.next_double(interface.state))"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, timeout=60)
    assert done.returncode == 7
    assert list(map(float, done.stdout.split())) == [x / 32 for x in range(1, 17)]


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a timer that signals")
@pytest.mark.parametrize("n", [1, 30_000, 10**6])
def test_an_exit_from_a_signal_handler_leaves_all_usable(n):
    def leave(*_):
        raise SystemExit(7)

    def draw_until_signalled(delay):
        signal.setitimer(signal.ITIMER_REAL, delay)
        deadline = time.monotonic() + 10
        while time.monotonic() < deadline:
            rng.normal(size=n)

    rng = pf.as_numpy(stream := pf.uniforms(pf.splitmix64(1)))
    rng.normal(size=10**6)
    before = signal.signal(signal.SIGALRM, leave)
    gc.disable()  # Python would ignore an exit raised in Hypothesis's callback on collections
    try:
        for i in range(1, 30):
            with pytest.raises(SystemExit, match="7"):
                draw_until_signalled(i * 1e-4)
            expected = pf.to_array(pf.uniforms(pf.checkpoint(stream)), 99)
            assert (rng.random(99) == expected).all()
    finally:
        signal.signal(signal.SIGALRM, before)
        gc.enable()
    other = threading.Thread(target=rng.random, daemon=True)
    other.start()
    other.join(10)
    assert not other.is_alive()


@pytest.fixture
def short_patience(monkeypatch):
    monkeypatch.setattr(stuck_loops, "MAX_DRAWN", 2**18)
    monkeypatch.setattr(stuck_loops, "SLOW_DRAWN", 2**18)


@pytest.mark.usefixtures("short_patience")
@pytest.mark.parametrize(
    ("g", "use", "defect"),
    [
        (pf.presets.randu(1), lambda rng: rng.permutation(5), "bits never change"),
        (pf.presets.randu(1), lambda rng: rng.shuffle(list("abcde")), "bits never change"),
        (pf.lcg(a=1, c=8, m=16, seed=8), lambda rng: rng.poisson(50), "leave gaps"),
    ],
)
def test_an_endless_rejection_loop_is_an_error(g, use, defect):
    with pytest.raises(ValueError, match=defect):
        use(pf.as_numpy(g))


@pytest.mark.usefixtures("short_patience")
def test_long_jobs_are_not_taken_for_endless_loops():
    assert len(pf.as_numpy(pf.presets.msvc(1)).permutation(10**6)) == 10**6
    rng = pf.as_numpy(pf.presets.randu(1))
    assert rng.normal(size=10**6).std() == pytest.approx(1, abs=0.1)
    assert sum(len(rng.integers(0, 10, 10**4)) for _ in range(100)) == 10**6


def test_a_collapsed_stream_can_still_be_read():
    stream = pf.uniforms(pf.lcg(a=1, c=0, m=8, seed=4))
    with pytest.raises(ValueError, match="collapsed"):
        pf.as_numpy(stream).random(10**6)
    assert (pf.to_array(stream, 10**6) == 0.5).all()
