import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import prngfp as pf
from prngfp.theory import hull_dobell, hutchinson_lehmer
from tests.core.specimens import SPECIMENS

moduli = st.integers(2, 40)


def column(working, heading):
    return [row[heading] for row in working.rows]


def test_a_congruential_table():
    table = pf.steps(pf.lcg(a=17, c=43, m=100, seed=27), 3)
    assert table.rows == [
        {"i": 1, "x": 27, "a*x + c": 502, "remainder": 2, "u": 0.02},
        {"i": 2, "x": 2, "a*x + c": 77, "remainder": 77, "u": 0.77},
        {"i": 3, "x": 77, "a*x + c": 1352, "remainder": 52, "u": 0.52},
    ]
    assert str(table).endswith("The cycle does not close within these steps.")


def test_a_middle_square_table_shows_its_leading_zeros():
    table = pf.steps(pf.middle_square(digits=4, seed=5735), 4)
    assert column(table, "middle digits") == [8902, 2456, 319, 1017]
    assert str(table).splitlines()[4].split() == ["3", "2456", "06031936", "0319", "0.0319"]


@pytest.mark.parametrize("g", SPECIMENS, ids=repr)
def test_any_table_agrees_with_the_streams(g):
    rows = pf.steps(g, 6).rows
    before_u = list(rows[0])[list(rows[0]).index("u") - 1]
    assert [row[before_u] for row in rows] == list(pf.take(6)(pf.integers(g)))
    shown = [row["u"] for row in rows if row["u"] != ""]
    assert len(shown) in (3, 6)
    assert shown == list(pf.take(len(shown))(pf.uniforms(g)))


@given(st.integers(0, 40), st.integers(1, 40), moduli, st.integers(1, 40))
def test_the_mark_is_where_the_proved_period_puts_it(a, c, m, seed):
    g = pf.lcg(a=a, c=c % m or 1, m=m, seed=seed)
    period, table = pf.theory.period(g), pf.steps(g, 45)
    assert [row["i"] for row in table.rows if row["cycle"]] == [period.tail + period.length]
    assert str(table).endswith(f"so the period is {period.length}.")


def test_a_repeated_output_is_not_a_cycle_and_an_own_state_is_shown():
    g = pf.generator(lambda s: (s[1], sum(s) % 2), (0, 1), 2, output=lambda s: s[1])
    table = pf.steps(g, 3)
    assert column(table, "state before") == ["(0, 1)", "(1, 1)", "(1, 0)"]
    assert column(table, "cycle") == ["", "", "closes here"]


def test_large_integers_are_written_in_full():
    table = pf.steps(pf.lehmer(a=2**40, m=2**127 - 1, seed=2**40), 1)
    assert f",{2**80},{2**80}," in table.to_csv()


@pytest.mark.parametrize(
    ("g", "first"),
    [
        (pf.middle_product(digits=4, seed=(5015, 5734)), [5015, 5734, 28756010, 7560, 0.756]),
        (pf.constant_multiplier(a=6965, digits=4, seed=9803), [6965, 9803, 68277895, 2778, 0.2778]),
        (pf.quadratic(a=2, b=3, c=3, m=8, seed=5), [5, 68, 4, 0.5]),
        (
            pf.lagged_fibonacci(lags=(1, 5), m=100, seed=(65, 89, 98, 3, 69)),
            [65, 69, 134, 34, 0.34],
        ),
        (pf.blum_blum_shub(p=11, q=23, seed=81), [81, 6561, 236, 236 / 253]),
    ],
    ids=repr,
)
def test_each_textbook_family_has_its_own_columns(g, first):
    assert list(pf.steps(g, 1).rows[0].values()) == [1, *first]


def test_a_combination_shows_its_parts():
    g = pf.combined_lcg(pf.lehmer(a=3, m=7, seed=1), pf.lehmer(a=2, m=5, seed=1))
    assert pf.steps(g, 2).rows[1] == {
        "i": 2,
        "x1": 2,
        "x2": 4,
        "x1 - x2": -2,
        "integer": 4,
        "u": 4 / 7,
    }


@given(st.integers(0, 40), st.integers(0, 40), moduli)
def test_a_theorem_takes_a_generator(a, c, m):
    assert hull_dobell(pf.lcg(a=a, c=c, m=m, seed=1)) == hull_dobell(a=a, c=c, m=m)
    assert hutchinson_lehmer(g=pf.lehmer(a=a, m=m, seed=1)) == hutchinson_lehmer(a=a, m=m)


@given(st.integers(0, 40), st.integers(0, 40), moduli, st.integers(0, 40))
def test_a_theorem_on_an_own_step_agrees_with_walking(a, c, m, seed):
    g = pf.generator(lambda x: (a * x + c) % m, seed % m, m)
    orbit = list(pf.orbit(g))
    assume(pf.theory.structure(g).kind == "affine modulo m")
    assert hull_dobell(g).holds == (len(orbit) == m and g.step(orbit[-1]) == orbit[0])


def test_a_theorem_reads_the_parameters_of_an_own_step():
    g = pf.generator(lambda x: (x * 1664525 + 1013904223) & 0xFFFFFFFF, 1, 2**32)
    assert hull_dobell(g) == hull_dobell(a=1664525, c=1013904223, m=2**32)


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda: pf.steps(pf.pcg64, 3), "call it with a seed"),
        (lambda: pf.steps(pf.pcg64(1), 0), "n must"),
        (lambda: pf.steps(pf.pcg64(1), 10**9), "10000"),
        (lambda: pf.steps(pf.pcg64(1), 1, language="ES"), "language"),
        (lambda: hull_dobell(5), "a, c, m by name"),
        (lambda: hull_dobell(a=5, m=16), "got a, m"),
        (lambda: hull_dobell(pf.generator(lambda x: x * x % 77, 2, 77)), "known to follow"),
        (lambda: hull_dobell(pf.presets.randu(1), m=3), "either"),
        (lambda: hull_dobell(pf.mt19937(1)), r"theory.structure\(g\)"),
        (lambda: hutchinson_lehmer(pf.lcg(a=5, c=1, m=16, seed=1)), r"use hull_dobell\(g\)"),
    ],
)
def test_bad_arguments_fail_at_the_call(call, named):
    with pytest.raises((ValueError, TypeError), match=named):
        call()
