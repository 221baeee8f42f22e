"""A text without its Spanish fails here, whether it is written out or looked up by name."""

import ast
import re
from inspect import isfunction, signature
from pathlib import Path
from string import Formatter

import prngfp as pf
from prngfp._workings.text import Text, phrases_of
from tests.stats.catalogue import good, small_samples
from tests.stats.word_catalogue import WORD_CASES
from tests.workings import samples

SPANISH = phrases_of("es")
PACKAGE = Path(pf.__file__).parent
NODES = [
    node
    for path in sorted(PACKAGE.rglob("*.py"))
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
]


def words(text):
    return set(re.findall(r"[^\W\d_]{2,}", text))


# The same in both languages: notation, and the names of people, programs and laws.
NOTATION = words("ln exp log sqrt floor mod xor XOR max inf Phi mu sigma rho alpha total")
PROPER = re.compile(
    "Kolmogorov|Smirnov|Anderson|Darling|Hull|Dobell|Hutchinson|Lehmer|lecuyer|wichmann|hill|mrg|"
    "mt|pcg|philox|xoshiro|splitmix|sfc|xorshift|blum|shub|weibull|pareto|triangular|lognormal|"
    "erlang|bernoulli|poisson|binomial|gamma|beta|stats|dlaplace|nbinom|df|None"
)
ALIKE = words(
    "no use error AIC chi bit bits bytes matrices normal divisible fibonacci poisson scipy"
)
ALIKE |= words("Anderson Darling Good Cheng Marsaglia Tsang Hamming")
USERS = words("counter step ramp bell logit tide halving range Boca River")


def fields(template):
    return sorted(name for _, name, _, _ in Formatter().parse(template) if name)


def literal(template):
    return " ".join(text for text, *_ in Formatter().parse(template))


def calls_of(name):
    return [n for n in NODES if isinstance(n, ast.Call) and getattr(n.func, "id", "") == name]


TEMPLATES = {c.args[0].value for c in calls_of("Text") if isinstance(c.args[0], ast.Constant)}
ALLOWED = words(" ".join(map(literal, SPANISH.values()))) | NOTATION | USERS
ALLOWED |= words(" ".join([*pf.presets.__all__, "presets"]))


def leaks(*parts):
    said = str(pf.hand_in(*parts, language="es"))
    return {word for word in words(said) - ALLOWED if not PROPER.fullmatch(word)}


def test_every_template_with_words_has_its_spanish():
    assert [t for t in TEMPLATES if t not in SPANISH and words(literal(t)) - NOTATION] == []


def test_no_spanish_outlives_its_template():
    assert [t for t in SPANISH if re.search("[$.{]", t) and t not in TEMPLATES] == []


def test_a_translation_keeps_its_fields_and_drops_its_english():
    for english, spanish in SPANISH.items():
        assert fields(spanish) == fields(english), spanish
        assert spanish.count("$") % 2 == 0, spanish
        assert words(literal(spanish)) & words(literal(english)) <= ALIKE | NOTATION, spanish


def test_a_template_is_never_built_from_values():
    assert [ast.unparse(c) for c in calls_of("Text") if isinstance(c.args[0], ast.JoinedStr)] == []


def test_every_reason_for_no_verdict_can_be_translated():
    reasons = [ast.unparse(call.args[0]) for call in calls_of("Inconclusive")]
    assert [reason for reason in reasons if not reason.startswith("Text(")] == []


def test_no_english_reaches_a_spanish_working_of_a_test():
    assert leaks(*samples.outcomes()) == set()


@small_samples
def test_nor_that_of_a_test_on_words():
    sample = pf.to_array(pf.integers(pf.mt19937(1)), 2**17)
    assert leaks(*(case.fold(sample[:n]) for case in WORD_CASES for n in (2, 2**17))) == set()
    assert leaks(*pf.stats.stress(pf.pcg64(1), 2**16).outcomes) == set()


def test_nor_a_table_of_steps_a_theorem_or_a_stage():
    assert leaks(*samples.other_workings()) == set()


def test_nor_any_keyword_in_the_call_of_a_generator():
    signatures = (signature(x) for x in map(vars(pf).get, pf.__all__) if isfunction(x))
    makers = [found for found in signatures if found.return_annotation is pf.Generator]
    names = {name for found in makers for name in found.parameters}
    assert "lags" in names
    assert words(" ".join(names - set(SPANISH))) - ALIKE == {"parts"}  # never passed by name


def test_a_leak_would_be_seen(monkeypatch):
    monkeypatch.delitem(SPANISH, "remainder")
    assert leaks(pf.steps(pf.presets.randu(1), 1)) == {"remainder"}


def test_a_users_text_is_never_translated():
    choice = pf.variates.discrete(["value", "rate=", "{x}"])
    assert [row["x"] for row in choice.working([0, 0.5, 1], language="es").rows] == [*choice.values]
    assert "discreta(('value', 'rate=', '{x}'))" in str(choice.working([0], language="es"))
    assert str(pf.hand_in("value", title="cell", language="es")) == "cell\n\nvalue"
    assert Text("${x}$", x="${y}$") == "${y}$"


def test_the_numbers_are_the_same_in_both_languages():
    outcome = pf.stats.chi_square()(good(100))
    english, spanish = (str(outcome.working(language=language)) for language in ("en", "es"))
    assert re.findall(r"\d[\d.]*", english) == re.findall(r"\d[\d.]*", spanish)
    assert spanish.endswith("Decisión: no se rechaza H0 con alpha = 0.01.")
