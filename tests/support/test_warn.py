import inspect
import io
import warnings
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import pytest
from toolz import compose_left, pipe

import prngfp as pf

FEW = [0.1, 0.5, 0.7, 0.2, 0.9, 0.3]
rough = pf.stats.chi_square(bins=10)
# No frame of this model is the user's own.
model = compose_left(pf.uniforms, pf.take(6), rough)
short = pf.lcg(a=5, c=1, m=2**16, seed=1)


def on_threads():
    with ThreadPoolExecutor(2) as executor:
        return pf.replicate(model, pf.pcg64(1), 2, executor), inspect.currentframe().f_lineno


WAYS = {
    "call": lambda: rough(FEW),
    "pipe": lambda: pipe(FEW, rough),
    "combine": lambda: pipe(FEW, pf.combine(a=pf.combine(b=rough))),
    "scan": lambda: pipe(FEW, partial(rough.scan, every=6), list),
    "then": lambda: pf.stats.every(1).then(rough)(FEW),
    "replicate": lambda: pf.replicate(model, pf.pcg64(1), 2),
    "spacing in replicate": lambda: pf.replicate(pf.draw, short, 2),
    "tied spacing": lambda: pf.replicate(pf.draw, short, 2, spacing=2**14),
    "split": lambda: pf.split(short, "a", "b"),
    "a set": lambda: pipe({1.0, 2.0}, pf.stats.moments()),
    "half a word": lambda: pipe(io.BytesIO(bytes(5)), pf.read_words, list),
}


def places(f):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = f()
    return result, {(each.filename, each.lineno) for each in caught}


@pytest.mark.parametrize("way", WAYS)
def test_a_warning_names_the_users_line(way):
    assert places(WAYS[way])[1] == {(__file__, WAYS[way].__code__.co_firstlineno)}


def test_a_warning_on_a_worker_names_the_line_that_submitted_the_job():
    (_, line), found = places(on_threads)
    assert found == {(__file__, line)}


def test_no_module_counts_frames_for_itself():
    package = Path(pf.__file__).parent
    counting = {
        path.name
        for path in package.rglob("*.py")
        if "stacklevel" in path.read_text("utf-8") and "_cli" not in path.parts
    }
    assert counting == {"warn.py"}
