from hypothesis import given
from hypothesis import strategies as st

from prngfp.study._p_values import holm


@given(st.lists(st.floats(0, 1) | st.just(0.01), max_size=8), st.floats(0.001, 0.5))
def test_holm_rejects_as_the_step_down_procedure_does(p_values, alpha):
    rejected = []
    for rank, p in enumerate(sorted(p_values)):
        if p * (len(p_values) - rank) >= alpha:
            break
        rejected.append(p)
    assert sorted(p for p, q in zip(p_values, holm(p_values), strict=True) if q < alpha) == rejected
