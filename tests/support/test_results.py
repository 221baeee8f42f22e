import copy
import json
import pickle

import pytest

import prngfp as pf

SAMPLE = pf.to_array(pf.uniforms(pf.lcg(a=5, c=7, m=128, seed=4)), 1000)
FOLDS = {"cells": pf.stats.chi_square(), "order": pf.stats.runs(), "top": pf.Fold(max, 0)}


def test_it_is_the_dict_that_it_was():
    results, plain = pf.combine(**FOLDS)(SAMPLE), {k: fold(SAMPLE) for k, fold in FOLDS.items()}
    assert isinstance(results, dict)
    assert results == plain == pickle.loads(pickle.dumps(results)) == copy.deepcopy(results)
    assert json.dumps(results, default=repr) == json.dumps(plain, default=repr)
    assert repr(pickle.loads(pickle.dumps(results))) == repr(results)


def test_plain_values_give_a_plain_dict():
    assert type(pf.combine(top=pf.Fold(max, 0))([1])) is dict


def test_only_the_failure_stands_out():
    results = pf.combine(**FOLDS)(SAMPLE)
    title, _, cells, order, top, meaning = repr(results).splitlines()
    assert title == "FAILED 1 of 2 tests"
    assert (cells.split()[-1], order.split()[-1]) == ("ok", "FAILED")
    assert top.split() == ["top", f"{SAMPLE.max():.6g}"]
    assert meaning == f"order: {results['order'].meaning}"
    html = results._repr_html_()
    assert html.count("<table") == 1
    assert ["order" in row for row in html.split("<tr") if "bold" in row] == [True]


def test_summaries_and_nested_results_share_the_table():
    inner = pf.combine(**{"<b>": pf.stats.moments()})
    results = pf.combine(inner=inner)([1, 2, 6])
    assert ["inner.<b>", "mean", "3", "3"] in [line.split() for line in repr(results).splitlines()]
    assert "p-value" not in repr(results)
    assert "<b>" not in results._repr_html_()


def test_a_test_with_too_little_data_is_neither_ok_nor_failed():
    with pytest.warns(pf.stats.SmallSampleWarning):
        shown = repr(pf.combine(gaps=pf.stats.gap())([0.7, 0.8]))
    assert "NO VERDICT" in shown
    assert "FAILED" not in shown
