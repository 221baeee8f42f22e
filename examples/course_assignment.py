"""A whole assignment: a textbook's grid of numbers goes in, and a report in Spanish comes out.

Usage: python course_assignment.py [GRID]

It writes informe.md, informe.tex and informe.csv. `pdflatex informe.tex` then makes a PDF.
The default grid holds the first 60 uniforms of pcg64(2026), to four decimals.
"""

import sys
import warnings
from pathlib import Path

import prngfp as pf

ALPHA = 0.05

grid = sys.argv[1] if len(sys.argv) > 1 else Path(__file__).with_name("course_grid.txt")
numbers = list(pf.read_numbers(grid, grid="rows"))

# A rough approximation is pointed out in the report itself.
warnings.simplefilter("ignore", pf.stats.SmallSampleWarning)
uniformity = [
    pf.stats.mean_test(method="limits"),
    pf.stats.variance_test(method="chi_square"),
    pf.stats.chi_square(bins=6),
    pf.stats.kolmogorov_smirnov(),
]
independence = [
    pf.stats.runs(cutoff=0.5),
    pf.stats.runs_up_down(),
    pf.stats.digit_poker(digits=4),
    pf.stats.gap(0.6, 0.9, between_hits=True, cells=4),
    pf.stats.serial(bins=3, overlapping=True),
    pf.stats.autocorrelation(lag=5, start=3),
]


def exercise(statement, tests):
    outcomes = [test(numbers) for test in tests]
    rejections = sum(not outcome.passed(ALPHA) for outcome in outcomes)
    conclusion = f"Conclusión: se rechaza H0 en {rejections} de las {len(tests)} pruebas."
    return [statement, *(outcome.working(ALPHA) for outcome in outcomes), conclusion]


def rampa(x):
    return 2 * x


g = pf.lcg(a=5, c=3, m=16, seed=7)
report = pf.hand_in(
    numbers,
    *exercise("Ejercicio 1. ¿Son uniformes los números de la tabla, al 5%?", uniformity),
    *exercise("Ejercicio 2. ¿Son independientes?", independence),
    "Ejercicio 3. Convierta los primeros números en tiempos de espera y en valores de f(x) = 2x.",
    pf.variates.exponential(rate=0.5).working(numbers, 5),
    pf.variates.accept_reject(rampa, proposal=pf.variates.uniform(), bound=2).working(numbers, 3),
    "Ejercicio 4. Compruebe que el generador tiene período completo.",
    pf.theory.hull_dobell(g),
    pf.steps(g, 16),
    title="Trabajo práctico 1: números pseudoaleatorios",
    language="es",
)
print(report)
for name in ("informe.md", "informe.tex", "informe.csv"):
    report.save(name)
