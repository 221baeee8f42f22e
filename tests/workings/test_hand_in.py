import pickle
import shutil
import subprocess
from itertools import product

import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text

import prngfp as pf
from tests.stats.catalogue import good
from tests.workings.samples import HOSTILE
from tests.workings.test_spanish import ALLOWED, PROPER, leaks, words

G = pf.lehmer(a=13, m=64, seed=1)
XS = good(60)
RAMP = pf.variates.accept_reject(lambda x: 2 * x, proposal=pf.variates.uniform(), bound=2)


def new_axes(**options):
    return Figure(figsize=(3, 2)).add_subplot(**options)


@pytest.fixture(scope="module")
def report():
    picture = pf.plot.histogram(XS, ax=new_axes())
    sections = {HOSTILE[0]: [pf.theory.period(G), picture, [1, 2]], "Dos": pf.stats.runs()(XS)}
    return pf.hand_in(sections, picture.figure, title="TP", language="es", alpha=0.05)


def test_sections_pictures_and_the_level_reach_each_format(report):
    text = str(pickle.loads(pickle.dumps(report)))
    shown = ["El período es 16.", "[Figura 1]", "La muestra", "Dos\n---", "= 0.05.", "[Figura 2]"]
    assert sorted(shown, key=text.index) == shown
    assert "\n## Dos\n\n### Prueba" in report.to_markdown()
    assert report._repr_html_().count('src="data:image/png;base64,iVBOR') == 2
    assert "Figura 2" in report.to_csv()


@pytest.mark.parametrize("suffix", [".md", ".tex"])
def test_saving_writes_the_pictures_beside_the_document(report, suffix, tmp_path):
    report.save(path := tmp_path / f"mi informe_1{suffix}")
    names = sorted(picture.name for picture in tmp_path.glob("*.png"))
    assert names == ["mi-informe-1-figure-1.png", "mi-informe-1-figure-2.png"]
    assert all(name in path.read_text("utf-8") for name in names)
    if suffix == ".tex" and shutil.which("pdflatex"):
        command = ["pdflatex", "-halt-on-error", path.name]
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)


def test_an_error_names_the_place_in_a_section():
    with pytest.raises(TypeError, match=r"parts\[0\]\['Uno'\]\[1\] must be"):
        pf.hand_in({"Uno": ["text", G]})


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_no_english_reaches_a_summary_an_estimate_or_a_fit():
    s, law = pf.stats, pf.variates.uniform(0, 1)
    folds = [s.estimate(), s.batch_means(), s.quantile(0.99), s.estimate_until(1e-9), s.moments()]
    parts = [fold(xs) for fold in folds for xs in (XS, sorted(XS), XS**20, [1] * 200)]
    parts += [s.fit(resamples=39)(xs) for xs in (XS, XS.round(1) - 0.3, (9 * XS).round())]
    parts += [
        s.moments()(XS).working(law),
        s.proportion()(XS < 0.5),
        pf.theory.power_of_two_rule(G),
    ]
    parts += [pf.theory.period(pf.middle_square(digits=2, seed=84))]
    assert leaks(*parts) <= words("batch_means warm_up variates empirical values proportion")


def test_no_english_reaches_a_plot():
    law, cities = pf.variates.exponential(2), pf.aco.from_coordinates([(0, 0), (3, 0), (0, 4)])
    designs = {k: lambda g, k=k: k * next(pf.uniforms(g)) for k in (2, 1, 3)}
    colony = pf.take(2)(pf.aco.colony(cities)(pf.uniforms(G)))
    generators = {"1": pf.pcg64(1), "2": pf.dependent(10**6)}
    calls = [
        *((f, XS) for f in (pf.plot.sequence, pf.plot.lag, pf.plot.ecdf, pf.plot.qq)),
        (pf.plot.histogram, XS, law),
        (pf.plot.histogram, [1, 2], pf.variates.poisson(1)),
        (pf.plot.rejection, XS, RAMP),
        (pf.plot.tour, cities, [0, 1, 2]),
        (pf.plot.convergence, colony, 12),
        (pf.plot.designs, pf.study.compare_designs(designs, pf.pcg64(1), 9)),
        (pf.plot.study, pf.study.compare_simulation(generators, next, 9, exact=0.5)),
    ]
    drawn = [f(*arguments, ax=new_axes(), language="es") for f, *arguments in calls]
    said = words(" ".join(text.get_text() for ax in drawn for text in ax.findobj(Text)))
    assert {word for word in said - ALLOWED if not PROPER.fullmatch(word)} == {"next"}


def test_the_rule_for_powers_of_two_agrees_with_walking():
    for m, a, seed in product([16, 64], range(1, 64, 2), range(1, 9)):
        x, seen = seed, set()
        while x not in seen:
            seen.add(x)
            x = a * x % m
        assert bool(pf.theory.power_of_two_rule(a=a, m=m, seed=seed)) == (len(seen) == m // 4)
    with pytest.raises(ValueError, match="power of 2"):
        pf.theory.power_of_two_rule(pf.presets.minstd(1))
