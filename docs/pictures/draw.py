"""Draws the manual's pictures again, in the folder given or else beside this file.

Usage: python draw.py [FOLDER]
"""

import re
import sys
from contextlib import chdir, redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory

from matplotlib import pyplot
from PIL import Image

import prngfp as pf

HERE = Path(__file__).parent


def names_defined_by(page):
    names = {}
    code = "".join(re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.DOTALL))
    with redirect_stdout(None), TemporaryDirectory() as folder, chdir(folder):
        exec(code, names)
    return names


def pictures():
    """Each picture's name, and a function that draws it on the axes `ax`."""
    g, queue = pf.pcg64(1), names_defined_by(HERE.parent / "simulation.md")
    small = pf.to_array(pf.uniforms(pf.lcg(a=37, c=1, m=2**8, seed=1)), 257)
    gamma = pf.variates.gamma(3, 1)
    sample = pf.to_array(gamma(pf.uniforms(g)), 2000)
    flat = pf.variates.uniform(0, 1)
    hump = pf.variates.accept_reject(lambda x: 12 * x * (1 - x) ** 2, proposal=flat, bound=1.8)
    cities = pf.aco.sample()
    tour = pf.aco.solve(cities, pf.uniforms(g), iterations=20)
    return {
        "lag": lambda ax: pf.plot.lag(small, ax=ax),
        "histogram": lambda ax: pf.plot.histogram(sample, against=gamma, ax=ax),
        "qq": lambda ax: pf.plot.qq(sample, against=pf.variates.normal(3, 1.7), ax=ax),
        "rejection": lambda ax: pf.plot.rejection(pf.take(1000)(pf.uniforms(g)), hump, ax=ax),
        "tour": lambda ax: pf.plot.tour(cities, tour.order, labels=False, ax=ax),
        "warm_up": lambda ax: pf.plot.sequence(queue["run"][:6000], ax=ax),
        "designs": lambda ax: pf.plot.designs(queue["costs"], ax=ax),
    }


def save(draw, path):
    figure, ax = pyplot.subplots(figsize=(6.4, 3.6), layout="constrained")
    draw(ax)
    figure.savefig(path)
    pyplot.close(figure)
    # With few colours, the file is about a third of the size.
    Image.open(path).convert("RGB").quantize(64, Image.Quantize.MAXCOVERAGE).save(path)


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else HERE
    for name, draw in pictures().items():
        save(draw, folder / f"{name}.png")
