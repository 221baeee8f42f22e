import csv
import io
import pickle
import re
import shutil
import subprocess

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from markdown_it import MarkdownIt

import prngfp as pf
from prngfp._support.display import cell_text
from prngfp._workings.formats.latex_text import typeset
from prngfp._workings.text import Text
from tests.stats.catalogue import good, small_samples
from tests.workings.samples import CLASSROOM, HOSTILE, each_text, other_workings, with_text

G = pf.lcg(a=17, c=43, m=100, seed=27)
MARKUP = st.text("\\`*_[]()<>!|$~#@{}:.-+=&;^/ 1aw\"',", min_size=1).filter(str.strip)
needs_latex = pytest.mark.skipif(
    not (shutil.which("pdflatex") and shutil.which("pdftotext")), reason="needs pdflatex, pdftotext"
)


def as_shown(text):
    return cell_text(" ".join(text.split()))


def assert_stays_text_in_markdown(text):
    tokens = MarkdownIt("gfm-like", {"linkify": False}).parse(with_text(text).to_markdown())
    blocks = [token.type for token in tokens if token.level == 0 and token.nesting >= 0]
    assert set(blocks) == {"heading_open", "paragraph_open", "table_open"}
    inline = [token.children for token in tokens if token.type == "inline"]
    assert {child.type for children in inline for child in children} == {"text"}
    shown = ["".join(child.content for child in children) for children in inline]
    assert shown[:2] == [as_shown(text)] * 2
    assert shown[10] == cell_text(text).strip()  # the last cell of the first row


@each_text
def test_hostile_text_stays_text_in_markdown(text):
    assert_stays_text_in_markdown(text)


@given(MARKUP)
def test_any_markup_stays_text_in_markdown(text):
    assert_stays_text_in_markdown(text)


def test_markdown_is_a_pipe_table_with_numbers_to_the_right():
    assert pf.steps(G, 1).to_markdown().splitlines()[2:5] == [
        r"| i | x | a\*x + c | remainder | u |",
        "| ---: | ---: | ---: | ---: | ---: |",
        "| 1 | 27 | 502 | 2 | 0.02 |",
    ]


@pytest.mark.parametrize("decimal", [".", ","])
@given(st.sampled_from(HOSTILE) | MARKUP)
def test_no_cell_is_a_formula_whichever_separator_reads_it(decimal, text):
    written = with_text(text).to_csv(decimal=decimal)
    for separator in ",;":
        cells = [x for row in csv.reader(io.StringIO(written), delimiter=separator) for x in row]
        assert [x for x in cells if re.match(r"-|\s*[=+@]", x)] == []


@each_text
def test_csv_adds_only_apostrophes(text):
    rows = list(csv.reader(io.StringIO(with_text(text).to_csv())))
    assert rows[0][0].replace("'", "") == as_shown(text).replace("'", "")
    assert len(set(map(len, rows))) == 1


@pytest.mark.parametrize(("decimal", "separator"), [(".", ","), (",", ";")])
def test_csv_keeps_numbers_whole_and_negative_ones_as_numbers(decimal, separator):
    working = pf.stats.kolmogorov_smirnov()(good(20)).working()
    text = io.StringIO(working.to_csv(decimal=decimal, notes=False))
    frame = pd.read_csv(text, sep=separator, decimal=decimal)
    # Some versions of pandas read only 16 decimals.
    pd.testing.assert_frame_equal(frame, pd.DataFrame(working.rows), rtol=1e-13, atol=2e-16)
    assert frame["i/n - F(x)"].min() < 0
    _, *cells = csv.reader(io.StringIO(text.getvalue()), delimiter=separator)
    numbers = [[float(cell.replace(decimal, ".")) for cell in row] for row in cells]
    assert numbers == pd.DataFrame(working.rows).to_numpy().tolist()


@each_text
def test_hostile_text_stays_text_in_html_and_on_a_terminal(text):
    working = with_text(text)
    tags = set(re.findall(r"<(\w+|!)", working._repr_html_()))
    assert tags <= {"h2", "p", "span", "table", "caption", "thead", "tbody", "tr", "th", "td"}
    assert str(working).replace("\n", "").isprintable()


def compile_latex(source, folder):
    """The text of the PDF, and what pdflatex said of lines that overflow or letters that lack."""
    (folder / "work.tex").write_text(source, encoding="utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "work.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, timeout=120)
    assert done.returncode == 0, done.stdout[-1500:]
    log = (folder / "work.log").read_text(errors="replace")
    text = subprocess.check_output(["pdftotext", "-layout", "work.pdf", "-"], cwd=folder).decode()
    return text, re.findall(r"(?:Overfull \\hbox|Missing character).*", log)


@needs_latex
@small_samples
def test_every_kind_of_working_compiles_and_fits_the_page(tmp_path):
    tests = [*CLASSROOM, pf.stats.runs(), pf.stats.runs_up_down(), pf.stats.kolmogorov_smirnov()]
    wide = pf.steps(pf.middle_square(digits=200, seed=7**230), 2)
    parts = [*(test(good(200)) for test in tests), *other_workings(), wide]
    both = [pf.hand_in(*parts, language=language) for language in ("en", "es")]
    text, faults = compile_latex(both[0].to_latex(), tmp_path)
    assert (faults, "Decision: do not reject" in text) == ([], True)
    text, faults = compile_latex(both[1].to_latex(), tmp_path)
    assert (faults, "no se rechaza" in text) == ([], True)


@needs_latex
def test_hostile_text_stays_text_in_latex(tmp_path):
    report = pf.hand_in(*map(with_text, HOSTILE), "word " * 50_000, "the end")
    text, faults = compile_latex(report.to_latex(), tmp_path)
    assert faults == []
    squeezed = "".join(text.split())
    for kept in [r"\end{document}\input{x}\newpage\\%#1&~^^41", "$x${", "}]][1cm]*a*", "theend"]:
        assert kept in squeezed
    assert "[U+6F22][U+5B57]" in squeezed


@needs_latex
def test_a_part_compiles_inside_another_document(tmp_path):
    part = pf.hand_in(pf.steps(G, 4), pf.steps(pf.presets.java(1), 4)).to_latex(document=False)
    opening = r"\documentclass{article}\usepackage{array,longtable}\begin{document}"
    text, faults = compile_latex(f"{opening}\n{part}\\end{{document}}", tmp_path)
    assert faults == []
    assert re.search(r"3 +77 +1352 +52 +0.52", text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (Text("$X^2 = sum of (O - E)^2 / E$"), r"$\chi^2  = \sum  (O - E)^{2} / E$"),
        (Text("$sqrt(2 * (1 - {u}))$", u=1e-7), r"$\sqrt{2 \cdot  (1 - 1\times 10^{-7})}$"),
        (Text("$n1 <= {m}$", m=2**80 - 1), r"$n_{1} \le  2^{80} - 1$"),
        (Text("$x = {name}$", name=r"\x_1"), r"$x =$\textbackslash{}x\_1"),
    ],
)
def test_our_formulas_become_mathematics(text, expected):
    assert typeset(text) == expected


def test_save_chooses_the_format_by_the_name(tmp_path):
    working = pf.steps(G, 4, language="es")
    expected = {
        "a.md": working.to_markdown(),
        "a.TEX": working.to_latex(),
        "a.csv": "\ufeff" + working.to_csv(),
        "a.txt": f"{working}\n",
    }
    for name, text in expected.items():
        working.save(tmp_path / name)
        assert (tmp_path / name).read_text("utf-8") == text
    working.save(tmp_path / "b.csv", decimal=",")
    assert "1;27;502;2;0,02" in (tmp_path / "b.csv").read_text("utf-8")


def test_a_refused_save_leaves_the_file_alone(tmp_path):
    for name, options in [("a.docx", {}), ("a.csv", {"decimal": ";"})]:
        (tmp_path / name).write_text("mine")
        with pytest.raises(ValueError, match="must be one of"):
            pf.steps(G, 1).save(tmp_path / name, **options)
        assert (tmp_path / name).read_text() == "mine"


def test_a_working_pickles_and_can_still_be_translated():
    working = pf.steps(pf.middle_square(digits=2, seed=84), 5)
    restored = pickle.loads(pickle.dumps(working))
    assert restored == working
    assert restored.rows == working.rows
    assert "dígitos centrales" in str(pf.hand_in(restored, language="es"))


def test_hand_in_nests_and_takes_the_language_of_its_parts():
    inner = pf.hand_in(pf.steps(G, 1, language="es"), title="Uno")
    text = str(pf.hand_in(inner, "a\nb\n\nc", pf.theory.hull_dobell(G), [0.29, 0.1234]))
    assert text.startswith("Uno\n---\n\nPasos de")
    for kept in ["\n\na b\n\nc\n\n", "Hull-Dobell no se cumple", "0.2900  0.1234"]:
        assert kept in text


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (pf.hand_in, "parts"),
        (lambda: pf.hand_in(G), r"parts\[0\].*pf.steps"),
        (lambda: pf.hand_in("a", pf.variates.normal()), r"parts\[1\].*working\(uniforms\)"),
        (lambda: pf.hand_in([pf.steps(G, 1)]), "one by one"),
        (lambda: pf.hand_in([]), "numbers"),
        (lambda: pf.hand_in([0.5, "x"]), "position 1"),
        (lambda: pf.hand_in("a", title=1), "title"),
        (lambda: pf.hand_in("a", language="fr"), "'en', 'es'"),
        (lambda: pf.steps(G, 1).save(None), "path"),
    ],
)
def test_bad_arguments_fail_at_the_call(call, named):
    with pytest.raises((ValueError, TypeError), match=named):
        call()


def test_saving_a_pdf_says_how_to_get_one(tmp_path):
    with pytest.raises(ValueError, match="pdflatex"):
        pf.steps(G, 1).save(tmp_path / "work.pdf")
