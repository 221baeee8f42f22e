"""Each shape of source that the tests adopt, against calling that source in a Python loop."""

from functools import partial
from statistics import median

import prngfp as pf
from prngfp._adopt.methods import next_value
from tests.adopt.shapes import SHAPES
from tests.benchmarks.harness import Ratio, race

N, FEW = 10**6, 5000


def call(function):
    for _ in range(FEW):
        function()


def run():
    ratios = []
    for name, make in SHAPES.items():
        function = next_value(make())[0]
        view = pf.uniforms if isinstance(function(), float) else pf.integers
        stream = view(pf.adopt(make()))
        few = race(name, partial(pf.to_array, stream, N), "", partial(call, function), repeats=3)
        scaled = few.peer_seconds * N / FEW
        ratios.append(Ratio(name, "its own calls, scaled", few.ours_seconds, scaled, 50))
        yield ratios[-1]
    yield f"The median is {median(each.ratio for each in ratios):.0f}x"
