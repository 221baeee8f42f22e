"""Course exercises 1, 2, 5 and 6 as one document in Spanish, with its tables and its plots.

Usage: python course_exercises.py. It needs the `plot` extra.

It writes ejercicios.tex, ejercicios.md and their pictures. `pdflatex ejercicios.tex` makes a PDF.
"""

from matplotlib.figure import Figure

import prngfp as pf

UNIFORM = pf.variates.uniform(0, 1)


def first(n, g):
    return pf.to_array(pf.uniforms(g), n)


def panels(count):
    return Figure(figsize=(10, 3), layout="constrained").subplots(1, count)


def pictures(values):
    left, middle, right = row = panels(3)
    pf.plot.histogram(values, UNIFORM, bins=10, ax=left, language="es")
    pf.plot.sequence(values, ax=middle, language="es")
    pf.plot.lag(values, ax=right)
    return row


def describe(g):
    summaries = [pf.stats.moments()(first(n, g)).working(UNIFORM) for n in (100, 1000)]
    return [pf.theory.period(g), *summaries, pictures(first(1000, g))]


def transform(law, uniforms):
    values = pf.to_array(law(uniforms))
    left, right = row = panels(2)
    pf.plot.histogram(uniforms, UNIFORM, ax=left, language="es")
    pf.plot.histogram(values, law, ax=right, language="es")
    return [
        law.working(uniforms, 3),
        row,
        pf.stats.moments()(values).working(law),
        pf.stats.estimate()(values),
        pf.stats.kolmogorov_smirnov(against=law)(values),
    ]


mixed = [pf.lcg(a=17, c=43, m=100, seed=seed) for seed in (27, 1)]
multiplicative = [pf.lehmer(a=13, m=64, seed=seed) for seed in (1, 2, 3, 4)]
uniforms = first(1000, pf.lcg(a=1664525, c=1013904223, m=2**32, seed=123456789))

exercises = {
    "Ejercicio 1: a = 17, c = 43, m = 100, semilla 27": [
        pf.steps(mixed[0], 4),
        first(100, mixed[0]),
        pf.theory.hull_dobell(mixed[0]),
        *describe(mixed[0]),
        "Los mismos cuatro valores se repiten, así que generar 1000 no aporta nada.",
    ],
    "Ejercicio 1, con la semilla 1": [
        *describe(mixed[1]),
        "Ninguna semilla cubre el intervalo: este generador no sirve para simular.",
    ],
    **{
        f"Ejercicio 2: a = 13, m = 64, semilla {g.state}": [
            pf.theory.power_of_two_rule(g),
            *describe(g),
        ]
        for g in multiplicative
    },
    "Ejercicio 2, con valores de uso común: a = 16807, m = 2147483647": describe(
        pf.presets.minstd(1)
    ),
    "Ejercicio 5: distribución exponencial": transform(pf.variates.exponential(1), uniforms),
    "Ejercicio 6: distribución uniforme": transform(pf.variates.uniform(0, 5), uniforms),
}
report = pf.hand_in(exercises, title="Números y variables aleatorias", language="es", alpha=0.05)
print(report)
for name in ("ejercicios.tex", "ejercicios.md"):
    report.save(name)
