"""Every study gives the figures that it gave in the release."""

import prngfp as pf
from tests.released import pins

GENERATORS = {
    "PCG64": pf.pcg64(1),
    "MT19937": pf.mt19937(1),
    "RANDU": pf.presets.randu(1),
    "G1": pf.lcg(a=127, c=52711, m=87803, seed=111),
    "G2": pf.lcg(a=5, c=7, m=128, seed=4),
    "G3": pf.dependent(2**20 - 1),
}
FIGURES = "merit values best mean interval gap p_value raw_p_value differs spacing reads overlaps"


def largest(uniforms):
    return max(pf.take(10)(uniforms))


def rows(study):
    return {name: pins.fields(row, FIGURES) for name, row in study.rows.items()}


def best_of(n):
    return lambda g: max(pf.take(n)(pf.uniforms(g)))


def designs(study):
    figures = "values mean interval difference difference_interval p_value differs detectable"
    return {name: pins.fields(row, f"{figures} variance_saved") for name, row in study.rows.items()}


DESIGNS = {"two": best_of(2), "three": best_of(3), "five": best_of(5)}
CASES = [
    "designs(pf.study.compare_designs(DESIGNS, pf.pcg64(1)))",
    "designs(pf.study.compare_designs(DESIGNS, pf.mrg32k3a(1), 8, confidence=0.9, spacing=50))",
    "rows(pf.study.compare_simulation(GENERATORS, largest, 6, exact=10 / 11))",
    "rows(pf.study.compare(GENERATORS, pf.aco.sample(), 4, iterations=5, optimum=5080))",
    "rows(pf.study.compare_simulation(GENERATORS, largest, 6))",
    "rows(pf.study.compare_simulation(GENERATORS, largest, 4, spacing=7, confidence=0.9))",
]


@pins.each(CASES)
def test_studies(case):
    pins.check("study", case, globals())
