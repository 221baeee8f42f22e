from itertools import chain, repeat

import pytest

import prngfp as pf
from prngfp import stats
from tests.stats.catalogue import good
from tests.stats.recorded import DEGREES, RECORDED


@pytest.mark.parametrize("g", RECORDED, ids=repr)
def test_small_crush_equals_testu01(g):
    stream = pf.uniforms(g)
    report = stats.small_crush(stream)
    p_values, read = zip(*RECORDED[g], strict=True)
    assert [o.p_value for o in report.outcomes] == pytest.approx(p_values, abs=1e-4)
    assert tuple(o.n for o in report.outcomes) == read
    assert [o.details.get("degrees_of_freedom") for o in report.outcomes] == DEGREES
    assert [o in report.failures for o in report.outcomes] == [p in (0, 1) for p in p_values]
    assert report.n == sum(read[:6] + read[7:11])
    (first,) = pf.to_array(stream, 1)
    width = 2 if g == pf.mt19937(5489) else 1  # it makes a uniform of two integers
    assert first == next(pf.uniforms(pf.jump(g, width * report.n)))


def test_small_crush_fails_a_collapsed_generator_without_waiting():
    report = stats.small_crush(pf.lcg(a=1, c=0, m=2**32, seed=2**32 - 1))
    assert len(report.failures) == 15
    assert report.outcomes[2].n < 20_000


def test_small_crush_names_a_source_that_is_too_short_or_not_uniform():
    for source in (good(1000), list(good(1000)), iter(good(1000))):
        with pytest.raises(ValueError, match="227 million values for small_crush, got 1,000"):
            stats.small_crush(source)
    with pytest.raises(ValueError, match=r"got 2\.0 at position 40000"):
        stats.small_crush(chain(good(40_000), repeat(2)))
